// What Map and Set are made of. The engine's own have operations that a module can make linear: numbers hash
// without a secret, bigints by their lowest word, and deleted entries stay in their buckets. So its Map serves only
// as an index that never loses an entry, under keys that cannot be made to collide, and the order is a list.
import { BYTES } from '../../prices.ts';
import { bigintToText } from '../bigints.ts';
import { chargeKey, toPiece } from '../coerce.ts';
import { allocate, charge, meter } from '../meter.ts';
import { imul, mapGet, mapSet, NativeMap } from '../natives.ts';

export interface Entry {
  readonly key: unknown;
  value: unknown;
  previous: Entry | undefined;
  next: Entry | undefined;
  isDeleted: boolean;
}

// These decide only which bucket a number lands in, which nothing but a clock can tell.
const MASK = (Math.random() * 2 ** 32) | 0;
const MULTIPLIER = (Math.random() * 2 ** 32) | 1;

const ENTRY_BYTES = 3 * BYTES.slot;
/** An index with more keys may be in no cache of the processor, and a lookup in it misses more than once. */
const CACHED_KEYS = 8192;

function isSpelled(key: unknown): boolean {
  return typeof key === 'bigint' || (typeof key === 'number' && (key | 0) !== key);
}

function spell(key: unknown): string {
  return chargeKey(typeof key === 'bigint' ? `${bigintToText(key, 32)} ` : toPiece(key));
}

function indexKey(key: unknown): unknown {
  if (typeof key === 'number') return imul(key ^ MASK, MULTIPLIER);
  return typeof key === 'string' ? chargeKey(key) : key;
}

export class OrderedTable {
  size = 0;
  #first: Entry | undefined;
  #last: Entry | undefined;
  readonly #index = new NativeMap<unknown, Entry>();
  /** For bigints and for numbers that are not 32-bit integers. */
  #spelled: Map<unknown, Entry> | undefined;
  #indexed = 0;
  /** The string that was last looked for, and what the index had. An update reads a key and then writes it. */
  #sought: string | undefined;
  #found: Entry | undefined;

  constructor() {
    allocate(6 * BYTES.object);
  }

  find(key: unknown): Entry | undefined {
    if (this.#indexed > CACHED_KEYS) charge(meter.surcharge);
    let entry: Entry | undefined;
    if (typeof key === 'string') {
      entry = this.#found = mapGet(this.#index, chargeKey(key));
      this.#sought = key;
    } else if (isSpelled(key)) entry = this.#spelled && mapGet(this.#spelled, spell(key));
    else entry = mapGet(this.#index, indexKey(key));
    return entry === undefined || entry.isDeleted ? undefined : entry;
  }

  set(key: unknown, value: unknown): void {
    if (this.#indexed > CACHED_KEYS) charge(meter.surcharge);
    const index = isSpelled(key) ? (this.#spelled ??= new NativeMap()) : this.#index;
    const name = isSpelled(key) ? spell(key) : indexKey(key);
    const known = typeof key === 'string' && key === this.#sought ? this.#found : mapGet(index, name);
    if (known !== undefined && !known.isDeleted) known.value = value;
    else this.#add(index, name, key, value);
  }

  #add(index: Map<unknown, Entry>, name: unknown, key: unknown, value: unknown): void {
    charge(30);
    allocate(ENTRY_BYTES);
    const entry = {
      key: key === 0 ? 0 : key,
      value,
      previous: this.#last,
      next: undefined,
      isDeleted: false,
    };
    if (this.#last === undefined) this.#first = entry;
    else this.#last.next = entry;
    this.#last = entry;
    this.size++;
    this.#indexed++;
    this.#sought = undefined;
    mapSet(index, name, entry);
  }

  remove(entry: Entry | undefined): boolean {
    if (entry === undefined) return false;
    if (entry.previous === undefined) this.#first = entry.next;
    else entry.previous.next = entry.next;
    if (entry.next === undefined) this.#last = entry.previous;
    else entry.next.previous = entry.previous;
    entry.isDeleted = true;
    entry.value = undefined;
    this.size--;
    return true;
  }

  clear(): void {
    charge(this.size * 5);
    while (this.remove(this.#first));
  }

  /** The entry after one that an iteration has reached, which may have been deleted since. */
  after(reached: Entry | undefined): Entry | undefined {
    let entry = reached;
    for (; entry?.isDeleted; entry = entry.previous) charge(5);
    return entry === undefined ? this.#first : entry.next;
  }
}
