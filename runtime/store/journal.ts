// A branch that lists what is written to it, so that another process can make the same changes to the same version.
import {
  fromKey,
  toKey,
  type Branch,
  type Entry,
  type Key,
  type KeyValueStore,
  type Range,
} from './types.ts';

/** The value has one byte to a character, as a key does. An empty one deletes. */
export type Write = readonly [store: string, key: Key, value: string];

/** More than a full mempool makes. Beyond it, only the last write to each key is kept. */
const USUAL_WRITES = 50_000;

class JournalStore implements KeyValueStore {
  readonly #name: string;
  readonly #store: KeyValueStore;
  readonly #writes: Write[];

  constructor(name: string, store: KeyValueStore, writes: Write[]) {
    this.#name = name;
    this.#store = store;
    this.#writes = writes;
  }

  get(key: Key): Uint8Array | undefined {
    return this.#store.get(key);
  }

  set(key: Key, value: Uint8Array): void {
    this.#store.set(key, value);
    this.#writes.push([this.#name, key, toKey(value)]);
  }

  delete(key: Key): void {
    this.#store.delete(key);
    this.#writes.push([this.#name, key, '']);
  }

  range(range: Range): Iterable<Entry> {
    return this.#store.range(range);
  }
}

export class Journal implements Branch {
  /** In order, with those of the children that were merged. */
  readonly #writes: Write[] = [];
  /** What `count` and the list's length were when it was last shortened. */
  #shortened = { count: 0, length: 0 };
  readonly #branch: Branch;
  readonly #parent: Journal | undefined;

  constructor(branch: Branch, parent?: Journal) {
    this.#branch = branch;
    this.#parent = parent;
  }

  /** How many writes there have been. */
  get count(): number {
    return this.#shortened.count + this.#writes.length - this.#shortened.length;
  }

  /** What gives a copy that has had `count` writes the same contents. It may repeat some of those. */
  since(count: number): Write[] {
    const later = count - this.#shortened.count;
    return this.#writes.slice(later < 0 ? 0 : this.#shortened.length + later);
  }

  store(name: string): KeyValueStore {
    return new JournalStore(name, this.#branch.store(name), this.#writes);
  }

  stampOf(name: string): unknown {
    return this.#branch.stampOf(name);
  }

  peek(name: string, key: Key): string | undefined {
    return this.#branch.peek(name, key);
  }

  branch(): Branch {
    return new Journal(this.#branch.branch(), this);
  }

  merge(): void {
    this.#branch.merge();
    if (this.#parent !== undefined) this.#parent.#append(this.#writes.splice(0));
    this.#shortened = { count: 0, length: 0 };
  }

  /** CometBFT's `check_tx` takes no place in its mempool, so while no block comes there is no end to these. */
  #append(writes: readonly Write[]): void {
    const list = this.#writes;
    for (const write of writes) list.push(write);
    if (list.length <= USUAL_WRITES + 2 * this.#shortened.length) return;
    const { count } = this;
    const last = new Map(list.splice(0).map((write) => [`${write[0]}/${write[1]}`, write]));
    for (const write of last.values()) list.push(write);
    this.#shortened = { count, length: list.length };
  }
}

export function replay(writes: readonly Write[], branch: Branch): void {
  for (const [name, key, value] of writes) {
    if (value === '') branch.store(name).delete(key);
    else branch.store(name).set(key, fromKey(value));
  }
}
