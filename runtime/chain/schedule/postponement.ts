// A transaction that faults is left out of a proposal, but a scheduled call is in the state, so one that faults
// would stop the chain. A proposer can therefore put modules' calls off for its block, with a note in the place of
// the first transaction. That is no more power than it has over transactions, and no fault becomes a result.
import { asBuffer, toUtf8 } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';
import { SECOND } from '../../codec/time.ts';

/** No transaction starts with a zero byte, so the mempool refuses a note. */
const MARK = '\0postpone ';
const EVERY_MODULE = '*';
const MAX_NAMED = 64;
const MAX_NOTE_BYTES = 32 * 1024;
/** A node tries a module again after this long, and after twice as long each further time. */
const WAIT = { first: 600n * SECOND, most: 86_400n * SECOND };
const MAX_REMEMBERED = 10_000;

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

/** The modules whose scheduled calls have faulted on this node. It decides only what this node proposes. */
export class FaultyModules {
  readonly #records = new Map<string, { readonly until: bigint; readonly length: bigint }>();

  add(module: string, now: bigint): void {
    const doubled = 2n * (this.#records.get(module)?.length ?? WAIT.first / 2n);
    const length = doubled < WAIT.most ? doubled : WAIT.most;
    this.#records.delete(module);
    this.#records.set(module, { until: now + length, length });
    if (this.#records.size > MAX_REMEMBERED) this.#records.delete(this.#records.keys().next().value!);
  }

  at(now: bigint): Postponement {
    const modules = [...this.#records].filter(([, { until }]) => now < until).map(([module]) => module);
    return modules.length > MAX_NAMED ? Postponement.ALL : new Postponement(modules);
  }
}
