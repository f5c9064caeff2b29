import { equalBytes, toHex } from '../codec/bytes.ts';
import { fail, NodeFault, quote } from '../codec/errors.ts';
import { CommitmentProof } from '../codec/schemas/ics23.ts';
import { appHash, proveStore, type StoreHashes } from './app-hash.ts';
import { storePosition, TreeBranch } from './branch.ts';
import { Database } from './disk/database.ts';
import { History, type State } from './disk/history.ts';
import { NodeStore } from './disk/node-store.ts';
import { snapshotChunks, TreeBuilder } from './snapshot.ts';
import { hashTree } from './tree/hashing.ts';
import type { NodeSource, Root } from './tree/node.ts';
import { proveKey } from './tree/proofs.ts';
import type { Branch, Key } from './types.ts';

export interface MultiStoreOptions {
  /** If absent, a temporary one that is not synced and is removed on close. */
  readonly directory?: string | undefined;
  readonly stores: readonly string[];
  /** How many versions to keep, the latest included. Zero, the default, keeps all. */
  readonly keepRecent?: number | undefined;
  /** The memory for tree nodes. */
  readonly cacheBytes?: number | undefined;
  /** For a directory that another process has open. See `follow`. */
  readonly isReadOnly?: boolean | undefined;
}

export interface StoreProof {
  readonly value: Uint8Array | undefined;
  /** Encoded CommitmentProofs: the key in its store, then the store in the app hash. */
  readonly proofs: [Uint8Array, Uint8Array];
}

/** After an error from either method the store is empty again, and the import is over. */
export interface SnapshotImport {
  add(chunk: Uint8Array): void;
  /** Checks the app hash and commits, with any metadata that was set since the import began. */
  finish(): void;
}

const DEFAULT_CACHE_BYTES = 112 * 1024 * 1024;
/** ICS-23 allows eleven bytes for a node's height, size and version together. */
const MAX_VERSION = 2 ** 34;

function checkOptions({ stores, keepRecent = 0, cacheBytes = 0 }: MultiStoreOptions): void {
  for (const [name, value] of Object.entries({ keepRecent, cacheBytes })) {
    if (!Number.isSafeInteger(value) || value < 0) {
      fail('INVALID_ARGUMENT', `${name} must be a whole number of zero or more, not ${value}`);
    }
  }
  if (new Set(stores).size < stores.length || !stores.every((name) => /^[\w-]{1,64}$/.test(name))) {
    fail('INVALID_ARGUMENT', 'store names must be distinct words of at most 64 characters');
  }
}

/** Named Merkle trees under one app hash, with their past versions. */
export class MultiStore {
  readonly #database: Database;
  readonly #nodes: NodeStore;
  /** For saved versions. A store that only reads has no blocks to keep its cache for. */
  readonly #source: NodeSource;
  readonly #history: History;
  readonly #names: readonly string[];
  readonly #positions: ReadonlyMap<string, number>;
  readonly #keepRecent: number;
  /** The versions that are being exported, which pruning must wait for. */
  readonly #exports = new Set<{ version: number }>();
  /** Counts the times that node ids lost their meaning. Whatever began in an earlier era is dead. */
  #era = 0;
  #firstVersion = 1;
  #saved: State;
  #working: TreeBranch | undefined;
  #pendingMetadata = new Map<string, Uint8Array>();
  #import: TreeBuilder | undefined;
  /** What `spill` last wrote. */
  #spilled: readonly Root[] | undefined;

  private constructor(database: Database, options: MultiStoreOptions) {
    this.#database = database;
    this.#names = options.stores.toSorted();
    this.#positions = new Map(this.#names.map((name, position) => [name, position]));
    this.#keepRecent = options.keepRecent || Infinity;
    this.#nodes = new NodeStore(database.nodes, options.cacheBytes ?? DEFAULT_CACHE_BYTES);
    this.#source = database.isReadOnly ? this.#nodes : this.#nodes.forReaders;
    this.#history = new History(database, this.#nodes, this.#names);
    this.#saved = this.#history.read(this.version);
  }

