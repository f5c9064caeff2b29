import { BYTES } from '../../prices.ts';
import { current } from '../call-state.ts';
import { requireFunction, toInteger, toObject, toPosition } from '../coerce.ts';
import { allocateElements, mayHaveHoles } from '../indices.ts';
import { append, instantiate, iterateWith, standard } from '../iteration.ts';
import { allocate, charge, enter, leave } from '../meter.ts';
import { call, construct, hasOwn, isArray, type Callable, type Dynamic } from '../natives.ts';
import { appendHole, arrays, copyRange, fillConstructed, ofSpecies } from './array-copies.ts';
import { ARRAY_LIKE, editing, EDITING_METHODS, readSplice, sorted } from './array-edits.ts';
import { readingMethods, ticksToReach, visit, type List } from './elements.ts';
import { iteratorFactory, type Cursor } from './iterators.ts';
import { pairOf } from './objects.ts';
import { constant, KEEP, overridable, priced, replaceConstructor, type Members, type Rule } from './table.ts';

const NativeArray = Array as unknown as Callable;
const ITERATOR = Symbol.iterator;
const SPREADABLE = Symbol.isConcatSpreadable;

function constructArray(parameters: unknown[], newTarget: Callable): unknown {
  const length = parameters[0];
  const isSized = parameters.length === 1 && typeof length === 'number';
  if (isSized && length >>> 0 !== length) throw new RangeError('invalid array length');
  allocate(BYTES.object);
  allocateElements(isSized ? length : parameters.length);
  if (newTarget !== NativeArray) current.call.hasSlowArrays = true;
  const array = construct(NativeArray, parameters, newTarget) as unknown[];
  if (isSized) mayHaveHoles(array, length);
  return array;
}

/** The items of an iterable or array-like, as `Array.from` takes them. */
export function itemsFrom(source: unknown, mapper: unknown, self: unknown): unknown[] {
  const map = mapper === undefined ? undefined : requireFunction(mapper);
  const items: unknown[] = [];
  const add = (item: unknown): void =>
    append(items, map === undefined ? item : call(map, self, item, items.length));
  const method = (source as Dynamic)[ITERATOR];
  if (method !== undefined && method !== null) {
    for (const item of iterateWith(source, method)) add(item);
  } else {
    const list = toObject(source);
    for (let index = 0, length = ARRAY_LIKE.lengthOf(list); index < length; index++) {
      charge(ticksToReach(list));
      add(list[index]);
    }
  }
  return items;
}

function asInstance(constructor: unknown, items: unknown[]): object {
  allocate(BYTES.object);
  const isSubclass =
    constructor !== arrays.constructor &&
    typeof constructor === 'function' &&
    hasOwn(constructor, 'prototype');
  return isSubclass ? fillConstructed(instantiate(constructor, []) as object, items) : items;
}

function flattenInto(result: unknown[], list: List, length: number, depth: number): unknown[] {
  const before = enter(10);
  for (let index = 0; index < length; index++) {
    charge(ticksToReach(list));
    const item = list[index];
    if (depth > 0 && isArray(item)) flattenInto(result, item, item.length, depth - 1);
    else if (item !== undefined || index in list) append(result, item);
  }
  return leave(before, result);
}

function concatenate(this: unknown, ...parts: unknown[]): object {
  const first = toObject(this);
  const result: unknown[] = [];
  for (let index = -1; index < parts.length; index++) {
    const part = index < 0 ? first : parts[index];
    const isSpread =
      typeof part === 'object' && part !== null && ((part as Dynamic)[SPREADABLE] ?? isArray(part));
    charge(15);
    if (isSpread) copyRange(result, part as List, 0, ARRAY_LIKE.lengthOf(part as List));
    else append(result, part);
  }
  return ofSpecies(first, result);
}

function generated(list: List, length: number, itemAt: (index: number) => unknown): unknown[] {
  const result: unknown[] = [];
  allocate(BYTES.object);
  charge(length * ticksToReach(list));
  for (let index = 0; index < length; index++) append(result, itemAt(index));
  return result;
}

