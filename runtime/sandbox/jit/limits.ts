const KIB = 1024;
const MIB = 1024 * KIB;

/** What holds on this engine beside SANDBOX_LIMITS. All are part of consensus, and give LIMIT or REJECTED_CODE. */
export const JIT_LIMITS = {
  /** Metered code may be this many times as long as its source, and this much more. Loading is priced by the source. */
  meteredGrowth: 16,
  meteredAllowance: 128 * KIB,
  /** Levels of syntax inside one another. */
  nesting: 400,
  /** Written out in one call, or in one function's parameter list. */
  writtenArguments: 4096,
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
} as const;
