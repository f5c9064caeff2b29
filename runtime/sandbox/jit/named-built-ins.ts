// Built-ins that no syntax and no other built-in leads to. A realm builds one only for code that has its name, or
// `globalThis`, and other code cannot tell that it is missing.
import { PREFIX } from './helper-names.ts';

/** With what it costs to build each, in ticks. */
export const NAMED_BUILT_INS = {
  Date: 200_000,
  DataView: 100_000,
  Map: 70_000,
  Reflect: 40_000,
  WeakMap: 30_000,
  WeakSet: 30_000,
  Promise: 20_000,
  Int8Array: 15_000,
  Uint8ClampedArray: 15_000,
  Int16Array: 15_000,
  Uint16Array: 15_000,
  Int32Array: 15_000,
  Uint32Array: 15_000,
  Float32Array: 15_000,
  Float64Array: 15_000,
  BigInt64Array: 15_000,
  BigUint64Array: 15_000,
} as const;

export type BuiltInName = keyof typeof NAMED_BUILT_INS;

/** Those that compiled code may reach. It has every name spelled out, and one in a text or a key does no harm. */
export function builtInsNamedIn(code: string): BuiltInName[] {
  const all = Object.keys(NAMED_BUILT_INS) as BuiltInName[];
  if (code.includes(`${PREFIX}newGlobal`)) return all;
  const found = new Set<string>();
  for (const [name] of code.matchAll(new RegExp(`\\b(?:${all.join('|')})\\b`, 'g'))) found.add(name);
  return all.filter((name) => found.has(name));
}
