// What the interpreter's work costs. Instructions are counted in fuel, by instrumenter/weights.ts.

const MIB = 1024 * 1024;

/** In gas, charged by the host. */
export const INTERPRETER_PRICES = {
  check: 2000,
  checkByte: 0.5,
  /** Starting an isolate and an instance in it. Most calls find one warm, so this is priced as a worst case. */
  load: 52_000,
  loadByte: 2,
} as const;

/**
 * Of `loadByte`, this much goes towards compiling the source and running its top level, which are metered. The rest is
 * for what the host does: it reads and copies all of the code, and parses the table of lines.
 */
export const PREPAID_GAS_PER_BYTE = { code: 1.875, table: 0.875 } as const;

/**
 * How much fuel one gas buys, by the most that the module's heap has grown to. An instruction that misses the processor's
 * caches takes as long as hundreds that do not, and only a large heap can make many do so.
 */
export const FUEL_BY_HEAP: readonly (readonly [upTo: number, fuel: number])[] = [
  [0.25 * MIB, 2400],
  [0.5 * MIB, 1900],
  [1 * MIB, 1400],
  [2 * MIB, 1000],
  [4 * MIB, 640],
  [8 * MIB, 320],
  [32 * MIB, 115],
  [Infinity, 100],
];

/** The compiler goes through memory in order, so its heap counts as no more than this. */
export const COMPILING_BYTES = 2 * MIB;

export function fuelPerGas(heapBytes: number): number {
  return FUEL_BY_HEAP.find(([upTo]) => heapBytes <= upTo)?.[1] as number;
}

/** In gas, for each 64 KiB by which the heap grows: the system has to map it, and the kernel to clear it afterwards. */
export const GROWTH_GAS = 400;

/** In fuel, for the work that the kernel does outside WebAssembly. */
export const KERNEL_FUEL = {
  /** Putting back a page of 4 KiB that the call wrote to. */
  page: 6000,
  /** Mapping a page beyond the heap, which no growth has paid for. */
  strayPage: 100_000,
  /** Leaving the stack when a run is stopped, for each byte that it counts. */
  stackByte: 8,
  /** A throw inside the kernel, and each level of a value that it leaves. */
  refusal: 100_000,
  refusedLevel: 30_000,
  /** A value that is read or written, and a byte of it. */
  value: 1200,
  byte: 2,
  /** A byte that the kernel looks at by itself. */
  scannedByte: 40,
  /** Noting where an error was made. */
  error: 14_000,
  /** A line for the log, and a byte of it. */
  line: 60_000,
  lineByte: 60,
} as const;
