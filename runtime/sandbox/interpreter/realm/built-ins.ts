// The global object. Everything in QuickJS is metered and the same on every node, so little has to go.
import { fixedRandom, inertPromise } from '../../top-level.ts';
import type { Natives } from '../natives.ts';
import { makeConsole } from './console.ts';
import { makeDate } from './dates.ts';
import { refuseAsync, tameErrors } from './errors.ts';
import { likenToV8 } from './likeness.ts';
import { define, remove, replaceConstructor } from './members.ts';
import { makeTextCodecs } from './text-codecs.ts';

const GLOBALS = `
  Infinity NaN undefined globalThis isFinite isNaN parseFloat parseInt
  decodeURI decodeURIComponent encodeURI encodeURIComponent escape unescape
  Object Array Iterator Boolean Number BigInt String Symbol RegExp Map Set WeakMap WeakSet Math JSON Reflect Proxy
  ArrayBuffer DataView Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array
  BigInt64Array BigUint64Array Float16Array Float32Array Float64Array
  Error AggregateError EvalError RangeError ReferenceError SuppressedError SyntaxError TypeError URIError
`.match(/\w+/g) as string[];

const { getPrototypeOf } = Object;

/** All code is in the upload, where anyone can read it. */
function refuseCodeFromText(sample: object): object {
  return replaceConstructor(getPrototypeOf(sample), function () {
    throw new TypeError('a module cannot make code from text');
  });
}

function removeAbsent(): void {
  const typedArray = getPrototypeOf(Uint8Array);
  for (const { prototype } of [Object, Array, Number, BigInt, String, Date, typedArray])
    remove(
      prototype,
      'localeCompare toLocaleString toLocaleDateString toLocaleTimeString toLocaleLowerCase toLocaleUpperCase',
    );
  remove(Array, 'fromAsync');
  remove(Promise.prototype, 'then catch finally');
  remove(Function.prototype, 'fileName lineNumber columnNumber');
  // A buffer that changes under a built-in is where most of QuickJS's faults in memory have been.
  remove(
    ArrayBuffer.prototype,
    'resize resizable maxByteLength transfer transferToFixedLength transferToImmutable sliceToImmutable immutable',
  );
}

/** What no global leads to. */
function hiddenBuiltIns(): unknown[] {
  const iterator = { next: () => ({ done: true, value: undefined }) };
  const { Iterator } = globalThis as unknown as {
    Iterator: Record<'from' | 'concat', (source?: unknown) => object>;
  };
  return [
    ...[[], '', new Map(), new Set()].map((iterable) => iterable[Symbol.iterator]()),
    ''.matchAll(/ /g),
    (Iterator.from(iterator) as unknown[]).map(Number),
    Iterator.from(iterator),
    Iterator.concat(),
  ].map(getPrototypeOf);
}

/** Gives what must be frozen beside the globals. */
export function installBuiltIns(natives: Natives): unknown[] {
  const global = globalThis as Record<PropertyKey, unknown>;
  removeAbsent();
  define(Math, { random: () => fixedRandom() });
  tameErrors();
  likenToV8();
  define(Function.prototype, {
    toString(): string {
      if (typeof this !== 'function') throw new TypeError('only a function has a source');
      return 'function () { [native code] }';
    },
  });
  const Refusing = refuseCodeFromText(function () {});
  const others = [function* () {}, async function () {}, async function* () {}].map(refuseCodeFromText);
  for (const other of others) Object.setPrototypeOf(other, Refusing);
  const values = {
    ...makeTextCodecs(natives),
    Function: Refusing,
    Date: makeDate(),
    // Libraries ask whether a result is `instanceof Promise`.
    Promise: replaceConstructor(Promise.prototype, function () {
      refuseAsync();
    }),
    console: makeConsole(natives),
  };
  define(values.Promise, { resolve: () => inertPromise(Promise.prototype) });
  for (const name of Object.getOwnPropertyNames(global)) if (!GLOBALS.includes(name)) delete global[name];
  define(global, values);
  return [others, hiddenBuiltIns()];
}
