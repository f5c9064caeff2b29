// The names by which compiled code reaches the realm (realm/helpers.ts).

/** Starts every name that the compiler adds. A module's own names that start so are renamed. */
export const PREFIX = '$$';

// prettier-ignore
export const HELPERS = [
  'meter', 'refuel', 'charge', 'allocate', 'enter', 'leave', 'largeFrame', 'caught',
  'add', 'subtract', 'multiply', 'divide', 'remainder', 'raise', 'and', 'or', 'xor', 'shiftUp', 'shiftDown',
  'shiftUnsigned', 'less', 'lessOrEqual', 'greater', 'greaterOrEqual', 'looselyEqual', 'against', 'numeric',
  'besideNumber', 'toNumber', 'interpolate',
  'isArray', 'isView', 'toKey', 'definedKey', 'accessorKey', 'deletedKey', 'readable', 'writable', 'prepareStore',
  'field', 'addProperties', 'target', 'copyable', 'filling', 'enumerable', 'mayBeTable', 'literalPrototype', 'nothing',
  'fields', 'laterFields', 'fieldKey', 'indexedField', 'hideKeys', 'linkClass', 'branding', 'constructed',
  'iterate', 'unpack', 'collect', 'spread', 'call', 'invoke', 'instantiate', 'superArguments', 'gathered',
  'ownArguments', 'restOf',
  'template', 'regExpLiteral', 'asynchronous', 'imported', 'newGlobal',
] as const;

export type Helper = (typeof HELPERS)[number];

/** The variables that hold a module's global object. */
export const GLOBAL_NAMES = ['globalThis', 'self', 'global'];
/** For a module that the first release deployed. */
export const FIRST_GLOBAL_NAMES = ['globalThis'];

/** The constant that holds the exports of realm/index.ts. */
export const REALM = `${PREFIX}realm`;

/** The file name under which a module's code runs, by which its frames are told from the realm's. */
export const MODULE_FILE = 'module';
