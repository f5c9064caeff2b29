// Integer keys. The engine keeps an object's elements in a list or in a hash table, and copies them all to change from
// one to the other. So an ordinary object is held to a table for good, an array to a list, and what is left is priced.
import { BYTES, HIDDEN_TICKS } from '../prices.ts';
import { current } from './call-state.ts';
import { allocate, charge } from './meter.ts';
import { charCodeAt, defineProperty, hasOwn, isExtensible, max, min, NativeWeakMap } from './natives.ts';
import { weakGet, weakSet, type Dynamic } from './natives.ts';

/** The engine may make room for every index below one that is stored, up to about here. */
export const EAGER_INDICES = 5000;
/** Arrays with more holes than this may become hash tables. */
const FEW_HOLES = 300;
/** An ordinary object whose indices are all below this is left as the engine likes it. */
export const FEW_INDICES = 32;
/** A table that has once held this index never becomes a list again. */
const LAST_INDEX = 2 ** 32 - 2;
/** Storing this far past the end of a list makes it a table. */
const LEAP = 1024;
/** With more places than this for each element, a table does not become a list. */
const SPARSE = 32;
const PLACEHOLDER = { configurable: true };
const { set: trySet } = Reflect;

/** The array index that a key stands for, or -1. */
export function indexOf(key: PropertyKey): number {
  if (typeof key === 'number') return key;
  if (typeof key === 'symbol' || key.length > 10 || !(charCodeAt(key, 0) <= 0x39)) return -1;
  charge(40);
  const index = +key >>> 0;
  return `${index}` === key ? index : -1;
}

/** Undefined unless the object's elements may be a hash table. A table keeps its size when its array gets shorter. */
export function tableSize(object: object): number | undefined {
  const { hashed } = current.call;
  return hashed === undefined ? undefined : weakGet(hashed, object);
}

function noteTable(object: object, size: number): void {
  const known = tableSize(object);
  if (known === undefined) charge(HIDDEN_TICKS.note);
  if (known === undefined || size > known)
    weakSet((current.call.hashed ??= new NativeWeakMap()), object, size);
}

/** For any object but an array or a typed array. Nothing that a module can see changes. */
export function holdToTable(object: object): void {
  charge(60);
  if (tableSize(object) !== undefined) return;
  noteTable(object, 0);
  allocate(8 * BYTES.slot);
  if (!isExtensible(object) || hasOwn(object, LAST_INDEX)) return;
  defineProperty(object, LAST_INDEX, PLACEHOLDER);
  delete (object as Dynamic)[LAST_INDEX];
}

/** For an array that the engine may make a hash table at any time from now on. */
export function mayBeTable(array: unknown[]): unknown[] {
  current.call.hasSlowArrays = true;
  noteTable(array, array.length);
  return array;
}

/** For an array that is, or is about to be, this long with holes in it. */
export function mayHaveHoles(array: unknown[], length: number): void {
  if (length <= FEW_HOLES) return;
  current.call.hasSlowArrays = true;
  const holey = (current.call.holey ??= new NativeWeakMap());
  if (weakGet(holey, array)) return;
  charge(HIDDEN_TICKS.note);
  weakSet(holey, array, true);
}

/** An array pays for its whole length, holes included, so storing below its length is free. */
export function allocateElements(count: number): void {
  allocate(count * BYTES.slot);
}

/** Pays for `array[index] = …`. `isCertain` says that nothing but the array and its prototypes can stop the store. */
export function prepareElement(array: unknown[], index: number, isCertain: boolean): void {
  const { length } = array;
  if (index < length) return;
  allocateElements(index + 1 - length);
  if (index > length) mayHaveHoles(array, index + 1);
  if (!current.call.hasSlowArrays) return;
  const { holey } = current.call;
  if (tableSize(array) === undefined && (holey === undefined || !weakGet(holey, array))) return;
  charge(60);
  // A store past the end may make a table of the list, and a new length never does.
  if (isCertain && isExtensible(array) && !(index in array)) return void trySet(array, 'length', index + 1);
  charge(length * HIDDEN_TICKS.convertedElement);
  mayBeTable(array);
}

/** Pays for `array.length = length`, which is valid. */
export function prepareLength(array: unknown[], length: number): void {
  if (length > array.length) {
    allocateElements(length - array.length);
    mayHaveHoles(array, length);
  } else if (length < array.length && tableSize(array) !== undefined) {
    // The engine goes through the whole table for what to drop.
    noteTable(array, array.length);
    charge((tableSize(array) as number) * HIDDEN_TICKS.tableEntry);
  }
}

/** The indices of an object that the engine is filling by itself, for a literal or a copy. */
export class Filling {
  #count = 0;
  #end = 0;

  add(index: number): void {
    const end = this.#end;
    allocate(max(min(index, EAGER_INDICES) - end, 0) * 12);
    if (index >= end + LEAP && end <= this.#count * SPARSE)
      charge(this.#count * HIDDEN_TICKS.convertedElement + end);
    this.#count++;
    this.#end = max(end, index + 1);
  }
}

export function filling(): Filling {
  return new Filling();
}
