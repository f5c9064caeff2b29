import { asBuffer, fromLatin1 } from '../codec/bytes.ts';

/**
 * A key is a string of bytes, one to a character (codes 0 to 255). Such strings sort as their bytes do,
 * work in a Map, and need no conversion when they are ASCII, as all of IBC's are.
 */
export type Key = string;

export function toKey(bytes: Uint8Array): Key {
  return asBuffer(bytes).toString('latin1');
}

export function fromKey(key: Key): Uint8Array {
  return fromLatin1(key);
}

export interface Range {
  /** Inclusive. */
  readonly start?: Key | undefined;
  /** Exclusive. */
  readonly end?: Key | undefined;
  readonly reverse?: boolean | undefined;
}

/** The range of all keys that start with `prefix`. */
export function prefixRange(prefix: Key): Range {
  let length = prefix.length;
  while (length > 0 && prefix.charCodeAt(length - 1) === 0xff) length--;
  if (length === 0) return { start: prefix };
  const next = String.fromCharCode(prefix.charCodeAt(length - 1) + 1);
  return { start: prefix, end: prefix.slice(0, length - 1) + next };
}

export type Entry = readonly [key: Key, value: Uint8Array];

/** Keys and values are never empty, since ICS-23 cannot prove those. Values are shared: never change one. */
export interface KeyValueStore {
  get(key: Key): Uint8Array | undefined;
  set(key: Key, value: Uint8Array): void;
  delete(key: Key): void;
  /** Lazy and ordered. Finish with it before the next write to the same store. */
  range(range: Range): Iterable<Entry>;
}

/** All stores at one moment, with changes that are not yet saved. */
export interface Branch {
  store(name: string): KeyValueStore;
  /** @internal Two stores with the same stamp hold the same. */
  stampOf(name: string): unknown;
  /** @internal A value as a string of bytes, which mostly needs no copy. */
  peek(name: string, key: Key): string | undefined;
  /** A child that sees this branch. This branch is not written to while the child is in use. */
  branch(): Branch;
  /** Applies this child's changes to its parent. To discard them, just drop the child. */
  merge(): void;
}
