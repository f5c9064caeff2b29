// What the instrumenter and the kernel agree on: the two memories, and the globals.
import { SANDBOX_LIMITS } from '../limits.ts';
import { VALUES } from '../mailbox.ts';

const MIB = 1024 * 1024;
export const WASM_PAGE = 65_536;

/** A module's heap up to here is paid for with loading. What is beyond counts as memory in each call. */
export const KEPT_BYTES = 8 * MIB;

/** QuickJS was linked with its stack below here, which is too small. The kernel passes parameters there instead. */
const data = MIB;
/** The base image has to fit in a mailbox, and a module's own memory comes on top of it. */
const heapEnd = data + VALUES.bytes + KEPT_BYTES + SANDBOX_LIMITS.memoryBytes;
const stackStart = heapEnd + VALUES.bytes + MIB;
const end = stackStart + 4 * MIB;

/**
 * The first memory is QuickJS's. It has its full size from the start, so that an address is in bounds or not whatever
 * ran before. Pages that were never touched take no room.
 */
export const MEMORY = {
  parameters: data - 4096,
  data,
  heapEnd,
  /** Room for one value's text on its way in. */
  text: heapEnd,
  stackStart,
  end,
} as const;

/**
 * The second memory is out of QuickJS's reach. It starts with a byte for each page of the first, which is set when that
 * page is written to. A copy of the first memory follows, from which those pages are put back.
 */
export const MARKS = {
  pageShift: 12,
  /** A store marks the page of its base address if its offset is small, and so may end this far into the next page. */
  overhang: 256,
  /** Past the mark of any address, since a store that is out of bounds sets its mark before it traps. */
  copy: 2 ** (32 - 12),
} as const;

export const Globals = {
  stackPointer: 0,
  /** Below zero, the gas has run out. */
  fuel: 1,
  /** What is left of the counted stack, in bytes. */
  depth: 2,
  /** Whether the kernel wants to hear of each change of the running function. */
  isProfiled: 3,
  /** How many pages were put back that lay beyond the heap, where only a bug can write. */
  strays: 4,
} as const;
