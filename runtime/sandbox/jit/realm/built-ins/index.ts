// The global object. With the tables in this folder, it lists all that a module can reach.
import { installArray } from './arrays.ts';
import { binaryTextGlobals } from './binary-text.ts';
import { installArrayBuffer, installDataView } from './buffers.ts';
import { installCollections } from './collections.ts';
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
  constant,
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
import { installTypedArrays } from './typed-arrays.ts';
import { inertPromise, removeFixedAnswers } from '../../../top-level.ts';
import { BYTES } from '../../prices.ts';
import { asynchronous } from '../errors.ts';
import { harden, hardenMethods, makeFast } from '../harden.ts';
import { allocate } from '../meter.ts';
import { defineProperty, getOwnPropertyDescriptor, getPrototypeOf, keys, ownKeys, push } from '../natives.ts';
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

/** Replaces or deletes every built-in, and freezes what is left. */
export function installBuiltIns(isOfFirstRelease: boolean): void {
  const global = globalThis;
  const functionConstructor = installFunction();
  installGenerators(functionConstructor);
  install(global, {
    ...each('Infinity NaN undefined', KEEP),
    ...constants({
      Function: functionConstructor,
      Iterator: installIterator(),
      Array: installArray(),
      ...installTypedArrays(),
      ArrayBuffer: installArrayBuffer(),
      DataView: installDataView(),
      ...installTextCodecs(),
      ...installCollections(),
      String: installString(),
      RegExp: installRegExp(),
      Date: installDate(),
      JSON: installJson(),
      Reflect: installReflect(),
      Promise: installPromise(),
      console: installConsole(),
    }),
    ...primitiveGlobals(),
    ...errorGlobals(),
    ...(isOfFirstRelease ? {} : binaryTextGlobals()),
    Object: constant(installObject()),
  });
  if (isOfFirstRelease) removeFixedAnswers();
  const names = ownKeys(global);
  for (let index = 0; index < names.length; index++) {
    const name = names[index] as string;
    defineProperty(globals, name, getOwnPropertyDescriptor(global, name) as PropertyDescriptor);
  }
  push(holders, globals);
  keepBlocking(globals);
  // The global object has a prototype of its own, whose `constructor` is the engine's Object.
  install(getPrototypeOf(global), {});
  // What `arguments.callee` throws with.
  const { get: thrower } = getOwnPropertyDescriptor(argumentsOf(), 'callee') as PropertyDescriptor;
  hardenMethods(methods);
  harden([holders, overridden, thrower]);
  for (let index = 0; index < holders.length; index++) makeFast(holders[index] as object);
}

function argumentsOf(): IArguments {
  // eslint-disable-next-line prefer-rest-params -- the object itself is wanted
  return arguments;
}
