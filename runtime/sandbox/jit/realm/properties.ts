// What reading, writing and listing properties cost.
import { BYTES, SYNTAX_TICKS } from '../prices.ts';
import { current } from './call-state.ts';
import { isObject, toBigint, toKey, toNumber, toObject } from './coerce.ts';
import { allocate, charge, exceed } from './meter.ts';
import { charCodeAt, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, hasOwn } from './natives.ts';
import { isArray, isExtensible, isView, keys, min, NativeWeakMap, ownKeys } from './natives.ts';
import { typedArrayLength, typedArrayName, weakGet, weakSet, type Dynamic } from './natives.ts';
import { linkPrototype } from './prototypes.ts';
import { flatten } from './text.ts';

const SLOT = BYTES.slot;
/** The engine may make room for every index below one that is stored, up to about here. */
const EAGER_INDICES = 5000;
/** Arrays with more holes than this may become hash tables. */
const FEW_HOLES = 300;
const FEW_HIDDEN_KEYS = 128;
const MAX_FIELD_INDEX = 32;
const KEY_TICKS = 40;
const objectPrototype = Object.prototype;

/** The base of `base[key]`: reading a character may copy a string. */
export function readable(base: unknown): unknown {
  return typeof base === 'string' ? flatten(base) : base;
}

/** The base of `base.name = …`, for a name that means nothing to the engine. */
export function writable(base: unknown, name: string): unknown {
  if (base === undefined || base === null || hasOwn(base, name)) return base;
  charge(SYNTAX_TICKS.newProperty);
  allocate(BYTES.property);
  return base;
}

/** The base of `delete base[key]`. */
export function deletable(base: unknown): unknown {
  if (isArray(base)) current.call.hasSlowArrays = true;
  return readable(base);
}

/** The array index that a key stands for, or -1. */
function indexOf(key: PropertyKey): number {
  if (typeof key === 'number') return key;
  if (typeof key === 'symbol' || key.length > 10 || !(charCodeAt(key, 0) <= 0x39)) return -1;
  charge(40);
  const index = +key >>> 0;
  return `${index}` === key ? index : -1;
}

/** An array pays for its whole length, holes included, so storing below its length is free. */
export function allocateElements(count: number, areHoles: boolean): void {
  allocate(count * SLOT);
  if (areHoles && count > FEW_HOLES) current.call.hasSlowArrays = true;
}

function growArray(array: unknown[], length: number): void {
  const added = length - array.length;
  if (added > 0) allocateElements(added, false);
  if (added > 1 && length > FEW_HOLES) current.call.hasSlowArrays = true;
}

function allocateIndex(object: object, index: number): void {
  const paidIndices = (current.call.paidIndices ??= new NativeWeakMap());
  const needed = min(index, EAGER_INDICES);
  const paid = weakGet(paidIndices, object) ?? 0;
  charge(60);
  if (needed <= paid) return;
  allocate((needed - paid) * 12 + SLOT);
  weakSet(paidIndices, object, needed);
}

/** What a typed array is given to store: a primitive, and the one NaN whose bits are the same everywhere. */
export function toElement(name: string, value: unknown): number | bigint {
  if (name === 'BigInt64Array' || name === 'BigUint64Array') return toBigint(value);
  const number = toNumber(value);
  return number === number ? number : NaN;
}

/** Whether a typed array takes the key for an index, valid or not. */
export function isNumericKey(key: PropertyKey): boolean {
  if (typeof key !== 'string') return typeof key === 'number';
  charge(300 + key.length * 4);
  return key === '-0' || `${+key}` === key;
}

function prepareUnusualStore(base: unknown, key: PropertyKey, value: unknown): unknown {
  if (!isObject(base)) return value;
  if (isArray(base)) {
    const index = indexOf(key);
    if (index >= 0) {
      growArray(base, index + 1);
      return value;
    }
    if (key === 'length') {
      const length = toNumber(value);
      charge(60);
      if (length >>> 0 === length) growArray(base, length);
      return length;
    }
  } else if (isView(base)) {
    const name = typedArrayName(base);
    if (name !== undefined && isNumericKey(key)) return toElement(name, value);
  } else if (key === 'prototype' && typeof base === 'function') {
    linkPrototype(value);
  }
  charge(15);
  if (hasOwn(base, key)) return value;
  charge(SYNTAX_TICKS.newProperty);
  allocate(BYTES.keyedProperty);
  if (typeof key === 'symbol') current.call.hiddenKeys++;
  const index = indexOf(key);
  if (index > 0) allocateIndex(base, index);
  return value;
}

/** Pays for `base[key] = value` and returns what to store. The key has been through `toKey`. */
export function prepareStore(base: unknown, key: PropertyKey, value: unknown): unknown {
  if (typeof key === 'number') {
    // A DataView passes too, but none can take new properties.
    if (isView(base) ? typeof value === 'number' && value === value : isArray(base) && key < base.length) {
      return value;
    }
  }
  return prepareUnusualStore(base, key, value);
}

export function setProperty(base: unknown, key: unknown, value: unknown): void {
  const name = toKey(key);
  (base as Dynamic)[name] = prepareStore(base, name, value);
}

