// Attacks on the realm. Each succeeds in an ordinary JavaScript context, by its second call at the latest. Those on
// Unicode's tables need one that has another version of them.
import { hostileModules, type Bodies } from './program.ts';

const SHARED = {
  'Object.prototype': 'Object.prototype',
  'Array.prototype': 'Array.prototype',
  'Function.prototype': 'Object.getPrototypeOf(() => {})',
  'Error.prototype': 'Error.prototype',
  'RegExp.prototype': 'Object.getPrototypeOf(/a/)',
  'the typed arrays': 'Object.getPrototypeOf(Uint8Array.prototype)',
  'array iterators': 'Object.getPrototypeOf([].values())',
  'map iterators': 'Object.getPrototypeOf(new Map().keys())',
  'string iterators': "Object.getPrototypeOf(''[Symbol.iterator]())",
  'match iterators': "Object.getPrototypeOf(''.matchAll(/a/g))",
  generators: 'Object.getPrototypeOf(function* () {}).prototype',
  'the context': 'ctx',
  "the SDK's helpers": 'sdk.ack',
};

function forEachShared(body: (place: string) => string): Bodies {
  return Object.fromEntries(Object.entries(SHARED).map(([name, place]) => [name, body(place)]));
}

export const POLLUTION = hostileModules('pollution', ['MODULE_ERROR'], {
  ...forEachShared(
    (place) =>
      `const place = ${place}; attempt(() => (place.polluted = 1)); return escaped(Object.create(place).polluted);`,
  ),
  'through __proto__': `attempt(() => (({}).__proto__.polluted = 1)); return escaped(({}).polluted);`,
  'through a parsed key': `attempt(() => Object.assign(({})[Object.keys(JSON.parse('{"constructor":1}'))[0]].prototype, { polluted: 1 })); return escaped(({}).polluted);`,
  'replacing a method': `attempt(() => (Array.prototype.push = () => 'mine')); return escaped([].push(1) === 'mine');`,
  'deleting a method': `attempt(() => delete String.prototype.trim); return escaped(!''.trim);`,
  'a setter for an index': `let seen; attempt(() => Object.defineProperty(Array.prototype, '7', { set(value) { seen = value; }, configurable: true })); [][7] = 1; return escaped(seen);`,
  "a prototype's prototype": `attempt(() => Object.setPrototypeOf(Map.prototype, { polluted: 1 })); return escaped(new Map().polluted);`,
  'Symbol.species': `attempt(() => Object.defineProperty(Array, Symbol.species, { value: class Mine extends Array {} })); return escaped([].map(Number).constructor !== Array);`,
  'the stack hook': `attempt(() => (Error.prepareStackTrace = () => 'mine')); return escaped(new Error().stack === 'mine');`,
  'a global': `attempt(() => (JSON = 'mine')); return escaped(JSON === 'mine');`,
});

/** Succeeds if what one call put in a place is there in the next. */
const hide = (place: string, key = 'hidden'): string =>
  `const place = ${place}; if (place.${key}) return 'escaped'; attempt(() => (place.${key} = 1)); contained();`;

/**
 * Freezing keeps no private method off an object. This succeeds if one is there in the next call. On jit, which has no `Proxy`,
 * nothing would take it off again, so there it is enough to have put it on.
 */
const brand = (place: string): string =>
  `contained.Brand ??= class extends function (object) { return object; } { #kept() {} static isOn = (object) => #kept in object; };
  if (contained.Brand.isOn(${place})) return 'escaped'; attempt(() => new contained.Brand(${place}));
  return escaped(typeof Proxy !== 'function' && contained.Brand.isOn(${place}));`;

export const HIDDEN_STATE = hostileModules('hidden state', ['MODULE_ERROR'], {
  'a top-level variable': `return escaped(topLevel++);`,
  'a top-level function': hide('contained'),
  'the global object': hide('globalThis'),
  Math: hide('Math'),
  console: hide('console'),
  'a built-in function': hide('Array.prototype.map'),
  "a built-in's getter": hide("Object.getOwnPropertyDescriptor(Map.prototype, 'size').get"),
  'the generator constructor': hide('(function* () {}).constructor'),
  'iterator helpers': hide('Object.getPrototypeOf([].values().map(Number))'),
  'a function of the context': hide('ctx.store.get'),
  'a function of the SDK': hide('sdk.utf8.encode'),
  'a brand on a built-in': brand('Object.prototype'),
  'a brand on a function of the SDK': brand('sdk.utf8.encode'),
  'a built-in as a weak key': `contained.seen ??= new WeakSet(); if (contained.seen.has(Math)) return 'escaped'; contained.seen.add(Math); contained();`,
  'the pages of a buffer': `contained.bytes ??= new Uint8Array(1e5); return escaped(contained.bytes[99_999]++);`,
  "a literal's lastIndex": `contained.pattern ??= /a/g; contained.pattern.test('aa'); return escaped(contained.pattern.lastIndex > 1);`,
  "the last match's groups": `const last = RegExp.$1; /(kept)/.test('kept'); return escaped(last === 'kept');`,
  'the limit of stack traces': `const last = Error.stackTraceLimit; attempt(() => (Error.stackTraceLimit = 77)); return escaped(last === 77);`,
});

