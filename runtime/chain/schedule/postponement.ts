// A transaction that faults is left out of a proposal, but a scheduled call is in the state, so one that faults
// would stop the chain. A proposer can therefore put modules' calls off for its block, with a note in the place of
// the first transaction. That is no more power than it has over transactions, and no fault becomes a result.
import { asBuffer, toUtf8 } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';

/** No transaction starts with a zero byte, so the mempool refuses a note. */
const MARK = '\0postpone ';
const EVERY_MODULE = '*';
export const MAX_NAMED = 64;
const MAX_NOTE_BYTES = 32 * 1024;

export class ScheduledFault extends NodeFault {
  readonly module: string;

  constructor(module: string, cause: NodeFault) {
    super(`a scheduled call of ${module} faulted: ${cause.message}`, { cause });
    this.module = module;
  }
}

/** The modules whose scheduled calls a block does not run. */
export class Postponement {
  static readonly NONE = new Postponement([]);
  static readonly ALL = new Postponement([EVERY_MODULE]);
  readonly #modules: readonly string[];

  constructor(modules: readonly string[]) {
    this.#modules = modules;
  }

  /** Undefined unless `first`, a block's first transaction, is a note. */
  static read(first: Uint8Array | undefined): Postponement | undefined {
    if (first?.[0] !== 0 || first.length > MAX_NOTE_BYTES) return undefined;
    const text = asBuffer(first).toString('latin1');
    return text.startsWith(MARK) ? new Postponement(text.split(' ').slice(2, 2 + MAX_NAMED)) : undefined;
  }

  includes(module: string): boolean {
    return this.#modules.includes(module) || this.#modules.includes(EVERY_MODULE);
  }

  /** The height gives each note a hash of its own. */
  notes(height: bigint): Uint8Array[] {
    return this.#modules.length === 0 ? [] : [toUtf8(`${MARK}${height} ${this.#modules.join(' ')}`)];
  }
}
