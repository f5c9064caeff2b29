// The methods that change an array, or any object with a length.
import { BYTES, STACK } from '../../prices.ts';
import { current } from '../call-state.ts';
import { toInteger, toLength, toObject, toPosition } from '../coerce.ts';
import { allocateElements } from '../indices.ts';
import { append } from '../iteration.ts';
import { allocate, charge, enter, leave } from '../meter.ts';
import { apply, call, isArray, max, min, push as pushNatively } from '../natives.ts';
import { deletedKey, setProperty } from '../properties.ts';
import { copyRange, ofSpecies } from './array-copies.ts';
import { ELEMENT_TICKS, ticksToReach, type List, type ListKind } from './elements.ts';
import { requireComparator, sortByText, sortWith } from './sorting.ts';
import { around, priced, selfCharging, type Members, type Rule } from './table.ts';

export const ARRAY_LIKE: ListKind = {
  open: toObject,
  lengthOf: (list) => (isArray(list) ? list.length : toLength((list as { length?: unknown }).length)),
};

function store(list: List, index: number, value: unknown): void {
  charge(ELEMENT_TICKS);
  setProperty(list, index, value);
}

function remove(list: List, index: number): void {
  charge(150);
  delete list[deletedKey(list, index) as number];
}

function move(list: List, from: number, to: number): void {
  const item = list[from];
  if (item !== undefined || from in list) store(list, to, item);
  else remove(list, to);
}

function moveRange(list: List, from: number, to: number, count: number): void {
  if (to < from) for (let offset = 0; offset < count; offset++) move(list, from + offset, to + offset);
  else if (to > from)
    for (let offset = count - 1; offset >= 0; offset--) move(list, from + offset, to + offset);
}

/** Puts `items` in the place of `count` elements at `start`. Returns the new length. */
function replaceRange(list: List, length: number, start: number, count: number, items: unknown[]): number {
  const newLength = length - count + items.length;
  if (newLength > 2 ** 53 - 1) throw new TypeError('the array would be too long');
  // Growing one element at a time leaves no holes.
  if (isArray(list)) for (let index = length; index < newLength; index++) store(list, index, undefined);
  moveRange(list, start + count, start + items.length, length - start - count);
  if (!isArray(list)) for (let index = length; index > newLength; index--) remove(list, index - 1);
  for (let index = 0; index < items.length; index++) store(list, start + index, items[index]);
  setProperty(list, 'length', newLength);
  return newLength;
}

export function editing(
  ticks: number,
  body: (list: List, length: number, parameters: unknown[]) => unknown,
): Rule {
  return priced(ticks, function (this: unknown, ...parameters: unknown[]) {
    const list = toObject(this);
    return body(list, ARRAY_LIKE.lengthOf(list), parameters);
  });
}

function isFastArray(value: unknown): value is unknown[] {
  return isArray(value) && !current.call.hasSlowArrays;
}

function takeOne(list: List, isLast: boolean): unknown {
  const length = ARRAY_LIKE.lengthOf(list);
  const index = isLast ? max(length - 1, 0) : 0;
  const item = length === 0 ? undefined : list[index];
  replaceRange(list, length, index, min(length, 1), []);
  return item;
}

/** How many elements a splice removes, and what it inserts. */
export function readSplice(
  length: number,
  parameters: unknown[],
): { start: number; count: number; items: unknown[] } {
  const start = toPosition(parameters[0], length, 0);
  const asked = parameters.length === 0 ? 0 : parameters.length === 1 ? length : toInteger(parameters[1]);
  const items: unknown[] = [];
  for (let index = 2; index < parameters.length; index++) append(items, parameters[index]);
  return { start, count: min(max(asked, 0), length - start), items };
}

/** The elements in order, then those that are undefined. Holes are left out if `skipsHoles`. */
export function sorted(list: List, length: number, comparator: unknown, skipsHoles: boolean): unknown[] {
  const compare = requireComparator(comparator);
  const items: unknown[] = [];
  let undefinedCount = 0;
  for (let index = 0; index < length; index++) {
    charge(ticksToReach(list));
    const item = list[index];
    if (item !== undefined) {
      allocate(BYTES.slot);
      items[items.length] = item;
    } else if (!skipsHoles || index in list) undefinedCount++;
  }
  const result = compare === undefined ? sortByText(items) : sortWith(items, compare);
  for (; undefinedCount > 0; undefinedCount--) append(result, undefined);
  return result;
}

function pushGenerally(receiver: unknown, items: unknown[]): number {
  const before = enter(10 + items.length, STACK.frame + items.length * STACK.argument);
  const list = toObject(receiver);
  const length = ARRAY_LIKE.lengthOf(list);
  for (let index = 0; index < items.length; index++) store(list, length + index, items[index]);
  setProperty(list, 'length', length + items.length);
  return leave(before, length + items.length);
}

const hot = {
  push(this: unknown, ...items: unknown[]): number {
    if (items.length !== 1 || !isFastArray(this)) return pushGenerally(this, items);
    allocate(BYTES.slot);
    return pushNatively(this, items[0]);
  },
};

export const EDITING_METHODS: Members = {
  push: selfCharging(hot.push),
  pop: around(
    15,
    (native) =>
      function (this: unknown) {
        return isFastArray(this) ? call(native, this) : takeOne(toObject(this), true);
      },
  ),
  shift: around(
    30,
    (native) =>
      function (this: unknown) {
        if (!isFastArray(this)) return takeOne(toObject(this), false);
        charge(this.length / 2);
        return call(native, this);
      },
  ),
  unshift: around(
    40,
    (native) =>
      function (this: unknown, ...items: unknown[]) {
        if (!isFastArray(this)) {
          const list = toObject(this);
          return replaceRange(list, ARRAY_LIKE.lengthOf(list), 0, 0, items);
        }
        charge(this.length / 2);
        allocateElements(items.length);
        return apply(native, this, items);
      },
  ),
  splice: editing(40, (list, length, parameters) => {
    const { start, count, items } = readSplice(length, parameters);
    const removed = ofSpecies(list, copyRange([], list, start, start + count));
    replaceRange(list, length, start, count, items);
    return removed;
  }),
  fill: editing(15, (list, length, parameters) => {
    const start = toPosition(parameters[1], length, 0);
    const end = toPosition(parameters[2], length, length);
    for (let index = start; index < end; index++) store(list, index, parameters[0]);
    return list;
  }),
  copyWithin: editing(20, (list, length, parameters) => {
    const to = toPosition(parameters[0], length, 0);
    const from = toPosition(parameters[1], length, 0);
    moveRange(list, from, to, min(toPosition(parameters[2], length, length) - from, length - to));
    return list;
  }),
  reverse: editing(15, (list, length) => {
    for (let low = 0, high = length - 1; low < high; low++, high--) {
      const item = list[low];
      const isPresent = item !== undefined || low in list;
      move(list, high, low);
      if (isPresent) store(list, high, item);
      else remove(list, high);
    }
    return list;
  }),
  sort: editing(40, (list, length, parameters) => {
    const items = sorted(list, length, parameters[0], true);
    if (isFastArray(list) && list.length >= items.length) {
      charge(items.length * ELEMENT_TICKS);
      for (let index = 0; index < items.length; index++) list[index] = items[index];
    } else for (let index = 0; index < items.length; index++) store(list, index, items[index]);
    for (let index = items.length; index < length; index++) remove(list, index);
    return list;
  }),
};