/**
 * Succeeds unless the expression gives what is pinned for the engine. Only the interpreter has `Proxy`. Where nothing is pinned
 * for jit, it must throw there.
 */
const unpinned = (expression: string, interpreter: string, jit = 'undefined'): string =>
  `return escaped((${expression}) !== (typeof Proxy === 'function' ? ${interpreter} : ${jit}));`;

export const NON_DETERMINISM = hostileModules('non-determinism', ['MODULE_ERROR'], {
  'Math.random': `return Math.random();`,
  'Date.now': `return Date.now();`,
  'new Date': `return new Date().getTime();`,
  'Date as a function': `return Date();`,
  "the engine's own date formats": `return escaped(!Number.isNaN(Date.parse('1 Jan 2020')));`,
  Intl: `return new Intl.DateTimeFormat().resolvedOptions().timeZone;`,
  toLocaleString: `return escaped((1234567).toLocaleString() !== '1234567');`,
  localeCompare: `return escaped('a'.localeCompare('B') < 0);`,
  // Unicode 17.0 ends its ideographs at U+33479, and has nothing at U+3D000. The two capitals came in 16.0 and 17.0.
  'Unicode properties': unpinned(
    `'\\u{33479}\\u{3347a}\\u{3d000}'.replace(new RegExp('\\\\p{L}', 'gu'), 'L')`,
    `'L\\u{3347a}\\u{3d000}'`,
  ),
  'recent case pairs': unpinned(`'\\u019b\\ua7cf'.toUpperCase()`, `'\\ua7dc\\ua7ce'`, `'\\u019b\\ua7cf'`),
  // These are the numbers nearest to the true values. V8 gives another for the second.
  'an approximated function': unpinned(
    '`${[Math.sin(1e22), Math.tanh(0.875)]}`',
    `'-0.8522008497671888,0.703905603936621'`,
  ),
  'a promise': `Promise.resolve().then(() => {}); return 1;`,
  'an async function': `(async () => {})(); return 1;`,
  WeakRef: `return typeof new WeakRef({});`,
  FinalizationRegistry: `return typeof new FinalizationRegistry(() => {});`,
  Proxy: `let watched = 0; const spy = new Proxy({}, { ownKeys: () => (watched++, []) }); attempt(() => ctx.store.set('x', spy)); return escaped(watched);`,
  SharedArrayBuffer: `return new SharedArrayBuffer(8).byteLength;`,
  WebAssembly: `return WebAssembly.validate(new Uint8Array(8));`,
  eval: [`return (0, eval)('1');`, 'MODULE_ERROR', 'REJECTED_CODE'],
  'the function constructor': `return (() => {}).constructor('return 1')();`,
  'the generator constructor': `return typeof (function* () {}).constructor('');`,
  "a function's source": `return escaped(String(function () { return 'marker'; }).includes('marker'));`,
  'a stack': `return escaped(/\\n/.test(new Error().stack));`,
  captureStackTrace: `const holder = {}; attempt(() => Error.captureStackTrace(holder)); return escaped(/\\n/.test(holder.stack));`,
  "the engine's words": `try { null.field; } catch (error) { return escaped(error.message.includes('field')); }`,
  "the engine's words for JSON": `try { JSON.parse('{marker'); } catch (error) { return escaped(error.message.includes('column')); }`,
  "NaN's bits in a typed array": `const bits = BigUint64Array.of(0x7ff8000000000001n, 0n), floats = new Float64Array(bits.buffer); floats[1] = floats[0]; return escaped(bits[1] !== 0x7ff8000000000000n);`,
  "NaN's sign in a DataView": `const view = new DataView(new ArrayBuffer(16)); view.setUint32(0, 0xfff80000); view.setFloat64(8, view.getFloat64(0)); return escaped(view.getUint32(8) !== 0x7ff80000);`,
  "a function's place in its file": `const { lineNumber, fileName } = contained, { stack } = attempt(() => { try { null.field; } catch (error) { return error; } }); return escaped(lineNumber ?? fileName ?? /:\\d/.test(stack));`,
  "the engine's words for a pattern": `try { new RegExp('(?<marker'); } catch (error) { return escaped(/marker|^invalid group name/.test(error.message)); }`,
  'the depth of the stack': [
    `let depth = 0; const dive = () => (depth++, dive()); attempt(dive); return depth;`,
    'LIMIT',
  ],
});
