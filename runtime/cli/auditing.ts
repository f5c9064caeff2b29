import type { Genesis } from '../chain/genesis/schema.ts';
import { fromHex } from '../codec/bytes.ts';
import { ChainError, quote } from '../codec/errors.ts';
import { parseJson } from '../codec/json.ts';
import { readTextFile } from '../codec/text-file.ts';
import {
  auditModule,
  HOSTILE_MODULES,
  runHostileModules,
  type AuditOptions,
  type AuditStep,
} from '../kits/security/index.ts';
import type { EngineName } from '../sandbox/types.ts';
import { readSpec } from './audit-spec.ts';
import { asUsage, EXIT_FAILURE, print, printJson, UsageError } from './output.ts';
import { withProgress } from './progress.ts';

const MAX_GENESIS_BYTES = 256 * 1024 * 1024;

function describeStep(step: AuditStep, { calls }: AuditOptions): string {
  const text = (hex: string): string => quote(Buffer.from(fromHex(hex)).toString('utf8'));
  switch (step.do) {
    case 'call':
      return `a user calls ${calls?.[step.call]?.method}`;
    case 'packet':
      return `the counterparty sends ${text(step.data)}`;
    case 'acknowledge':
      return `the counterparty acknowledges what is in flight with ${text(step.ack)}`;
    case 'timeout':
      return 'what is in flight times out';
    case 'close':
      return 'the counterparty closes the channel, and what is in flight times out';
    case 'open':
      return `the counterparty tries to open an ${step.order} channel of the version ${quote(step.version)}`;
  }
}

export async function auditFile(
  path: string,
  specPath: string | undefined,
  given: Pick<AuditOptions, 'seed' | 'runs' | 'engine'>,
  asJson: boolean,
): Promise<void> {
  const spec = specPath === undefined ? {} : await readSpec(specPath);
  const options = {
    ...spec,
    path,
    engine: given.engine,
    seed: given.seed ?? spec.seed,
    runs: given.runs ?? spec.runs,
  };
  const report = await withProgress(`Auditing ${path}`, () => auditModule(options));
  const { failure } = report;
  if (failure !== undefined) process.exitCode = EXIT_FAILURE;
  if (asJson) return printJson({ ok: failure === undefined, ...report });
  for (const { resource, rights } of report.authority) print(`holds  ${resource}: ${rights.join(', ')}`);
  for (const note of report.notes) print(`note   ${note}`);
  if (failure === undefined)
    return print(
      `None of ${Object.keys(spec.invariants ?? {}).length} invariants was broken, with the seed ${report.seed}.`,
    );
  print(`Broken, with the seed ${report.seed}: ${failure.invariant} (${failure.message})`);
  failure.steps.forEach((step, index) => print(`  ${index + 1}. ${describeStep(step, spec)}`));
}

/** A whole genesis file, or its `app_state` alone. */
function readGenesis(path: string): Genesis {
  const json = asUsage(() => parseJson(readTextFile(path, MAX_GENESIS_BYTES), path));
  if (typeof json !== 'object' || json === null || Array.isArray(json))
    throw new UsageError(`${path} must hold a JSON object`);
  // The test chain signs as the validators and the authority, so it brings its own.
  const {
    authority: _authority,
    validators: _validators,
    ...genesis
  } = ((json as { app_state?: unknown }).app_state ?? json) as Genesis;
  return genesis;
}

export async function auditConfiguration(
  genesisPath: string | undefined,
  engine: EngineName | undefined,
  asJson: boolean,
): Promise<void> {
  const genesis = genesisPath === undefined ? {} : readGenesis(genesisPath);
  const verdicts = await withProgress('Starting a chain', (show) => {
    let done = 0;
    const onVerdict = (): void => show(`Ran ${++done} of ${HOSTILE_MODULES.length} hostile modules`);
    // The authority deploys them, so that any policy will do, but they stand for strangers' code.
    return runHostileModules({ chain: { genesis, engine: engine ?? 'interpreter' }, onVerdict });
  }).catch((error: unknown) => {
    // What a hostile module does is a verdict, so a refusal that is thrown is of the configuration.
    const isFiles = genesisPath !== undefined && error instanceof ChainError;
    throw isFiles ? new UsageError(`${genesisPath}: ${error.message}`) : error;
  });
  const escaped = verdicts.filter(({ contained }) => !contained);
  if (escaped.length > 0) process.exitCode = EXIT_FAILURE;
  if (asJson) {
    const brief = verdicts.map(({ module: { kind, name }, contained, outcome }) => ({
      kind,
      name,
      contained,
      outcome,
    }));
    return printJson({ ok: escaped.length === 0, verdicts: brief });
  }
  for (const { module, outcome, message } of escaped)
    print(`NOT CONTAINED  ${module.kind}, ${module.name}: ${outcome} ${message}`);
  print(`${verdicts.length - escaped.length} of ${verdicts.length} hostile modules were contained.`);
}
