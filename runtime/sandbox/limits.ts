const KIB = 1024;
const MIB = 1024 * KIB;

/** What a program may use. All are part of consensus: going past one gives LIMIT or REJECTED_CODE. */
export const SANDBOX_LIMITS = {
  /** Goes up with every change to a price, to a limit, or to what an engine does. */
  priceVersion: 2,
  /** Of a bundled source, in UTF-8. */
  codeBytes: MIB,
  /** Metered code may be this many times as long as its source, and this much more. Loading is priced by the source. */
  meteredGrowth: 16,
  meteredAllowance: 128 * KIB,
  /** Levels of syntax inside one another. */
  nesting: 400,
  /** Written out in one call, or in one function's parameter list. */
  writtenArguments: 4096,
  /** Allocated in one call, garbage included. A module that another calls gets what its caller has left. */
  memoryBytes: 256 * MIB,
  /** Counted stack, over all the modules that are running. A frame counts a little over 1 KiB. */
  stackBytes: 2 * MIB,
  /** The host's own frames go on top of the guest's, and the host has the smaller native stack. */
  stackBytesAtHostCall: 384 * KIB,
  /** One function's frame. */
  frameBytes: 256 * KIB,
  /** In UTF-16 code units. */
  stringLength: 4 * MIB,
  /** Of a property's name, or of a string in a Map or Set. V8 hashes longer ones by their length alone. */
  keyLength: 16_383,
  bigintBits: 65_536,
  /** Objects of a module's own making in one prototype chain. */
  prototypeDepth: 16,
  /** Of a regular expression: its source, its groups inside one another, and a match's places to go back to. */
  patternLength: 16_000,
  patternNesting: 64,
  patternBacktracking: MIB,
  /** Of what a module throws. The rest is cut off. */
  messageLength: 1024,
  /** What `console` passes on in one call, in UTF-16 code units. The rest is dropped. */
  logLength: 256 * KIB,
} as const;
