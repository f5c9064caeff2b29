// The layout of QuickJS's values and structures in the pinned build, as far as the instrumenter and the kernel need it.

/** The high half of a JSValue. Any other stands for a float. */
export const Tag = {
  bigint: -9,
  symbol: -8,
  string: -7,
  rope: -6,
  object: -1,
  int: 0,
  bool: 1,
  null: 2,
  undefined: 3,
  exception: 6,
  shortBigint: 7,
} as const;

/** Added to the high half of a JSValue, this gives that of the float. */
export const FLOAT_TAG_OFFSET = 0x7ff8000a;

/** Offsets of fields, in bytes. */
export const FIELDS = {
  runtime: { atoms: 568, frame: 660 },
  frame: { previous: 0, callee: 8, position: 28 },
  object: { references: -4, flags: 8, classId: 10, shape: 12, properties: 16, bytecode: 24 },
  shape: { prototype: 36 },
  bytecode: { start: 12, name: 20, file: 56, line: 60, linesLength: 72, lines: 76 },
  string: { length: 0, text: 24 },
  bigint: { length: 0, limbs: 4 },
} as const;

export const ClassId = { object: 1, array: 2, error: 3, uint8Array: 24 } as const;
/** The classes whose objects have bytecode: functions, generators, and their async kinds. */
export const BYTECODE_CLASSES = [13, 17, 55, 59];

/** An object's flag that QuickJS reads only on errors. On any other object, it marks a frozen built-in. */
export const BUILT_IN_FLAG = 64;
