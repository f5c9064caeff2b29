const KIB = 1024;
const MIB = 1024 * KIB;

/** What holds on this engine beside SANDBOX_LIMITS. All are part of consensus, and give LIMIT or REJECTED_CODE. */
export const JIT_LIMITS = {
  /** Metered code may be this many times as long as its source, and this much more. */
  meteredGrowth: 24,
  meteredAllowance: 128 * KIB,
  /** Levels of syntax inside one another. */
  nesting: 400,
  /** Written out in one call, parameter list or object pattern; and a module's imports and tagged templates. */
  writtenArguments: 4096,
  /** As many as always fit in a frame. */
  classMembers: 10_000,
  /** The greatest index that can be the key of an instance's field. */
  fieldIndex: 32,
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