export function indexWithin(given: unknown, length: number): number {
  const relative = toInteger(given);
  const index = relative < 0 ? length + relative : relative;
  if (index < 0 || index >= length) throw new RangeError('the index is out of range');
  return index;
}

const COPYING_METHODS: Members = {
  concat: priced(20, concatenate),
  slice: editing(20, (list, length, parameters) => {
    const start = toPosition(parameters[0], length, 0);
    return ofSpecies(list, copyRange([], list, start, toPosition(parameters[1], length, length)));
  }),
  map: editing(20, (list, length, parameters) => {
    const items: unknown[] = [];
    visit(list, length, requireFunction(parameters[0]), parameters[1], (result, _item, index) => {
      while (items.length < index) appendHole(items);
      append(items, result);
    });
    while (items.length < length) appendHole(items);
    return ofSpecies(list, items);
  }),
  filter: editing(20, (list, length, parameters) => {
    const items: unknown[] = [];
    visit(list, length, requireFunction(parameters[0]), parameters[1], (result, item) => {
      if (result) append(items, item);
    });
    return ofSpecies(list, items);
  }),
  flat: editing(20, (list, length, parameters) =>
    ofSpecies(
      list,
      flattenInto([], list, length, parameters[0] === undefined ? 1 : toInteger(parameters[0])),
    ),
  ),
  flatMap: editing(20, (list, length, parameters) => {
    const items: unknown[] = [];
    visit(
      list,
      length,
      requireFunction(parameters[0]),
      parameters[1],
      (result) => void flattenInto(items, [result], 1, 1),
    );
    return ofSpecies(list, items);
  }),
  toReversed: editing(20, (list, length) => generated(list, length, (index) => list[length - 1 - index])),
  toSorted: editing(40, (list, length, parameters) => sorted(list, length, parameters[0], false)),
  toSpliced: editing(30, (list, length, parameters) => {
    const { start, count, items } = readSplice(length, parameters);
    return generated(list, length - count + items.length, (index) => {
      if (index < start) return list[index];
      return index < start + items.length ? items[index - start] : list[index + count - items.length];
    });
  }),
  with: editing(20, (list, length, parameters) => {
    const changed = indexWithin(parameters[0], length);
    return generated(list, length, (index) => (index === changed ? parameters[1] : list[index]));
  }),
};

const arrayIterators = iteratorFactory('Array Iterator');

/** `keys`, `values` and `entries`, for arrays and typed arrays. */
export function listIterators(kind: typeof ARRAY_LIKE): Members {
  const over = (itemAt: (list: List, index: number) => unknown): Rule =>
    priced(20, function (this: unknown) {
      const list = kind.open(this);
      let index = 0;
      const cursor: Cursor = (end) => (index < kind.lengthOf(list) ? itemAt(list, index++) : end);
      return arrayIterators.make(cursor);
    });
  return {
    keys: over((_list, index) => index),
    values: over((list, index) => list[index]),
    entries: over((list, index) => pairOf(index, list[index])),
  };
}

export function installArray(): Callable {
  const iterators = listIterators(ARRAY_LIKE);
  const values = (iterators.values as Rule)(undefined, 'values').value;
  standard.arrayValues = values;
  arrays.constructor = replaceConstructor(Array, {
    ticks: 30,
    construct: constructArray,
    call: (parameters) => constructArray(parameters, NativeArray),
    isOverridable: true,
    statics: {
      from: priced(40, function (this: unknown, source: unknown, mapper: unknown, self: unknown) {
        return asInstance(this, itemsFrom(source, mapper, self));
      }),
      isArray: priced(2),
      of: priced(20, function (this: unknown, ...items: unknown[]) {
        allocateElements(items.length);
        return asInstance(this, items);
      }),
      [Symbol.species]: KEEP,
    },
    members: {
      length: KEEP,
      ...readingMethods(ARRAY_LIKE),
      ...EDITING_METHODS,
      ...COPYING_METHODS,
      ...iterators,
      values: constant(values),
      [ITERATOR]: constant(values),
      toString: overridable(
        priced(15, function (this: unknown) {
          const list = toObject(this);
          const { join } = list;
          return typeof join === 'function' ? call(join, list) : '[object Array]';
        }),
      ),
    },
  });
  return arrays.constructor as Callable;
}
