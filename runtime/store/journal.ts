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
  readonly writes: Write[] = [];
  readonly #branch: Branch;
  readonly #parent: Journal | undefined;

  constructor(branch: Branch, parent?: Journal) {
    this.#branch = branch;
    this.#parent = parent;
  }

  store(name: string): KeyValueStore {
    return new JournalStore(name, this.#branch.store(name), this.writes);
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
    for (const write of this.writes) this.#parent?.writes.push(write);
    this.writes.length = 0;
  }
}

export function replay(writes: readonly Write[], branch: Branch): void {
  for (const [name, key, value] of writes) {
    if (value === '') branch.store(name).delete(key);
    else branch.store(name).set(key, fromKey(value));
  }
}
