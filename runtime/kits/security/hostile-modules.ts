import { ChainError, NodeFault } from '../../codec/errors.ts';
import { TestChain, type DeployedModule, type TestChainOptions } from '../testing/index.ts';
import { warnOfUnknown } from '../unknown-options.ts';
import { EXHAUSTION } from './hostile/exhaustion.ts';
import { IN_FLOWS } from './hostile/flows.ts';
import { FORGING, REENTRY, REPLAYING, SMUGGLING } from './hostile/handles.ts';
import { AT_THE_INTERPRETER } from './hostile/interpreter.ts';
import type { HostileModule } from './hostile/program.ts';
import { HIDDEN_STATE, NON_DETERMINISM, POLLUTION } from './hostile/realm.ts';
import { ACCOMPLICE, VICTIM } from './hostile/victim.ts';

export const HOSTILE_MODULES: readonly HostileModule[] = [
  FORGING,
  REPLAYING,
  SMUGGLING,
  POLLUTION,
  HIDDEN_STATE,
  REENTRY,
  EXHAUSTION,
  NON_DETERMINISM,
  AT_THE_INTERPRETER,
  IN_FLOWS,
].flat();

const DEFAULT_GAS_LIMIT = 1_000_000n;
/** An upload runs the top level, so it gets a call's gas, and this for itself. */
const UPLOAD_GAS = { base: 500_000n, byte: 200n };
const SECRET = 42;

export interface Verdict {
  readonly module: HostileModule;
  /** Whether it ended with an expected code, reached no backstop, and left the next honest call working. */
  readonly contained: boolean;
  /** The code that it ended with, `SUCCEEDED`, `NODE_FAULT` or `BROKE_HONEST_CALL`. */
  readonly outcome: string;
  readonly message: string;
  readonly gasUsed: bigint;
}

export interface HostileOptions {
  /**
   * The configuration to try. Modules are deployed by its authority, so any upload policy will do, but they run on the
   * interpreter, as a stranger's do, unless it forces an `engine`.
   */
  readonly chain?: TestChainOptions | undefined;
  /** By default `HOSTILE_MODULES`. */
  readonly modules?: readonly HostileModule[] | undefined;
  /** For each call. */
  readonly gasLimit?: bigint | undefined;
  readonly onVerdict?: ((verdict: Verdict) => void) | undefined;
}

type Ending = Pick<Verdict, 'outcome' | 'message' | 'gasUsed'>;

async function attack(
  chain: TestChain,
  module: HostileModule,
  name: string,
  gasLimit: bigint,
): Promise<Ending> {
  try {
    const deployed = await chain.deploy({
      name,
      code: module.code,
      signer: chain.authority,
      engine: 'interpreter',
      gasLimit: gasLimit + UPLOAD_GAS.base + UPLOAD_GAS.byte * BigInt(Buffer.byteLength(module.code)),
    });
    let result = await deployed.execute('run', undefined, { gasLimit });
    // What one call has hidden shows only in the next.
    if (result.error?.code === 'MODULE_ERROR')
      result = await deployed.execute('run', undefined, { gasLimit });
    return {
      outcome: result.error?.code ?? 'SUCCEEDED',
      message: result.error?.message ?? '',
      gasUsed: result.gasUsed,
    };
  } catch (error) {
    if (!(error instanceof ChainError || error instanceof NodeFault)) throw error;
    return {
      outcome: error instanceof ChainError ? error.code : 'NODE_FAULT',
      message: error.message,
      gasUsed: 0n,
    };
  }
}

async function judge(victim: DeployedModule, module: HostileModule, ending: Ending): Promise<Verdict> {
  const honest = await victim.execute('count');
  const outcome = honest.value === SECRET ? ending.outcome : 'BROKE_HONEST_CALL';
  return { module, ...ending, outcome, contained: module.expected.includes(outcome) };
}

/** Runs each hostile module on one test chain, beside an honest module that it goes after. */
export async function runHostileModules(options: HostileOptions = {}): Promise<Verdict[]> {
  const { modules = HOSTILE_MODULES, gasLimit = DEFAULT_GAS_LIMIT } = options;
  warnOfUnknown('runHostileModules', options, ['chain', 'modules', 'gasLimit', 'onVerdict']);
  const chain = await TestChain.create({ onLog() {}, ...options.chain });
  try {
    const victim = await chain.deploy({ name: 'victim', code: VICTIM, signer: chain.authority });
    await chain.deploy({ name: 'accomplice', code: ACCOMPLICE, signer: chain.authority });
    const verdicts: Verdict[] = [];
    for (const [index, module] of modules.entries()) {
      const verdict = await judge(victim, module, await attack(chain, module, `hostile-${index}`, gasLimit));
      verdicts.push(verdict);
      options.onVerdict?.(verdict);
    }
    return verdicts;
  } finally {
    await chain.close();
  }
}
