// Where things are in the pinned build of QuickJS. It has no names for its inner functions, so these are their indices.
// docs/internals/interpreter.md says how to find them again in another build.
import type { Routine, WasmModule } from '../wasm/module.ts';

const FUNCTIONS = {
  JS_ThrowError2: 35,
  JS_FreeValue: 40,
  JS_FreeValueRT: 41,
  JS_CallInternal: 93,
  js_poll_interrupts: 94,
  find_own_property: 100,
  JS_ToObject: 102,
  JS_CopyDataProperties: 130,
  JS_SetPropertyInternal2: 140,
  build_backtrace: 196,
  JS_NewAtomLen: 523,
  __JS_FindAtom: 525,
} as const;

export type Known = Record<keyof typeof FUNCTIONS, Routine>;

/** The slots of the table through which an async function and an async generator are called. */
export const ASYNC_SLOTS = [65, 67];
/** Bytes of JSRuntime's `dump_flags`. */
export const DUMP_FLAGS = [761, 762];

export function findKnown({ routines }: WasmModule): Known {
  return Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, index]) => [name, routines[index]]),
  ) as Known;
}
