import { fail } from '../codec/errors.ts';
import type { NodeFault } from '../codec/errors.ts';
import type { ExtensionOptions } from './extensions.ts';
import type { NodeSettings } from './params/routes.ts';
import { asNodeFault } from './results.ts';
import type { DebugOptions } from './trace/scope.ts';
import { Barred } from './transactions/quarantine.ts';
import { checkReleaseOptions, type UpgradeOptions } from './upgrade/release.ts';

/** The settings of one node. Apart from `lightClients`, `engine` and those about upgrades, none changes the result of a block. */
export interface ApplicationOptions extends ExtensionOptions, NodeSettings, DebugOptions, UpgradeOptions {
  /** Where the state is kept. If absent, it is temporary. */
  readonly directory?: string | undefined;
  /** The file whose hash is the genesis's `stateFile`. It is read only until the first block is committed. */
  readonly genesisStateFile?: string | undefined;
  readonly queryGasLimit?: number | undefined;
  /** The default, and the most, is a block's gas. */
  readonly simulationGasLimit?: number | undefined;
  /** A proposer adds no further transaction after this long, so that its proposal is in time. */
  readonly proposalMilliseconds?: number | undefined;
  /** Saves a state-sync snapshot at every multiple of this height. Zero, the default, saves none. */
  readonly snapshotInterval?: number | undefined;
  readonly snapshotsKept?: number | undefined;
  /** Lets the engine prune all but this many blocks, and those that evidence and snapshots need. Zero keeps all. */
  readonly keepBlocks?: number | undefined;
  /** The node stops before it applies this block. Zero, the default, is none. */
  readonly haltHeight?: number | undefined;
  /** Hears of each fault that the node survives. */
  readonly onFault?: ((fault: NodeFault) => void) | undefined;
}

const DEFAULTS = {
  queryGasLimit: 10_000_000,
  simulationGasLimit: Number.MAX_SAFE_INTEGER,
  proposalMilliseconds: 1000,
  snapshotInterval: 0,
  snapshotsKept: 2,
  keepBlocks: 0,
  haltHeight: 0,
};

export type Settings = ApplicationOptions & typeof DEFAULTS;

export function withDefaults(options: ApplicationOptions): Settings {
  const numbers = { ...DEFAULTS };
  for (const name of Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[]) {
    const value = options[name] ?? DEFAULTS[name];
    const least = Math.min(DEFAULTS[name], 1);
    if (!Number.isSafeInteger(value) || value < least) {
      fail('INVALID_ARGUMENT', `${name} must be a whole number of ${least} or more, not ${value}`);
    }
    numbers[name] = value;
  }
  if (numbers.snapshotInterval > 0 && options.directory === undefined) {
    fail('INVALID_ARGUMENT', 'snapshots need a directory');
  }
  checkReleaseOptions(options);
  return { ...options, ...numbers };
}

/** Turns whatever `work` throws into an answer, and tells `onFault`. */
export function surviving<Result, Fallback>(
  { onFault }: Settings,
  work: () => Result,
  fallback: (fault: NodeFault) => Fallback,
): Result | Fallback {
  try {
    return work();
  } catch (error) {
    const fault = asNodeFault(error);
    if (!(fault instanceof Barred)) onFault?.(fault);
    return fallback(fault);
  }
}
