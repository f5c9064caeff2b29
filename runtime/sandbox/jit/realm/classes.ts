// What compiled classes and constructors call.
import { JIT_LIMITS } from '../limits.ts';
import { HIDDEN_TICKS } from '../prices.ts';
import { current } from './call-state.ts';
import { isObject } from './coerce.ts';
import { isHardened } from './harden.ts';
import { indexOf } from './indices.ts';
import { allocate, charge, exceed } from './meter.ts';
import { getPrototypeOf, isArray, isExtensible, isView, max, NativeWeakMap } from './natives.ts';
import { weakGet, weakSet } from './natives.ts';
import { definedKey, nameLength } from './properties.ts';
import { linkPrototype, noteUnusualChain, prepareEdit } from './prototypes.ts';
import { addProperties } from './shapes.ts';

function refuseFields(): never {
  throw new TypeError('cannot add fields to an object that is not extensible');
}

/**
 * Runs first in a class that extends another. Its own prototype is counted, since instances will follow. Its parent can
 * return any object, so one object may get the private fields of every such class.
 */
export function linkClass(derived: { prototype: object }, privateKeys: number): void {
  current.call.privateKeys += privateKeys;
  linkPrototype(getPrototypeOf(derived), derived);
  linkPrototype(derived.prototype);
}

/** Counts the members of a large class. */
export function hideKeys(count: number, privateKeys: number): void {
  const { call } = current;
  call.hiddenKeys += count;
  call.privateKeys = max(call.privateKeys, privateKeys);
}

/** Runs before the fields of a class are added. A private field on a frozen built-in would never be freed. */
export function fields(instance: object, ticks: number, bytes: number, count: number): void {
  charge(ticks);
  allocate(bytes);
  if (!isExtensible(instance)) refuseFields();
  addProperties(count);
}

/** The same for a class that extends another, whose instance may be any object. */
export function laterFields(instance: object, ticks: number, bytes: number, count: number): void {
  fields(instance, ticks, bytes, count);
  prepareEdit(instance, count);
}

/**
 * Runs first in the constructor of a class that extends another and has private methods. The engine marks whatever
 * `super()` gives as having them, before any field and so before any check. `constructed` checks it on its way there.
 */
export function branding(newTarget: object): void {
  const branded = (current.call.branded ??= new NativeWeakMap());
  charge(15);
  if (weakGet(branded, newTarget)) return;
  charge(HIDDEN_TICKS.note);
  weakSet(branded, newTarget, true);
}

/** What a constructor returns. `newTarget` is undefined in a plain call. */
export function constructed<Result>(result: Result, newTarget: unknown): Result {
  if (newTarget === undefined) return result;
  const { branded } = current.call;
  if (
    branded !== undefined &&
    isObject(result) &&
    isHardened(result) &&
    weakGet(branded, newTarget as object)
  )
    refuseFields();
  return result;
}

/** The computed key of an instance's field, which is paid for once and defined many times. */
export function fieldKey(value: unknown): PropertyKey {
  const key = definedKey(value);
  if (indexOf(key) > JIT_LIMITS.fieldIndex)
    exceed(`the key of a field may be no index above ${JIT_LIMITS.fieldIndex}`);
  current.call.longestFieldName = max(current.call.longestFieldName, nameLength(key));
  return key;
}

/** Runs before a field whose key may be an index, or a symbol that names its value. It goes past the guards on stores. */
export function indexedField(instance: object): void {
  if (isArray(instance) || isView(instance)) throw new TypeError('an array cannot have a computed field');
  allocate(2 * current.call.longestFieldName);
  if (prepareEdit(instance)) noteUnusualChain();
}
