// The saved versions: an unbroken run from `oldest` to `latest`.
import { fail, NodeFault } from '../../codec/errors.ts';
import { message, type Infer } from '../../codec/protobuf.ts';
import type { Root } from '../tree/node.ts';
import type { Database } from './database.ts';
import type { NodeStore } from './node-store.ts';
import { Sweeper } from './sweeper.ts';

const StoreRoot = message('portcullis.store.v1.StoreRoot', { name: [1, 'string'], id: [2, 'uint64'] });
const MetadataEntry = message('portcullis.store.v1.MetadataEntry', {
  name: [1, 'string'],
  value: [2, 'bytes'],
});
const VersionRecord = message('portcullis.store.v1.VersionRecord', {
  /** The id is zero for an empty store. */
  roots: [1, StoreRoot, 'repeated'],
  nextId: [2, 'uint64'],
  metadata: [3, MetadataEntry, 'repeated'],
});
type VersionRecord = Infer<typeof VersionRecord>;

/** A window that was just made smaller is reached over many commits, so that none of them stalls. */
const MAX_PRUNED_PER_COMMIT = 1000;

export interface State {
  readonly roots: readonly Root[];
  readonly metadata: ReadonlyMap<string, Uint8Array>;
}

export class History {
  readonly #database: Database;
  readonly #nodes: NodeStore;
  readonly #names: readonly string[];
  #sweeper: Sweeper;
  #oldest = 0;
  #latest = 0;

  constructor(database: Database, nodes: NodeStore, names: readonly string[]) {
    this.#database = database;
    this.#nodes = nodes;
    this.#names = names;
    this.#sweeper = new Sweeper(database);
    this.#reload();
    const stored = this.#latest === 0 ? names : this.#record(this.#latest).roots.map(({ name }) => name);
    if (stored.join() !== names.join()) {
      throw new NodeFault(`the directory holds the stores ${stored.join(', ')}, not ${names.join(', ')}`);
    }
    // An import that was cut short leaves nodes of no version.
    if (!database.isReadOnly && database.nodes.edge('last') >= nodes.nextId) this.truncate(this.#latest);
  }

  /** Zero, like `latest`, while nothing is saved. */
  get oldest(): number {
    return this.#oldest;
  }

  get latest(): number {
    return this.#latest;
  }

  check(version: number): void {
    if (Number.isInteger(version) && version > 0 && version >= this.#oldest && version <= this.#latest)
      return;
    const held = this.#latest === 0 ? 'none yet' : `${this.#oldest} to ${this.#latest}`;
    const reason = version > 0 && version < this.#oldest ? 'is no longer kept' : 'does not exist';
    fail('INVALID_HEIGHT', `height ${version} ${reason}; this node has ${held}`);
  }

  /** Catches up with the process that writes. It only appends and prunes, so the nodes in memory stay right. */
  follow(): void {
    this.#database.renew();
    this.#oldest = this.#database.versions.edge('first');
    this.#latest = this.#database.versions.edge('last');
  }

  /** Version zero is the empty state. */
  read(version: number): State {
    if (version === 0) return { roots: this.#names.map(() => undefined), metadata: new Map() };
    const { roots, metadata } = this.#record(version);
    return {
      roots: roots.map(({ id }) => (id === 0n ? undefined : this.#nodes.forReaders.node(Number(id)))),
      metadata: new Map(metadata.map(({ name, value }) => [name, value])),
    };
  }

  /** Saves a hashed state as the next version and, in the same transaction, prunes those before `keepFrom`. */
  append(version: number, state: State, former: readonly Root[], keepFrom: number): void {
    let oldest = this.#oldest || version;
    this.write(() => {
      this.#sweeper.record(version, this.#saveTrees(state.roots, former));
      const record = VersionRecord.encode({
        roots: this.#names.map((name, position) => ({ name, id: BigInt(state.roots[position]?.id ?? 0) })),
        nextId: BigInt(this.#nodes.nextId),
        metadata: [...state.metadata].map(([name, value]) => ({ name, value })),
      });
      this.#database.versions.append(version, record);
      const end = Math.min(keepFrom, oldest + MAX_PRUNED_PER_COMMIT);
      for (; oldest < end; oldest++) this.#database.versions.delete(oldest);
      this.#sweeper.advance(oldest);
    });
    this.#oldest = oldest;
    this.#latest = version;
  }

  /** Saves hashed trees as part of no version, in place of those that were last saved so. */
  spill(roots: readonly Root[], former: readonly Root[]): void {
    this.write(() => {
      for (const id of Float64Array.from(this.#saveTrees(roots, former)).sort())
        this.#database.nodes.delete(id);
    });
  }

  /** Deletes everything that was saved after a version. */
  truncate(version: number): void {
    const nextId = this.#nextIdAfter(version);
    this.write(() => {
      this.#database.nodes.deleteFrom(nextId);
      this.#database.versions.deleteFrom(version + 1);
      this.#database.orphans.deleteFrom(version + 1);
    });
    this.#reload();
  }

  /** If the transaction fails, what is in memory goes back to the latest version. */
  write(work: () => void): void {
    try {
      this.#database.write(work);
    } catch (error) {
      this.#reload();
      throw error;
    }
  }

  /** Gives the ids that only the former trees used. */
  #saveTrees(roots: readonly Root[], former: readonly Root[]): number[] {
    const orphans: number[] = [];
    roots.forEach((root, position) => this.#nodes.saveTree(root, former[position], orphans));
    return orphans;
  }

  #reload(): void {
    this.#sweeper = new Sweeper(this.#database);
    this.#oldest = this.#database.versions.edge('first');
    this.#latest = this.#database.versions.edge('last');
    this.#nodes.restartAt(this.#nextIdAfter(this.#latest));
  }

  #nextIdAfter(version: number): number {
    return version === 0 ? 1 : Number(this.#record(version).nextId);
  }

  #record(version: number): VersionRecord {
    const bytes = this.#database.versions.get(version);
    try {
      return VersionRecord.decode(bytes);
    } catch (cause) {
      throw new NodeFault(`the store is damaged: version ${version} cannot be read`, { cause });
    }
  }
}
