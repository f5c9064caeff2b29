import type { TreeNode } from '../tree/node.ts';

/**
 * For the command line of a process that keeps a large state. Nodes that leave the cache are old garbage, and
 * V8 would otherwise let the heap grow to four times what is live before it collects them.
 */
export const HEAP_GROWTH_OPTION = '--heap-growing-percent=50';

/** A node, its hash and the headers of its strings, on V8's heap. */
const NODE_OVERHEAD = 190;
/** This gives a full cache about four slots for each node, so that few ids collide. */
const BYTES_PER_SLOT = 64;
/** All of them take a large part of a new chain's start, and a test's chain never needs them. */
const FIRST_SLOTS = 4096;
const MAX_LIVES = 31;

const powerOfTwoFrom = (least: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, least)));

const weigh = (node: TreeNode | undefined): number =>
  node === undefined ? 0 : NODE_OVERHEAD + node.key.length + node.value.length;

/** Twice as many paths lead through a node as through one of its children. */
const livesOf = ({ height }: TreeNode): number => (height < 5 ? 1 << height : MAX_LIVES);

/**
 * Saved nodes by id, within a budget of bytes. Each id has one slot, so a hit is a single array access.
 * A node loses a life when room is sought and when another wants its slot, and higher nodes have more lives.
 */
export class NodeCache {
  readonly #slots: (TreeNode | undefined)[];
  /** Zero for an empty slot. */
  #lives: Uint8Array;
  #mask: number;
  readonly #mostSlots: number;
  readonly #budget: number;
  #weight = 0;
  #hand = 0;

  constructor(budget: number) {
    this.#mostSlots = powerOfTwoFrom(budget / BYTES_PER_SLOT);
    const count = Math.min(FIRST_SLOTS, this.#mostSlots);
    this.#slots = new Array<TreeNode | undefined>(count);
    this.#lives = new Uint8Array(count);
    this.#mask = count - 1;
    this.#budget = budget;
  }

  get(id: number): TreeNode | undefined {
    const node = this.#slots[id & this.#mask];
    return node?.id === id ? node : undefined;
  }

  add(node: TreeNode): void {
    if (node.id > this.#mask && this.#slots.length < this.#mostSlots) this.#growFor(node.id);
    const slot = node.id & this.#mask;
    if ((this.#lives[slot] as number) > livesOf(node)) return this.#age(slot);
    this.#replace(slot, node);
    while (this.#weight > this.#budget) {
      this.#age(this.#hand);
      this.#hand = (this.#hand + 1) & this.#mask;
    }
  }

  delete(id: number): void {
    if (this.get(id) !== undefined) this.#replace(id & this.#mask, undefined);
  }

  clear(): void {
    this.#slots.fill(undefined);
    this.#lives.fill(0);
    this.#weight = 0;
  }

  /** Until now every id has been its own slot's number, so no node has to move. */
  #growFor(id: number): void {
    const count = Math.min(powerOfTwoFrom(id + 1), this.#mostSlots);
    const lives = new Uint8Array(count);
    lives.set(this.#lives);
    this.#lives = lives;
    this.#slots.length = count;
    this.#mask = count - 1;
  }

  #age(slot: number): void {
    const lives = this.#lives[slot] as number;
    if (lives > 1) this.#lives[slot] = lives - 1;
    else if (lives === 1) this.#replace(slot, undefined);
  }

  #replace(slot: number, node: TreeNode | undefined): void {
    this.#weight += weigh(node) - weigh(this.#slots[slot]);
    this.#slots[slot] = node;
    this.#lives[slot] = node === undefined ? 0 : livesOf(node);
  }
}
