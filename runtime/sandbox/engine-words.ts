// What a module reads in an error that its engine made. They are the same on every engine, whatever its version.

export const ENGINE_WORDS = {
  TypeError: 'an operation was given a value of the wrong type',
  RangeError: 'a value is out of range',
  ReferenceError: 'a name is not defined, or is used before its declaration',
  SyntaxError: 'a text is malformed',
  URIError: 'a URI is malformed',
} as const;

export const NO_ASYNC = 'async functions cannot run in a module; every call of the SDK is synchronous';
