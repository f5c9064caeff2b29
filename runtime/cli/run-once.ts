import { inspect } from 'node:util';
import { formatProfile, formatTrace, TestChain, type DeployedModule } from '../kits/testing/index.ts';
import type { TransactionResult } from '../kits/transactions.ts';
import type { EngineName } from '../sandbox/types.ts';
import { explainMissing } from './arguments.ts';
import { EXIT_FAILURE, print, printError, printJson } from './output.ts';

interface Request {
  readonly path: string;
  readonly method: string;
  readonly args: unknown;
  readonly initArgs: unknown;
  readonly funds: string | undefined;
  readonly gasLimit: bigint | undefined;
  readonly engine: EngineName | undefined;
  readonly trace: boolean;
  readonly profile: boolean;
}

type Outcome = Omit<TransactionResult, 'height'>;
type Report = Outcome & { readonly engine: EngineName };

/** A module may fail with the same code because of a call that it makes itself. */
function lacksMethod({ error, trace }: Pick<Outcome, 'error' | 'trace'>): boolean {
  const call = (trace?.kind === 'query' ? trace : trace?.children[0])?.children[0];
  return error?.code === 'UNKNOWN_METHOD' && !call?.children.some(({ kind }) => kind === 'host');
}

async function call(module: DeployedModule, { method, args, funds, gasLimit }: Request): Promise<Outcome> {
  const executed = await module.execute(method, args, { funds, gasLimit });
  if (!lacksMethod(executed)) return executed;
  const queried = await module.tryQuery(method, args);
  const error = lacksMethod(queried)
    ? { code: 'UNKNOWN_METHOD', message: `${executed.error?.message}\n${queried.error?.message}` }
    : queried.error;
  return { ...queried, error, events: [], gasUsed: BigInt(queried.trace?.gas ?? 0) };
}

export async function runOnce(request: Request): Promise<Report> {
  const { path, initArgs, engine, profile } = request;
  const lines: string[] = [];
  const chain = await TestChain.create({
    chainId: 'run-1',
    engine,
    trace: true,
    profile,
    onLog: (line) => lines.push(line),
  });
  try {
    const module = await chain
      .deploy({ name: 'module', path, args: initArgs })
      .catch(explainMissing(initArgs, 'init', 'with --init'));
    // What `init` logged is no part of the call's result.
    lines.forEach((line) => printError(line));
    const outcome = { ...(await call(module, request)), engine: module.info().engine };
    return request.trace ? outcome : { ...outcome, trace: undefined };
  } finally {
    await chain.close();
  }
}

export function printOutcome(outcome: Report, asJson: boolean): void {
  const { ok, value, error, gasUsed, engine, events, log, trace, profile } = outcome;
  if (!ok) process.exitCode = EXIT_FAILURE;
  if (asJson)
    return printJson({
      ok,
      value,
      error,
      gasUsed,
      engine,
      events,
      log,
      ...(trace && { trace }),
      ...(profile && { profile }),
    });
  if (log !== '') printError(log);
  if (error !== undefined) printError(`error: ${error.code}: ${error.message}`);
  else print(`result  ${inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null })}`);
  for (const { type, attributes } of events) {
    print(
      `event   ${type} ${attributes.map(({ key, value: text }) => `${key}=${JSON.stringify(text)}`).join(' ')}`,
    );
  }
  print(`gas     ${gasUsed}`);
  print(`engine  ${engine}`);
  if (trace !== undefined) print(`\n${formatTrace(trace)}`);
  if (profile !== undefined) print(`\n${formatProfile(profile)}`);
}
