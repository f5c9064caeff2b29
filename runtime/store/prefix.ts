import { prefixRange, type Entry, type Key, type KeyValueStore, type Range } from './types.ts';

/** The part of a store under a prefix, which no key or range can leave. */
export class PrefixStore implements KeyValueStore {
  readonly #parent: KeyValueStore;
  protected readonly prefix: Key;

  constructor(parent: KeyValueStore, prefix: Key) {
    this.#parent = parent;
    this.prefix = prefix;
  }

  get(key: Key): Uint8Array | undefined {
    return this.#parent.get(this.prefix + key);
  }

  set(key: Key, value: Uint8Array): void {
    this.#parent.set(this.prefix + key, value);
  }

  delete(key: Key): void {
    this.#parent.delete(this.prefix + key);
  }

  *range({ start = '', end, reverse }: Range): Iterable<Entry> {
    const { prefix } = this;
    const outerEnd = end === undefined ? prefixRange(prefix).end : prefix + end;
    for (const [key, value] of this.#parent.range({ start: prefix + start, end: outerEnd, reverse })) {
      yield [key.slice(prefix.length), value];
    }
  }
}