/** As a literal does: no setter runs, and nothing inherited is in the way. */
export function createProperty(object: object, key: PropertyKey, value: unknown): void {
  const stored = prepareStore(object, key, value);
  if (!(key in object)) {
    (object as Dynamic)[key] = stored;
    return;
  }
  charge(150);
  defineProperty(object, key, { value: stored, writable: true, enumerable: true, configurable: true });
}

/** Stands in for a property that a pattern or a loop's head assigns to. */
class Target {
  readonly #base: unknown;
  readonly #key: unknown;

  constructor(base: unknown, key: unknown) {
    this.#base = base;
    this.#key = key;
  }

  set value(value: unknown) {
    setProperty(this.#base, this.#key, value);
  }
}

export function target(base: unknown, key: unknown): Target {
  charge(20);
  return new Target(base, key);
}

/** A computed key in an object literal or a class. */
export function definedKey(value: unknown): PropertyKey {
  const key = toKey(value);
  if (typeof key === 'symbol') current.call.hiddenKeys++;
  const index = indexOf(key);
  if (index > 0) allocate(min(index, EAGER_INDICES) * 12);
  return key;
}

/** Runs before the fields of a class are added. A private field on a frozen built-in would never be freed. */
export function fields(instance: object, ticks: number, bytes: number): void {
  charge(ticks);
  allocate(bytes);
  if (!isExtensible(instance)) throw new TypeError('cannot add fields to an object that is not extensible');
}

/** The computed key of an instance's field, which is paid for once and defined many times. */
export function fieldKey(value: unknown): PropertyKey {
  const key = definedKey(value);
  if (indexOf(key) > MAX_FIELD_INDEX) exceed(`the key of a field may be no index above ${MAX_FIELD_INDEX}`);
  return key;
}

/** Runs before a field whose key may be an index. The engine defines it past the guards on stores. */
export function indexedField(instance: object): void {
  if (isArray(instance) || isView(instance)) throw new TypeError('an array cannot have a computed field');
}

/** Counts the methods of a large class. */
export function hideKeys(count: number): void {
  current.call.hiddenKeys += count;
}

/** Pays for the keys that an object has without storing them, before the engine writes them all out. */
function chargeIndices(object: object): void {
  let count = 0;
  if (isArray(object)) count = object.length;
  else if (isView(object)) count = typedArrayName(object) === undefined ? 0 : typedArrayLength(object);
  else if (current.call.hiddenKeys > FEW_HIDDEN_KEYS) {
    const length = getOwnPropertyDescriptor(object, 'length');
    if (length?.configurable === false && !length.enumerable && typeof length.value === 'number') {
      count = length.value > 0 ? length.value : 0;
    }
  }
  if (count === 0) return;
  allocate(count * SLOT);
  charge(count * 60);
}

/** Stored keys are counted once listed. The module paid more to store them than listing them takes. */
function chargeListed<Key>(listed: Key[]): Key[] {
  // Large objects are hash tables, whose keys have to be sorted.
  charge(listed.length * (listed.length > 1000 ? 4 * KEY_TICKS : listed.length > 16 ? KEY_TICKS : 10));
  allocate(BYTES.object + listed.length * SLOT);
  return listed;
}

export function allKeysOf(object: object): (string | symbol)[] {
  chargeIndices(object);
  charge(150);
  return chargeListed(ownKeys(object));
}

/** `Object.keys`. */
export function keysOf(object: object): string[] {
  const { hiddenKeys } = current.call;
  if (hiddenKeys > FEW_HIDDEN_KEYS) allKeysOf(object);
  else chargeIndices(object);
  charge(40 + min(hiddenKeys, FEW_HIDDEN_KEYS));
  return chargeListed(keys(object));
}

/** The source of `{ ...source }` or of a rest property. */
export function copyable(source: unknown, excludedKeys = 0): unknown {
  if (source === undefined || source === null) return source;
  const object = toObject(source);
  const listed = keysOf(object);
  const count = listed.length + min(current.call.hiddenKeys, FEW_HIDDEN_KEYS) / 8;
  const copied = current.call.hiddenKeys > FEW_HIDDEN_KEYS ? allKeysOf(object).length : count;
  charge(copied * (SYNTAX_TICKS.newProperty + 4 * excludedKeys));
  allocate(BYTES.object + copied * BYTES.property);
  let highest = 0;
  for (let at = 0; at < listed.length; at++) {
    const index = indexOf(listed[at] as string);
    if (index < 0) break;
    highest = index;
  }
  allocate(min(highest, EAGER_INDICES) * 12);
  return source;
}

/** The subject of `for…in`. */
export function enumerable(subject: unknown): unknown {
  if (subject === undefined || subject === null) return subject;
  const object = toObject(subject);
  keysOf(object);
  // Hidden keys of a prototype are listed too, since they shadow.
  for (
    let link = getPrototypeOf(object);
    link !== null && link !== objectPrototype;
    link = getPrototypeOf(link)
  ) {
    allKeysOf(link);
  }
  return object;
}
