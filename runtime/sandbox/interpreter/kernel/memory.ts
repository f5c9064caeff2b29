// QuickJS's memory, as the kernel sees it. All that is in it is hostile, and an access out of bounds throws, as a trap does.
import type { MeterApi } from '../api.ts';
import { MARKS, MEMORY } from '../layout.ts';

/** Up to here a loop copies faster than making a view to copy from. */
const SHORT_BYTES = 128;

export function copyBytes(
  source: Uint8Array,
  start: number,
  length: number,
  target: Uint8Array,
  at: number,
): void {
  if (!(start >= 0 && start + length <= source.length && at >= 0 && at + length <= target.length))
    throw new RangeError('a copy is out of bounds');
  if (length > SHORT_BYTES) target.set(source.subarray(start, start + length), at);
  else for (let index = 0; index < length; index++) target[at + index] = source[start + index] as number;
}

export class Memory {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly #api: MeterApi;
  /** The marks, and after them the copy. */
  readonly #second: Uint8Array;
  #copyEnd = 0;

  constructor(api: MeterApi) {
    this.#api = api;
    this.bytes = new Uint8Array(api.memory0.buffer);
    this.view = new DataView(api.memory0.buffer);
    this.#second = new Uint8Array(api.memory1.buffer);
  }

  word(address: number): number {
    return this.view.getUint32(address, true);
  }

  /** The kernel's own writes need their marks as much as QuickJS's do. */
  mark(address: number, length: number): void {
    const last = (address + length) >>> MARKS.pageShift;
    for (let page = address >>> MARKS.pageShift; page <= last; page++) this.#second[page] = 1;
  }

  write(address: number, source: Uint8Array, start: number, length: number): void {
    copyBytes(source, start, length, this.bytes, address);
    this.mark(address, length);
  }

  /** Makes the data and the heap what every later call starts from. The rest is cleared. */
  keep(heapEnd: number): void {
    this.#second.set(this.bytes.subarray(MEMORY.data, heapEnd), MARKS.copy + MEMORY.data);
    this.#second.fill(0, MEMORY.data >> MARKS.pageShift, (heapEnd >> MARKS.pageShift) - 1);
    this.#copyEnd = heapEnd;
    this.restore(heapEnd);
  }

  /** Gives the number of pages that had changed. */
  restore(heapEnd: number): number {
    const count = this.#api.restore(this.#copyEnd, heapEnd);
    // The kernel writes there without a mark each time.
    this.mark(MEMORY.parameters, 0);
    return count;
  }
}
