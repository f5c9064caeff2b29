// What reading, writing and deleting properties cost.
import { BYTES, SYNTAX_TICKS } from '../prices.ts';
import { current } from './call-state.ts';
import { isObject, toBigint, toKey, toNumber } from './coerce.ts';
import { FEW_INDICES, Filling, holdToTable, indexOf, mayBeTable } from './indices.ts';
import { prepareElement, prepareLength } from './indices.ts';
import { allocate, charge } from './meter.ts';
import {
  defineProperty,
  getterOf,
  hasOwn,
  isArray,
  isView,
  typedArrayName,
  type Dynamic,
} from './natives.ts';
import { isBlocked, standIn, unblock } from './overriding.ts';
import { linkPrototype, noteUnusualChain, prepareEdit } from './prototypes.ts';
import { addProperties, field } from './shapes.ts';
import { flatten } from './text.ts';

const descriptionOf = getterOf<string | undefined>(Symbol.prototype, 'description');

/** The base of `base[key]`: reading a character may copy a string. */
export function readable(base: unknown): unknown {
  return typeof base === 'string' ? flatten(base) : base;
}

const storingTo = (base: object, name: string): object =>
  standIn(base, name, (value) => setProperty(base, name, value));

/** The base of `base.name = …`, for a name that means nothing to the engine. */
export function writable(base: unknown, name: string): unknown {
  if (base === undefined || base === null || hasOwn(base, name)) return base;
  if (isObject(base) && isBlocked(base, name)) return storingTo(base, name);
  charge(SYNTAX_TICKS.newProperty);
  allocate(BYTES.property);
  addProperties(1);
  prepareEdit(base);
  return base;
}

/** Pays for `delete base[key]` and returns the key, which has been through `toKey`. */
export function deletedKey(base: unknown, key: PropertyKey): PropertyKey {
  if (!isObject(base)) {
    readable(base);
  } else {
    prepareEdit(base);
    if (isView(base) || indexOf(key) < 0) return key;
    if (isArray(base)) mayBeTable(base);
    else holdToTable(base);
  }
  return key;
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

function prepareUnusualStore(base: unknown, key: PropertyKey, value: unknown, isCertain: boolean): unknown {
  if (!isObject(base)) return value;
  const index = indexOf(key);
  if (isArray(base)) {
    if (index >= 0) {
      prepareElement(base, index, isCertain);
      return value;
    }
    if (key === 'length') {
      const length = toNumber(value);
      charge(60);
      if (length >>> 0 === length) prepareLength(base, length);
      return length;
    }
  } else if (isView(base)) {
    const name = typedArrayName(base);
    if (name !== undefined && isNumericKey(key)) return toElement(name, value);
  } else if (key === 'prototype' && typeof base === 'function') {
    linkPrototype(value);
  }
  charge(15);
  const stored = index < 0 ? field(value, key) : value;
  if (hasOwn(base, key)) return stored;
  charge(SYNTAX_TICKS.newProperty);
  allocate(BYTES.keyedProperty);
  if (typeof key === 'symbol') current.call.hiddenKeys++;
  if (prepareEdit(base) && index >= 0) noteUnusualChain();
  if (index < 0) addProperties(1);
  else if (index >= FEW_INDICES) holdToTable(base);
  else allocate(index * 12);
  if (index < 0 && isCertain && isBlocked(base, key)) unblock(base, key, stored);
  return stored;
}

/**
 * Pays for `base[key] = value` and returns what to store. The key has been through `toKey`. `isCertain` is false if the
 * store starts from another object, or is a definition that may be invalid.
 */
export function prepareStore(base: unknown, key: PropertyKey, value: unknown, isCertain = true): unknown {
  if (typeof key === 'number') {
    // A DataView passes too, but none can take new properties.
    if (isView(base) ? typeof value === 'number' && value === value : isArray(base) && key < base.length) {
      return value;
    }
  }
  return prepareUnusualStore(base, key, value, isCertain);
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
  if (hasOwn(object, key)) prepareEdit(object);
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

/** Of a symbol, from which the engine makes the name of a function. A string has paid for its length as a key. */
export function nameLength(key: PropertyKey): number {
  return typeof key === 'symbol' ? (descriptionOf(key)?.length ?? 0) : 0;
}

/** A computed key in an object literal or a class. `object` is given if the literal may get many indices. */
export function definedKey(value: unknown, object?: Filling): PropertyKey {
  const key = toKey(value);
  if (typeof key === 'symbol') {
    current.call.hiddenKeys++;
    allocate(2 * nameLength(key));
    charge(nameLength(key) / 4);
  }
  const index = indexOf(key);
  if (index >= 0) (object ?? new Filling()).add(index);
  return key;
}

/** The same for a getter or a setter. */
export function accessorKey(value: unknown, object?: Filling): PropertyKey {
  const key = definedKey(value, object);
  if (indexOf(key) >= 0) noteUnusualChain();
  return key;
}
