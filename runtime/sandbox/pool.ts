// Keeps isolates warm, up to a number and a total size. Nothing here may change a result.
import type { Guest } from './engine.ts';
import type { EngineName, Program } from './types.ts';

const MIB = 1024 * 1024;
/** An isolate that has grown beyond this is not kept. */
const MAX_HEAP = 96 * MIB;
/** More for a large program, or a little garbage would make the node load it again and again for one payment. */
const HEAP_PER_SOURCE_BYTE = 384;
const MAX_TOTAL_HEAP = 512 * MIB;
/** Measuring takes microseconds, so it waits until this much has been allocated. */
const MEASURING_INTERVAL = 2 * MIB;

export const heapLimitFor = ({ sourceLength }: Pick<Guest, 'sourceLength'>): number =>
  MAX_HEAP + sourceLength * HEAP_PER_SOURCE_BYTE;

export interface Lease {
  readonly owner: string;
  readonly hash: string;
  readonly engine: EngineName;
  readonly isOfFirstRelease: boolean;
  readonly guest: Guest;
  heap: number;
  unmeasured: number;
  /** When it was last given back, counted in calls. Infinity while it runs. */
  idleSince: number;
}

export class Pool {
  readonly #size: number;
  /** An owner has several while its old code still answers queries. */
  readonly #byOwner = new Map<string, Lease[]>();
  #count = 0;
  #heap = 0;
  #calls = 0;

  constructor(size: number) {
    this.#size = size;
  }

  take({ owner, hash, engine, isOfFirstRelease = false }: Program): Lease | undefined {
    const lease = this.#byOwner
      .get(owner)
      ?.find(
        (each) =>
          each.hash === hash &&
          each.engine === engine &&
          each.isOfFirstRelease === isOfFirstRelease &&
          each.idleSince < Infinity,
      );
    if (lease !== undefined) lease.idleSince = Infinity;
    return lease;
  }

  /** Takes in a new guest, which is about to run. It is measured when it is first given back. */
  add({ owner, hash, engine, isOfFirstRelease = false }: Program, guest: Guest): Lease {
    const lease = {
      owner,
      hash,
      engine,
      isOfFirstRelease,
      guest,
      heap: 0,
      unmeasured: Infinity,
      idleSince: Infinity,
    };
    this.#byOwner.set(owner, [...(this.#byOwner.get(owner) ?? []), lease]);
    this.#count++;
    return lease;
  }

  /** `allocated` is what the call that has just ended counted. */
  giveBack(lease: Lease, allocated: number): void {
    lease.idleSince = this.#calls++;
    lease.unmeasured += allocated;
    if (lease.unmeasured > MEASURING_INTERVAL) {
      const heap = lease.guest.measureHeap();
      this.#heap += heap - lease.heap;
      lease.heap = heap;
      lease.unmeasured = 0;
    }
    if (lease.heap > heapLimitFor(lease.guest)) this.discard(lease);
    while ((this.#count > this.#size || this.#heap > MAX_TOTAL_HEAP) && this.#discardOldest());
  }

  discard(lease: Lease): void {
    const others = (this.#byOwner.get(lease.owner) ?? []).filter((each) => each !== lease);
    if (others.length === 0) this.#byOwner.delete(lease.owner);
    else this.#byOwner.set(lease.owner, others);
    this.#count--;
    this.#heap -= lease.heap;
    lease.guest.dispose();
  }

  /** Leaves the guests that are running. */
  clear(): void {
    while (this.#discardOldest());
  }

  #discardOldest(): boolean {
    let oldest: Lease | undefined;
    for (const leases of this.#byOwner.values())
      for (const lease of leases) if (lease.idleSince < (oldest?.idleSince ?? Infinity)) oldest = lease;
    if (oldest !== undefined) this.discard(oldest);
    return oldest !== undefined;
  }
}
