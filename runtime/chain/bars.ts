// How long a node keeps away from what has faulted on it. No result of a block depends on this.
import { SECOND } from '../codec/time.ts';

const DAY = 86_400n * SECOND;
export const BAR = { leastAfterFault: 600n * SECOND, most: DAY, rememberedFor: 7n * DAY };
const MAX_RECORDS = 50_000;

interface Term {
  readonly until: bigint;
  readonly length: bigint;
  /** What `revise` gave when this was set, which is above zero. */
  readonly revision: number;
}

/** Who or what is barred, and until which block time. By default each bar is twice as long as the one before. */
export class Bars {
  readonly #records = new Map<string, Term>();
  readonly #revise: () => number;

  constructor(revise = (): number => 1) {
    this.#revise = revise;
  }

  get isEmpty(): boolean {
    return this.#records.size === 0;
  }

  remembers(key: string, now: bigint): boolean {
    const record = this.#records.get(key);
    return record !== undefined && now < record.until + BAR.rememberedFor;
  }

  until(key: string, now: bigint): bigint | undefined {
    const until = this.#records.get(key)?.until;
    return until !== undefined && now < until ? until : undefined;
  }

  add(key: string, now: bigint, least: bigint, growth = 2n): void {
    const grown = this.remembers(key, now) ? growth * this.#records.get(key)!.length : 0n;
    const wanted = grown > least ? grown : least;
    const length = wanted < BAR.most ? wanted : BAR.most;
    this.set(key, now + length, length);
  }

  set(key: string, until: bigint, length: bigint): void {
    this.#records.delete(key);
    this.#records.set(key, { until, length, revision: this.#revise() });
    if (this.#records.size > MAX_RECORDS) this.#records.delete(this.#records.keys().next().value!);
  }

  *since(revision = 0): Generator<[string, Term]> {
    for (const record of this.#records) if (record[1].revision > revision) yield record;
  }
}
