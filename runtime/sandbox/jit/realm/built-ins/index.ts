// The global object. With the tables in this folder, it lists all that a module can reach.
import { installArray } from './arrays.ts';
import { binaryTextGlobals } from './binary-text.ts';
import { installArrayBuffer, installDataView } from './buffers.ts';
import { installMap, installSet, installWeakMap, installWeakSet } from './collections.ts';
import { installConsole } from './console.ts';
import { installDate } from './dates.ts';
import { errorGlobals } from './error-classes.ts';
import { installFunction, installGenerators } from './functions.ts';
import { installIterator } from './iterator-helpers.ts';
import { installJson } from './json.ts';
import { installObject, installReflect } from './objects.ts';
import { primitiveGlobals } from './primitives.ts';
import { installString } from './strings.ts';
import {
  applyRules,
  constant,
  deleteUnlisted,
  each,
  holders,
  install,
  KEEP,
  methods,
  overridden,
  priced,
  replaceConstructor,
  type Members,
} from './table.ts';
import { installTextCodecs } from './text-codecs.ts';
import { installTypedArray, installTypedArrayParent } from './typed-arrays.ts';
import { inertPromise, removeFixedAnswers } from '../../../top-level.ts';
import type { BuiltInName } from '../../named-built-ins.ts';
import { BYTES } from '../../prices.ts';
import { asynchronous } from '../errors.ts';
import { harden, hardenMethods, makeFast } from '../harden.ts';
import { allocate } from '../meter.ts';
import {
  defineProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  keys,
  ownKeys,
  push,
} from '../natives.ts';
import { keepBlocking } from '../overriding.ts';
import { installRegExp } from '../regexp/index.ts';

/** What a module's `globalThis` inherits. The engine's own global object is slow to look through, so none gets hold of it. */
export const globals = {};

function constants(values: Record<string, unknown>): Members {
  const members: Members = {};
  const names = keys(values);
  for (let index = 0; index < names.length; index++)
    members[names[index] as string] = constant(values[names[index] as string]);
  return members;
}

/** Libraries ask whether a result is `instanceof Promise`. None ever is. */
function installPromise(): unknown {
  class Promise {}
  function resolve(): object {
    allocate(BYTES.object);
    return inertPromise(Promise.prototype);
  }
  return replaceConstructor(Promise, {
    ticks: 10,
    construct: asynchronous,
    statics: { resolve: priced(40, resolve) },
    members: { [Symbol.toStringTag]: constant('Promise') },
  });
}

const typedArray = (name: string) => () => installTypedArray(name);

const NAMED: Record<BuiltInName, () => unknown> = {
  Date: installDate,
  DataView: installDataView,
  Map: installMap,
  Reflect: installReflect,
  WeakMap: installWeakMap,
  WeakSet: installWeakSet,
  Promise: installPromise,
  Int8Array: typedArray('Int8Array'),
  Uint8ClampedArray: typedArray('Uint8ClampedArray'),
  Int16Array: typedArray('Int16Array'),
  Uint16Array: typedArray('Uint16Array'),
  Int32Array: typedArray('Int32Array'),
  Uint32Array: typedArray('Uint32Array'),
  Float32Array: typedArray('Float32Array'),
  Float64Array: typedArray('Float64Array'),
  BigInt64Array: typedArray('BigInt64Array'),
  BigUint64Array: typedArray('BigUint64Array'),
};

const global = globalThis;
/** What the global object keeps. The rest stays on it until it is sealed, since `NAMED` are made from that. */
let listed: Members;
let lacksFixedAnswers: boolean;

function hardenNew(): void {
  hardenMethods(methods);
  harden(holders);
  harden(overridden);
  for (let index = 0; index < holders.length; index++) makeFast(holders[index] as object);
  methods.length = holders.length = overridden.length = 0;
}

function installNamed(names: readonly BuiltInName[]): void {
  for (let index = 0; index < names.length; index++) {
    const name = names[index] as BuiltInName;
    if (hasOwn(listed, name)) continue;
    applyRules(global, global, { [name]: (listed[name] = constant(NAMED[name]())) });
  }
  // It looks up `Date` and `Promise`, so it has to come before those that are not named are deleted.
  if (lacksFixedAnswers) removeFixedAnswers();
}

/** Replaces and freezes the built-ins that every realm has, and those that the library names. */
export function installBuiltIns(names: readonly BuiltInName[], isOfFirstRelease: boolean): void {
  lacksFixedAnswers = isOfFirstRelease;
  const functionConstructor = installFunction();
  installGenerators(functionConstructor);
  const iteratorConstructor = installIterator();
  const arrayConstructor = installArray();
  installTypedArrayParent();
  listed = {
    ...each('Infinity NaN undefined', KEEP),
    ...constants({
      Function: functionConstructor,
      Iterator: iteratorConstructor,
      Array: arrayConstructor,
      Uint8Array: installTypedArray('Uint8Array'),
      ArrayBuffer: installArrayBuffer(),
      ...installTextCodecs(),
      Set: installSet(),
      String: installString(),
      RegExp: installRegExp(),
      JSON: installJson(),
      console: installConsole(),
    }),
    ...primitiveGlobals(),
    ...errorGlobals(),
    ...(isOfFirstRelease ? {} : binaryTextGlobals()),
    Object: constant(installObject()),
  };
  applyRules(global, global, listed);
  // The global object has a prototype of its own, whose `constructor` is the engine's Object.
  install(getPrototypeOf(global), {});
  // What `arguments.callee` throws with.
  push(overridden, getOwnPropertyDescriptor(argumentsOf(), 'callee')?.get);
  installNamed(names);
  hardenNew();
}

/** Adds the built-ins that the module names, deletes all others, and freezes the global object. */
export function sealBuiltIns(names: readonly BuiltInName[]): void {
  installNamed(names);
  deleteUnlisted(global, listed);
  const present = ownKeys(global);
  for (let index = 0; index < present.length; index++) {
    const name = present[index] as string;
    defineProperty(globals, name, getOwnPropertyDescriptor(global, name) as PropertyDescriptor);
  }
  keepBlocking(globals);
  push(holders, global);
  push(holders, globals);
  hardenNew();
}

function argumentsOf(): IArguments {
  // eslint-disable-next-line prefer-rest-params -- the object itself is wanted
  return arguments;
}
