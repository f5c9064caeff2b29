// What each instruction costs, in fuel. See ../prices.ts for what that is worth.
import type { Instruction } from '../wasm/module.ts';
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
  [/^call_indirect$/, 30],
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

/** The call into V8's library for a copy or a fill. */
export const BULK_FUEL = 120;
/** Some processors copy several times slower between certain addresses. */
export const BYTE_FUEL = { 'memory.copy': 4, 'memory.fill': 1 } as const;
