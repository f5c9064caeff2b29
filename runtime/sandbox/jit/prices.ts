// The prices that are not a built-in's; those stand in realm/built-ins. A tick is about a nanosecond.

/** In gas, charged by the host. */
export const JIT_PRICES = {
  check: 2000,
  checkByte: 10,
  /** Starting and hardening an isolate. Most calls find one warm, so this is priced as a worst case. */
  load: 31_000,
  loadByte: 6,
} as const;

/** In ticks, added up by the compiler. */
export const SYNTAX_TICKS = {
  node: 1,
  /** `*`, `/` and `%`. A processor takes some 50 ns over a subnormal number. */
  multiply: 7,
  property: 6,
  /** A property by name. The engine's caches can be made to miss every time, which takes over 500 ns. */
  namedProperty: 120,
  store: 10,
  /** Adding a property. On an object of a new shape, the engine makes another shape, which takes over 1,500 ns. */
  newProperty: 280,
  call: 8,
  construct: 40,
  loop: 3,
  iterate: 20,
  literal: 10,
  closure: 20,
  /** A function that may become a constructor, with a prototype and a shape of its own. */
  constructible: 500,
  generator: 730,
  class: 2000,
  /** A member of a class, or an accessor or computed member of an object literal. */
  definition: 150,
  /** `in` and `instanceof`, which walk a prototype chain. */
  lookup: 25,
  delete: 100,
  /** Catching, and each KiB of stack that was unwound to get there. */
  catch: 1500,
  unwind: 500,
  /** To word an error the engine parses the function again. For each byte of the metered code. */
  engineErrorByte: 8,
} as const;

/** What things count against the memory limit. The engine's real sizes are at most a few times these. */
export const BYTES = {
  object: 48,
  /** An element or a property of a literal, with a boxed number or short value in it. */
  slot: 32,
  /** A property added by name, and by a computed key. */
  property: 48,
  keyedProperty: 96,
  /** In a scope that a closure may keep. */
  variable: 16,
  closure: 80,
  constructible: 256,
  class: 1024,
  text: 32,
} as const;

export const BYTES_PER_TICK = 4;

/** What things count against the stack limit. */
export const STACK = {
  /** Covers the engine's own frames between two counted ones, as when it calls a getter. */
  frame: 1024,
  register: 8,
  argument: 16,
  /** A callee may have to be compiled on top of its callers: how far that may reach, and each level of its syntax. */
  compilingLimit: 440 * 1024,
  compilingLevel: 800,
} as const;