  /** Reads only the latest roots. */
  static open(options: MultiStoreOptions): MultiStore {
    checkOptions(options);
    const database = new Database(options.directory, options.isReadOnly);
    try {
      return new MultiStore(database, options);
    } catch (error) {
      void database.close();
      throw error;
    }
  }

  /** Zero before the first commit. */
  get version(): number {
    return this.#history.latest;
  }

  get oldestVersion(): number {
    return this.#history.oldest;
  }

  /** The app hash of the latest version. */
  get rootHash(): Uint8Array {
    return appHash(this.#hashes(this.#saved.roots));
  }

  get #nextVersion(): number {
    return this.version === 0 ? this.#firstVersion : this.version + 1;
  }

  /** Numbers the first version, for a chain that does not start at height 1. Drops the working state. */
  startAt(version: number): void {
    if (this.version !== 0) fail('INVALID_REQUEST', `the store already holds version ${this.version}`);
    if (!Number.isInteger(version) || version < 1 || version > MAX_VERSION) {
      fail('INVALID_HEIGHT', `the first height must be from 1 to ${MAX_VERSION}, not ${version}`);
    }
    this.discard();
    this.#firstVersion = version;
  }

  /** The next version. The same branch goes on after `commit`; after `discard` or `rollback`, ask again. */
  working(): Branch {
    if (this.#working !== undefined) return this.#working;
    if (this.#import !== undefined) throw new NodeFault('the store is importing a snapshot');
    // A write that failed has left it behind.
    if (this.#spilled !== undefined) this.discard();
    const branch: TreeBranch = this.#branch(this.#nodes, this.#saved.roots, () => this.#working === branch);
    return (this.#working = branch);
  }

  /** The app hash that `commit` would give. */
  hash(): Uint8Array {
    return appHash(this.#hashes((this.#working ?? this.#saved).roots));
  }

  /**
   * Moves the first version's working state to disk, so that a genesis need not fit in memory. No hash changes, and
   * nothing counts as saved before `commit`. Children of the working branch must not be used afterwards.
   */
  spill(): void {
    if (this.version !== 0) throw new NodeFault('only the first version can be spilled');
    const { roots } = this.#working ?? this.#saved;
    this.#hashes(roots);
    try {
      this.#history.spill(roots, this.#spilled ?? this.#saved.roots);
    } catch (error) {
      this.#working = undefined;
      throw error;
    }
    this.#spilled = roots;
  }

  /** Saves the working state, all or nothing. If the disk fails, the working state is dropped. */
  commit(): void {
    if (this.#import !== undefined) throw new NodeFault('the store is importing a snapshot');
    this.#commit((this.#working ?? this.#saved).roots);
  }

  /** Drops the working state, or an unfinished import. */
  discard(): void {
    this.#working = undefined;
    this.#pendingMetadata = new Map();
    if (this.#import === undefined && this.#spilled === undefined) return;
    this.#import = undefined;
    this.#history.truncate(0);
    this.#spilled = undefined;
  }

  /**
   * Brings a store that only reads up to the last commit. Call it before each piece of synchronous work, which then
   * sees no later commit, and loses nothing to pruning. The owner must not roll back while such a store is open.
   */
  follow(): void {
    const { version } = this;
    this.#history.follow();
    if (this.version !== version) this.#saved = this.#history.read(this.version);
  }

  /** A scratch branch over a saved version, good until that version is pruned. It leaves the blocks' cache alone. */
  at(version: number): Branch {
    return this.#branch(this.#source, this.#read(version).roots, () => version >= this.#history.oldest);
  }

  rootHashAt(version: number): Uint8Array {
    return appHash(this.#hashes(this.#read(version).roots));
  }

  prove(store: string, key: Key, version: number): StoreProof {
    const { roots } = this.#read(version);
    const root = roots[storePosition(this.#positions, store)];
    if (key === '') fail('INVALID_REQUEST', 'the empty key has no proof');
    if (root === undefined)
      fail('INVALID_REQUEST', `the store ${quote(store)} is empty, and so has no proofs`);
    const inner = proveKey(this.#source, root, key);
    const outer = { exist: proveStore(this.#hashes(roots), store) };
    return {
      value: inner.exist?.value,
      proofs: [CommitmentProof.encode(inner), CommitmentProof.encode(outer)],
    };
  }

  /** As last set or, given a version, as it was saved with that one. */
  getMetadata(name: string, version?: number): Uint8Array | undefined {
    if (version !== undefined) return this.#read(version).metadata.get(name);
    return this.#pendingMetadata.get(name) ?? this.#saved.metadata.get(name);
  }

  /** Outside the hash and outside snapshots. Every version keeps a copy, so keep it small. */
  setMetadata(name: string, value: Uint8Array): void {
    this.#pendingMetadata.set(name, Buffer.from(value));
  }

  /** Makes a saved version the latest and deletes those after it. Zero empties the store. */
  rollback(version: number): void {
    if (version !== 0) this.#history.check(version);
    this.discard();
    this.#era++;
    this.#history.truncate(version);
    this.#saved = this.#history.read(version);
  }

  /** Lazy, and commits may go on meanwhile: from the first chunk until it ends, the version is not pruned. */
  *exportSnapshot(version: number): Generator<Uint8Array, undefined> {
    const { roots } = this.#read(version);
    const era = this.#era;
    const hold = { version };
    this.#exports.add(hold);
    try {
      for (const chunk of snapshotChunks(this.#nodes, roots)) {
        yield chunk;
        if (era !== this.#era) throw new NodeFault('the store was rolled back or closed during an export');
      }
    } finally {
      this.#exports.delete(hold);
    }
  }

  /** Fills an empty store. The version and its app hash must be trusted; the chunks need not be. */
  importSnapshot(version: number, expectedHash: Uint8Array): SnapshotImport {
    const firstVersion = this.#firstVersion;
    this.startAt(version);
    this.#firstVersion = firstVersion;
    const builder = (this.#import = new TreeBuilder(this.#nodes, this.#names.length, version));
    const step = (work: () => void): void => {
      if (this.#import !== builder) fail('INVALID_REQUEST', 'this import is over');
      try {
        work();
      } catch (error) {
        this.discard();
        throw error;
      }
    };
    const finish = (): void => {
      const roots = builder.finish();
      const hash = appHash(this.#hashes(roots));
      if (!equalBytes(hash, expectedHash)) {
        fail('INVALID_ENCODING', `the snapshot has the app hash ${toHex(hash)}, not ${toHex(expectedHash)}`);
      }
      this.#commit(roots, version);
      this.#import = undefined;
    };
    return {
      add: (chunk) => step(() => this.#history.write(() => builder.add(chunk))),
      finish: () => step(finish),
    };
  }

  close(): Promise<void> {
    this.#era++;
    return this.#database.close();
  }

  #commit(roots: readonly Root[], version = this.#nextVersion): void {
    const state = { roots, metadata: new Map([...this.#saved.metadata, ...this.#pendingMetadata]) };
    const keepFrom = Math.min(
      version + 1 - this.#keepRecent,
      ...[...this.#exports].map((hold) => hold.version),
    );
    this.#hashes(roots);
    this.#pendingMetadata = new Map();
    try {
      this.#history.append(version, state, this.#spilled ?? this.#saved.roots, keepFrom);
    } catch (error) {
      this.#working = undefined;
      throw error;
    }
    this.#saved = state;
    this.#spilled = undefined;
  }

  #read(version: number): State {
    this.#history.check(version);
    return version === this.version ? this.#saved : this.#history.read(version);
  }

  #hashes(roots: readonly Root[]): StoreHashes {
    const version = this.#nextVersion;
    return new Map(
      this.#names.map((name, position) => [name, hashTree(this.#nodes, roots[position], version)]),
    );
  }

  #branch(source: NodeSource, roots: readonly Root[], isCurrent: () => boolean): TreeBranch {
    const era = this.#era;
    const isLive = (): boolean => era === this.#era && isCurrent();
    return new TreeBranch({ source, positions: this.#positions, isLive }, roots);
  }
}
