// Where things are in the pinned build of QuickJS. It has no names for its inner functions, so these are their indices.
// docs/internals/interpreter.md says how to find them again in another build.
import type { Routine, WasmModule } from '../wasm/module.ts';

const FUNCTIONS = {
  js_arena_malloc: 18,
  js_arena_usable_size: 19,
  js_malloc_rt: 21,
  js_free_rt: 22,
  js_arena_free: 23,
  js_realloc_rt: 26,
  JS_ThrowError2: 35,
  JS_FreeValue: 40,
  JS_FreeValueRT: 41,
  str8: 52,
  JS_CallInternal: 93,
  js_poll_interrupts: 94,
  find_own_property: 100,
  JS_ToObject: 102,
  JS_CopyDataProperties: 130,
  JS_SetPropertyInternal2: 140,
  build_backtrace: 196,
  expand_fast_array: 215,
  string_buffer_write8: 266,
  js_bigint_mul: 291,
  js_bigint_divrem: 292,
  js_new_string8_len: 343,
  string_buffer_realloc: 357,
  memcmp: 366,
  JS_NewAtomLen: 523,
  __JS_FindAtom: 525,
  string_buffer_init: 728,
  string_buffer_putc8: 729,
  js_json_to_str: 934,
  json_next_token: 940,
} as const;

export type Known = Record<keyof typeof FUNCTIONS, Routine>;

/** The slots of the table through which an async function and an async generator are called. */
export const ASYNC_SLOTS = [65, 67];
/** Bytes of JSRuntime's `dump_flags`. */
export const DUMP_FLAGS = [761, 762];

export const TO_JSON_ATOM = 153;
/** Of JSRuntime's `malloc_state`. */
export const ALLOCATED = { count: 20, bytes: 24 } as const;

/** Offsets in JSONStringifyContext, StringBuffer and JSParseState, and the token for a string. */
export const JSON_FIELDS = {
  writer: { replacer: 0, keys: 16, gap: 24, empty: 32, buffer: 40 },
  buffer: { length: 8 },
  parser: { context: 0, token: 24, value: 48, delimiter: 56, end: 80, stringToken: -127 },
} as const;

/** What leads from an object to its keys and elements, beyond ../structures.ts. */
export const SHAPE = {
  /** In JSShape. Its entries follow its hash table, which has one word more than the mask says. */
  mask: 16,
  count: 24,
  entries: 44,
  /** In an entry, whose first word has the flags. */
  entryAtom: 4,
  enumerable: 0x10000000,
  notData: 0xc0000000 | 0,
  /** In JSObject. */
  elements: 28,
  elementCount: 32,
  /** In JSContext. */
  runtime: 8,
  /** In JSString: the word whose top two bits are 1 for a name that is no symbol. */
  atomKind: 4,
} as const;

export function findKnown({ routines }: WasmModule): Known {
  return Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, index]) => [name, routines[index]]),
  ) as Known;
}
