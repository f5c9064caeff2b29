// The prices that are not a built-in's; those stand in realm/built-ins. A tick is about a nanosecond.

/** In gas, charged by the host. */
export const JIT_PRICES = {
  check: 14_000,
  checkByte: 10,
  /** Starting and hardening an isolate. Most calls find one warm, so this is priced as a worst case. */
  load: 48_000,
  loadByte: 6,
} as const;

/** A call that allocates over `bytes` makes a new isolate map its heap and optimise its code. It pays `gas` once for each load. */
export const WARMING = { bytes: 512 * 1024, gas: 20_000 } as const;

/** In ticks, added up by the compiler. */
export const SYNTAX_TICKS = {
  node: 1,
  /** In a function that may be too long for the optimiser. */
  unoptimisedNode: 3,
  /** `*`, `/` and `%`. A processor takes some 50 ns over a subnormal number. */
  multiply: 7,
  /** A property by index. One that is missing, or of a primitive, takes the engine some 100 ns. */
  property: 26,
  /** A property by name. The engine's caches can be made to miss every time, which takes over 500 ns. */
  namedProperty: 120,
  store: 10,
  /** A clause of a `switch`, which may be too long for the optimiser. */
  case: 8,
  /** Adding a property. On an object of a new shape, the engine makes another shape, which takes up to 4,000 ns. */
  newProperty: 740,
  call: 8,
  construct: 40,
  loop: 3,
  iterate: 20,
  /** An item of a `for…of` or of an array pattern. */
  item: 6,
  literal: 10,
  closure: 20,
  /** In a function with so many variables that they are kept in the heap. */
  capturedVariable: 7,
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

/** In ticks, for work that the engine does unasked. docs/internals/jit.md says when. */
export const HIDDEN_TICKS = {
  /** Noting an object in one of the realm's weak maps, which slow the collector. */
  note: 400,
  /** For each element that moves between a list and a hash table. */
  convertedElement: 160,
  /** For each entry of a hash table that the engine goes through. */
  tableEntry: 12,
  /** For each property of the call, and each key under which a small integer may have become a wider number. */
  rebuiltShape: 380,
  /** For an object that becomes a prototype. */
  prototype: 600,
  /** For each key of a prototype that is made or edited, and for each of its heirs besides. */
  prototypeKey: 55,
  heir: 5,
  /** For each member of a class, and each static field that is added to it. */
  classKey: 14,
} as const;

/** In ticks, added to each read by index, call and lookup for the rest of a call. */
export const READ_SURCHARGES = {
  /** Once the call has allocated this many bytes, its objects may be in no cache of the processor. */
  memory: [
    { bytes: 2 * 2 ** 20, ticks: 36 },
    { bytes: 5 * 2 ** 20, ticks: 72 },
    { bytes: 16 * 2 ** 20, ticks: 96 },
    { bytes: 40 * 2 ** 20, ticks: 136 },
    { bytes: 96 * 2 ** 20, ticks: 176 },
  ],
  unusualChain: 60,
} as const;

/** By how much all that a call computes is dearer, for the longest prototype chain that it has made. */
export const CHAIN_RATES = {
  shortChain: 8,
  longChain: 2,
  /** More prototypes than this may be in no cache of the processor. The rate is then one for every few links. */
  fewPrototypes: 1024,
  coldLinks: 1.5,
} as const;

/** In ticks, for code that takes the engine longer to compile than its size tells. They are paid with loading. */
export const LOAD_TICKS = {
  /** For each character beyond this many times the source's length. */
  ordinaryGrowth: 16,
  grownCharacter: 40,
  /** For each character of a function that lies in more than this many, which the engine parses again for each. */
  shallowFunctions: 4,
  nestedFunction: 26,
  /** For each function beyond a few, and beyond one in this many characters of the source. */
  fewFunctions: 256,
  charactersPerFunction: 32,
  denseFunction: 2000,
  /** For each character of a scope that lies in more than this many, through all of which its names are looked up. */
  shallowScopes: 12,
  nestedScope: 2,
  /** For each `finally` or iterator beyond this many that a jump leaves. */
  fewHandlers: 4,
  passedHandler: 40,
  /** For each pair of an object literal's properties beyond this many, one of which may come to hold a wide number. */
  fewProperties: 16,
  literalPair: 60,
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

/** A power of two. */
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
