// What each instruction costs, in fuel. See ../prices.ts for what that is worth.
import { walk, type Instruction } from '../wasm/module.ts';
import { OPCODES } from '../wasm/opcodes.ts';

/** The first that matches counts. */
const WEIGHTS: readonly (readonly [RegExp, number])[] = [
  // These become no machine code.
  [/^(block|loop|nop)$/, 0],
  [/^(local\.|drop)|\.const$/, 1],
  // Some processors take 150 cycles over a subnormal number.
  [/^f..\.(mul|div|sqrt)/, 60],
  [/^i64\.(div|rem)/, 80],
  [/^i32\.(div|rem)/, 40],
  [/^f|trunc|\.mul/, 6],
  [/\.load/, 6],
  // With the mark on its page.
  [/\.store/, 7],
  // A branch that the processor cannot foresee takes some 20 cycles.
  [/^(if|br_if)$/, 5],
  [/^br_table$/, 20],
  [/^call$/, 14],
  // A sort makes little else than these, and branches on their results.
  [/^call_indirect$/, 70],
  [/./, 2],
];

const BY_NAME = new Map(
  [...OPCODES.keys()].map((name) => [name, WEIGHTS.find(([pattern]) => pattern.test(name))?.[1] as number]),
);

/** Leaving WebAssembly for the kernel, and coming back. The kernel charges for its own work. */
const IMPORT_FUEL = 600;

export function fuelFor({ name, callee }: Instruction): number {
  return callee?.imported === undefined ? (BY_NAME.get(name) as number) : IMPORT_FUEL;
}

/** In instructions. In a longer loop the others pay for such a load. */
const SHORT_LOOP = 80;
const CHASING_FUEL = 24;

/**
 * What a short loop pays besides, in each pass, for loads whose result is the address of another. Each waits for the one
 * before, so a walk along a list is slow even within the processor's outer caches.
 */
export function chasingFuel(loop: Instruction): number {
  const all: Instruction[] = [];
  walk(loop.body, (instruction) => all.push(instruction));
  if (all.length > SHORT_LOOP) return 0;
  const isLoad = (at: number): boolean => all[at]?.name.includes('.load') ?? false;
  const isLocal = (at: number): boolean => all[at]?.name.startsWith('local.') ?? false;
  const bases = new Set(all.filter((_, at) => isLocal(at) && isLoad(at + 1)).map(({ value }) => value));
  const leadsToLoad = (at: number): boolean =>
    isLoad(at) || (isLocal(at) && all[at]?.name !== 'local.get' && bases.has(all[at]?.value));
  return CHASING_FUEL * all.filter(({ name }, at) => name === 'i32.load' && leadsToLoad(at + 1)).length;
}

/** The call into V8's library for a copy or a fill. */
export const BULK_FUEL = 120;
/** Some processors copy several times slower between certain addresses. */
export const BYTE_FUEL = { 'memory.copy': 4, 'memory.fill': 1 } as const;
