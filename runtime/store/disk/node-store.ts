// Tree nodes on disk. A record is height (1 byte), version (6) and hash (32), and then
//
//   for an inner node  size (6), left id (6), right id (6), key
//   for a leaf         key length (2), key, value
//
// A long value is left out and takes the next id, so that passing by a leaf never costs more than its key.
import { HASH_LENGTH } from '../tree/hashing.ts';
import { leafNode, MAX_KEY_LENGTH, TreeNode, type Link, type NodeSource, type Root } from '../tree/node.ts';
import { fromKey } from '../types.ts';
import { NUMBER_LENGTH, type Table } from './database.ts';
import { NodeCache } from './node-cache.ts';

const MAX_INLINE_VALUE = 512;
/** What readers of saved versions get for a cache of their own, beside the budget of the main one. */
const READERS_SHARE = 1 / 8;

const VERSION_AT = 1;
const HASH_AT = VERSION_AT + NUMBER_LENGTH;
const BODY_AT = HASH_AT + HASH_LENGTH;
const LEFT_AT = BODY_AT + NUMBER_LENGTH;
const RIGHT_AT = LEFT_AT + NUMBER_LENGTH;
const INNER_KEY_AT = RIGHT_AT + NUMBER_LENGTH;
const LEAF_KEY_AT = BODY_AT + 2;

const scratch = Buffer.alloc(INNER_KEY_AT + MAX_KEY_LENGTH + MAX_INLINE_VALUE);

const idOf = (link: Link): number => (typeof link === 'number' ? link : link.id);

function encodeNode(node: TreeNode): Uint8Array {
  scratch[0] = node.height;
  scratch.writeUIntBE(node.version, VERSION_AT, NUMBER_LENGTH);
  scratch.write(node.hash, HASH_AT, 'latin1');
  if (node.height === 0) {
    scratch.writeUInt16BE(node.key.length, BODY_AT);
    const valueAt = LEAF_KEY_AT + scratch.write(node.key, LEAF_KEY_AT, 'latin1');
    return scratch.subarray(0, valueAt + scratch.write(node.value, valueAt, 'latin1'));
  }
  scratch.writeUIntBE(node.size, BODY_AT, NUMBER_LENGTH);
  scratch.writeUIntBE(idOf(node.left), LEFT_AT, NUMBER_LENGTH);
  scratch.writeUIntBE(idOf(node.right), RIGHT_AT, NUMBER_LENGTH);
  return scratch.subarray(0, INNER_KEY_AT + scratch.write(node.key, INNER_KEY_AT, 'latin1'));
}

/** Gives a small integer where it can. A float would make V8 box that field in every node. */
function readNumber(record: Buffer, offset: number): number {
  const value = record.readUIntBE(offset, NUMBER_LENGTH);
  return value < 2 ** 31 ? value | 0 : value;
}

function decodeNode(id: number, record: Buffer): TreeNode {
  const height = record.readUInt8(0);
  let node: TreeNode;
  if (height === 0) {
    const valueAt = LEAF_KEY_AT + record.readUInt16BE(BODY_AT);
    node = leafNode(
      record.toString('latin1', LEAF_KEY_AT, valueAt),
      record.toString('latin1', valueAt, record.length),
    );
  } else {
    const key = record.toString('latin1', INNER_KEY_AT, record.length);
    const size = readNumber(record, BODY_AT);
    node = new TreeNode(key, height, size, readNumber(record, LEFT_AT), readNumber(record, RIGHT_AT), '');
  }
  node.hash = record.toString('latin1', HASH_AT, BODY_AT);
  node.version = readNumber(record, VERSION_AT);
  node.id = id;
  return node;
}

export class NodeStore implements NodeSource {
  readonly #table: Table;
  readonly #cache: NodeCache;
  readonly #readersCache: NodeCache;
  #nextId = 1;

  /** For readers of saved versions. They find what blocks have cached, but can push none of it out. */
  readonly forReaders: NodeSource = {
    node: (link) =>
      typeof link === 'number'
        ? (this.#cache.get(link) ?? this.#readersCache.get(link) ?? this.#load(link, this.#readersCache))
        : link,
    value: (leaf) => this.value(leaf),
  };

  constructor(table: Table, cacheBytes: number) {
    this.#table = table;
    this.#cache = new NodeCache(cacheBytes);
    this.#readersCache = new NodeCache(cacheBytes * READERS_SHARE);
  }

  get nextId(): number {
    return this.#nextId;
  }

  /** Forgets every node in memory, since the ids from `nextId` on will be given out again. */
  restartAt(nextId: number): void {
    if (this.#nextId > 1) for (const cache of [this.#cache, this.#readersCache]) cache.clear();
    this.#nextId = nextId;
  }

  node(link: Link): TreeNode {
    return typeof link === 'number' ? (this.#cache.get(link) ?? this.#load(link, this.#cache)) : link;
  }

  #load(id: number, cache: NodeCache): TreeNode {
    const node = decodeNode(id, this.#table.peek(id));
    cache.add(node);
    return node;
  }

  value(leaf: TreeNode): Uint8Array {
    return leaf.value === '' ? this.#table.get(leaf.id + 1) : fromKey(leaf.value);
  }

  /** Saves a hashed node whose children are saved. From then on it holds only their ids. */
  save(node: TreeNode): void {
    const longValue = node.value.length > MAX_INLINE_VALUE ? fromKey(node.value) : undefined;
    if (longValue !== undefined) node.value = '';
    node.id = this.#nextId++;
    node.left = idOf(node.left);
    node.right = idOf(node.right);
    this.#table.append(node.id, encodeNode(node));
    if (longValue !== undefined) this.#table.append(this.#nextId++, longValue);
    this.#cache.add(node);
  }

  /** Saves what is new in a hashed tree, and adds to `orphans` the ids that only the former tree used. */
  saveTree(root: Root, former: Root, orphans: number[]): void {
    const shared = new Set<number>();
    const saveNew = (link: Link): void => {
      if (typeof link === 'number' || link.id !== 0) return void shared.add(idOf(link));
      if (link.height > 0) {
        saveNew(link.left);
        saveNew(link.right);
      }
      this.save(link);
    };
    const collectOrphans = (link: Link): void => {
      if (shared.has(idOf(link))) return;
      const node = this.node(link);
      if (node.height > 0) {
        collectOrphans(node.left);
        collectOrphans(node.right);
      }
      orphans.push(node.id);
      if (node.height === 0 && node.value === '') orphans.push(node.id + 1);
      this.#cache.delete(node.id);
    };
    if (root !== undefined) saveNew(root);
    if (former !== undefined) collectOrphans(former);
  }
}
