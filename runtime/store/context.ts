import { GasMeter } from './gas.ts';
import { MeteredStore } from './metered.ts';
import type { Branch, Key, KeyValueStore } from './types.ts';

export interface BlockInfo {
  readonly chainId: string;
  readonly height: bigint;
  /** Nanoseconds since 1970. */
  readonly time: bigint;
}

export interface ChainEvent {
  readonly type: string;
  readonly attributes: readonly { readonly key: string; readonly value: string }[];
}

type Pairs = readonly (readonly [string, string])[];
export type Attributes = Record<string, string> | Pairs;

const isPairs = (attributes: Attributes): attributes is Pairs => Array.isArray(attributes);

/** What one transaction, query or genesis shares among all its branches. Never rolled back. */
export class Scope {
  readonly block: BlockInfo;
  /** Lines for the transaction's log, which consensus ignores. */
  readonly log: string[] = [];
  /** A query, a simulation or a check for the mempool. No one pays for it, so it must leave blocks' caches alone. */
  readonly isFree: boolean;
  /** The latest committed state, where free work runs on another that a stranger chose or made. Only it opens jit. */
  trustedState: Branch | undefined;

  constructor(block: BlockInfo, isFree = false) {
    this.block = block;
    this.isFree = isFree;
  }

  /** Logs a line that a module wrote with `console`. */
  print(line: string): void {
    this.log.push(line);
  }
}

/** Where a handler runs: a branch of the state, a gas meter, and the events so far. */
export class Context {
  /** @internal */
  readonly scope: Scope;
  readonly gas: GasMeter;
  /** @internal */
  readonly events: ChainEvent[] = [];
  /** @internal Work for when the running call has returned. Like events, it is kept only if its branch is. */
  queued: ((context: Context) => void)[] | undefined;
  readonly #branch: Branch;

  /** @internal */
  constructor(scope: Scope, branch: Branch, gas: GasMeter) {
    this.scope = scope;
    this.#branch = branch;
    this.gas = gas;
  }

  get block(): BlockInfo {
    return this.scope.block;
  }

  /** Every access through it is charged. */
  store(name: string): KeyValueStore {
    return new MeteredStore(this.#branch.store(name), this.gas);
  }

  /** @internal For a read that only some nodes make, to fill a cache, and that is paid for another way. */
  readUnmetered(name: string, key: Key): Uint8Array | undefined {
    return this.#branch.store(name).get(key);
  }

  /** @internal For `DecodedRecords`, which charges for it. */
  peek(name: string, key: Key): string | undefined {
    return this.#branch.peek(name, key);
  }

  /** @internal */
  stampOf(name: string): unknown {
    return this.#branch.stampOf(name);
  }

  /** @internal For a trace: `work` sees this state, costs nothing and leaves nothing. */
  observe<Result>(work: (context: Context) => Result): Result {
    return this.#run(new GasMeter(Number.MAX_SAFE_INTEGER), work, () => false);
  }

  /** Pairs keep their order even when a key looks like a number, which an object's keys do not. */
  emit(type: string, attributes: Attributes): void {
    const pairs = isPairs(attributes)
      ? attributes.map((pair) => ({ key: pair[0], value: pair[1] }))
      : Object.keys(attributes).map((key) => ({ key, value: attributes[key] as string }));
    this.events.push({ type, attributes: pairs });
  }

  /** Runs `work` on a branch, whose writes and events are kept if it returns and `keep` agrees. */
  atomically<Result>(work: (context: Context) => Result, keep?: (result: Result) => boolean): Result {
    return this.#run(this.gas, work, keep);
  }

  /**
   * @internal Like `atomically`, with at most `cap` gas before multipliers. If the work runs out for want of this
   * context's gas, so does this context: whoever sets the gas limit cannot choose to make the work fail and the rest pass.
   */
  withGasCap<Result>(cap: number, work: (context: Context) => Result): Result {
    return this.gas.withCap(cap, (gas) => this.#run(gas, work));
  }

  #run<Result>(
    gas: GasMeter,
    work: (context: Context) => Result,
    keep?: (result: Result) => boolean,
  ): Result {
    const child = new Context(this.scope, this.#branch.branch(), gas);
    const result = work(child);
    if (keep === undefined || keep(result)) {
      child.#branch.merge();
      for (const event of child.events) this.events.push(event);
      if (child.queued !== undefined) (this.queued ??= []).push(...child.queued);
    }
    return result;
  }
}
