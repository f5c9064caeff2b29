// Keeps prototype chains short, so that a property lookup has a fixed price.
import { JIT_LIMITS } from '../limits.ts';
import { current } from './call-state.ts';
import { isObject } from './coerce.ts';
import { isHardened } from './harden.ts';
import { allocate, charge, exceed } from './meter.ts';
import { getPrototypeOf, isArray, NativeWeakMap, typedArrayName, weakGet, weakSet } from './natives.ts';

const MAX_DEPTH = JIT_LIMITS.prototypeDepth;

/** Call before `prototype` becomes the prototype of `child`, or of an object that is yet to be made. */
export function linkPrototype(prototype: unknown, child?: object): void {
  // The engine would convert what is stored to an heir's missing index, past the guards on stores.
  if (typedArrayName(prototype) !== undefined) throw new TypeError('a typed array cannot be a prototype');
  const heights = (current.call.heights ??= new NativeWeakMap());
  // Heights are kept because a chain can also grow at its far end, where its length cannot be seen.
  let height = child === undefined ? 1 : (weakGet(heights, child) ?? 0) + 1;
  if (isArray(child)) current.call.hasSlowArrays = true;
  for (let link = prototype; isObject(link) && !isHardened(link); link = getPrototypeOf(link), height++) {
    charge(40);
    const known = weakGet(heights, link);
    if (known !== undefined && known >= height) return;
    if (height > MAX_DEPTH) exceed(`a prototype chain may have at most ${MAX_DEPTH} objects`);
    // The engine gives a new prototype a shape of its own, and one for its children.
    if (known === undefined) allocate(2048);
    weakSet(heights, link, height);
  }
}

/** The value of `__proto__:` in an object literal. */
export function literalPrototype(prototype: unknown): unknown {
  linkPrototype(prototype);
  return prototype;
}

/** Runs first in a class that extends another. Its own prototype is counted, since instances will follow. */
export function linkClass(derived: { prototype: object }): void {
  linkPrototype(getPrototypeOf(derived), derived);
  linkPrototype(derived.prototype);
}
