// A branch is one root for each store. Trees share their nodes, so making, merging or dropping a branch
// costs the same whatever was written, and a read never looks through layers of changes or at a deleted key.
import { fail, NodeFault, quote } from '../codec/errors.ts';
import { insert, remove } from './tree/edit.ts';
import { MAX_KEY_LENGTH, MAX_VALUE_LENGTH, type NodeSource, type Root } from './tree/node.ts';
import { findLeaf, leaves } from './tree/search.ts';
import { toKey, type Branch, type Entry, type Key, type KeyValueStore, type Range } from './types.ts';

/** What a branch has in common with all its descendants. */
export interface Origin {
  readonly source: NodeSource;
  /** Each store's place among the roots. */
  readonly positions: ReadonlyMap<string, number>;
  /** Whether the saved nodes under the branch are still there. */
  isLive(): boolean;
}

const BEYOND_BYTES = /[\u0100-\uffff]/;

export function storePosition(positions: Origin['positions'], name: string): number {
  return positions.get(name) ?? fail('UNKNOWN_REQUEST', `there is no store ${quote(name)}`);
}

function checkEntry(key: Key, value: Uint8Array): void {
  if (key.length === 0) fail('INVALID_ARGUMENT', 'a store key cannot be empty');
  if (value.length === 0) fail('INVALID_ARGUMENT', 'a store value cannot be empty');
  if (key.length > MAX_KEY_LENGTH) {
    fail('LIMIT', `a store key has ${key.length} bytes; the limit is ${MAX_KEY_LENGTH}`);
  }
  if (value.length > MAX_VALUE_LENGTH) {
    fail('LIMIT', `a store value has ${value.length} bytes; the limit is ${MAX_VALUE_LENGTH}`);
  }
  // Such a key would sort one way in memory and another after a restart.
  if (BEYOND_BYTES.test(key))
    fail('INVALID_ARGUMENT', `the store key ${quote(key)} is not a string of bytes`);
}

class TreeStore implements KeyValueStore {
  readonly #branch: TreeBranch;
  readonly #source: NodeSource;
  readonly #position: number;

  constructor(branch: TreeBranch, source: NodeSource, position: number) {
    this.#branch = branch;
    this.#source = source;
    this.#position = position;
  }

  get #root(): Root {
    return this.#branch.roots[this.#position];
  }

  get(key: Key): Uint8Array | undefined {
    const leaf = findLeaf(this.#source, this.#root, key);
    return leaf && this.#source.value(leaf);
  }

  set(key: Key, value: Uint8Array): void {
    checkEntry(key, value);
    this.#branch.setRoot(this.#position, insert(this.#source, this.#root, key, toKey(value)));
  }

  delete(key: Key): void {
    this.#branch.setRoot(this.#position, remove(this.#source, this.#root, key));
  }

  *range(range: Range): Iterable<Entry> {
    for (const leaf of leaves(this.#source, this.#root, range)) yield [leaf.key, this.#source.value(leaf)];
  }
}

export class TreeBranch implements Branch {
  readonly #origin: Origin;
  readonly #parent: TreeBranch | undefined;
  /** The parent's roots when this branch was made or last merged. */
  #base: readonly Root[];
  #roots: readonly Root[];

  constructor(origin: Origin, roots: readonly Root[], parent?: TreeBranch) {
    this.#origin = origin;
    this.#parent = parent;
    this.#base = roots;
    this.#roots = roots;
  }

  get roots(): readonly Root[] {
    if (!this.#origin.isLive()) throw new NodeFault('a branch was used after its version was gone');
    return this.#roots;
  }

  setRoot(position: number, root: Root): void {
    const roots = this.#roots.slice();
    roots[position] = root;
    this.#roots = roots;
  }

  store(name: string): KeyValueStore {
    return new TreeStore(this, this.#origin.source, storePosition(this.#origin.positions, name));
  }

  stampOf(name: string): Root {
    return this.roots[storePosition(this.#origin.positions, name)];
  }

  peek(name: string, key: Key): string | undefined {
    const { source } = this.#origin;
    const leaf = findLeaf(source, this.stampOf(name), key);
    return leaf && (leaf.value || toKey(source.value(leaf)));
  }

  branch(): Branch {
    return new TreeBranch(this.#origin, this.#roots, this);
  }

  merge(): void {
    const parent = this.#parent;
    if (parent === undefined) throw new NodeFault('only a child branch can be merged');
    const base = this.#base;
    const roots = this.roots;
    if (parent.#roots === base) {
      parent.#roots = roots;
    } else {
      parent.#roots = parent.#roots.map((theirs, position) => {
        if (roots[position] === base[position]) return theirs;
        if (theirs === base[position]) return roots[position];
        throw new NodeFault('a branch and its parent both wrote to one store');
      });
    }
    this.#base = roots;
  }
}
