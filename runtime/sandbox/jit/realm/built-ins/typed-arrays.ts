// Typed arrays. A number reaches a float array only through `toElement`, which pins the bits of NaN.
import { requireFunction, toInteger, toPosition } from '../coerce.ts';
import { append, instantiate, standard } from '../iteration.ts';
import { allocate, charge } from '../meter.ts';
import {
  call,
  construct,
  copyInto,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  getterOf,
  max,
} from '../natives.ts';
import {
  typedArrayLength,
  typedArrayName,
  typedArrayPrototype,
  uncurry,
  type Callable,
  type Dynamic,
} from '../natives.ts';
import { toElement } from '../properties.ts';
import { ARRAY_LIKE } from './array-edits.ts';
import { indexWithin, itemsFrom, listIterators } from './arrays.ts';
import { allocateBuffer, isBuffer, toIndex, VIEW_BYTES } from './buffers.ts';
import { readingMethods, ticksToReach, visit, type List, type ListKind } from './elements.ts';
import { mergeSort, requireComparator, sortWith } from './sorting.ts';
import {
  around,
  constant,
  convert,
  each,
  KEEP,
  priced,
  replaceConstructor,
  type Members,
  type Rule,
} from './table.ts';

type View = Uint8Array;
type ViewConstructor = Uint8ArrayConstructor;

const NATIVES = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
} as unknown as Record<string, ViewConstructor>;
const replacements: Record<string, Callable> = {};
let parent: Callable;
const SPECIES = Symbol.species;

const bufferOf = getterOf<ArrayBuffer>(typedArrayPrototype, 'buffer');
const byteOffsetOf = getterOf<number>(typedArrayPrototype, 'byteOffset');
const byteLengthOf = getterOf<number>(typedArrayPrototype, 'byteLength');
const sortNatively = uncurry(Uint8Array.prototype.sort);
const reverseNatively = uncurry(Uint8Array.prototype.reverse);

function nameOf(value: unknown): string {
  const name = typedArrayName(value);
  if (name === undefined) throw new TypeError('expected a typed array');
  return name;
}

const isFloat = (name: string): boolean => name === 'Float32Array' || name === 'Float64Array';
const nativeOf = (view: unknown): ViewConstructor => NATIVES[nameOf(view)] as ViewConstructor;

const TYPED: ListKind = {
  open: (receiver) => (nameOf(receiver), receiver as List),
  lengthOf: typedArrayLength,
};

function copyItems(target: View, source: List, length: number, offset: number): View {
  const name = nameOf(target);
  const sourceName = typedArrayName(source);
  if (sourceName === name) {
    charge(byteLengthOf(source) / 8);
    copyInto(target, source as View, offset);
    return target;
  }
  charge(length * (2 + ticksToReach(source)));
  // Another view may lie over the same bytes.
  const items = sourceName === undefined ? source : copyOf(source as View);
  for (let index = 0; index < length; index++)
    target[offset + index] = toElement(name, items[index]) as number;
  return target;
}

function allocateView(Native: ViewConstructor, length: number, newTarget: unknown = Native): View {
  allocateBuffer(length * Native.BYTES_PER_ELEMENT);
  return newTarget === Native ? new Native(length) : construct(Native, [length], newTarget as Callable);
}

function copyOf(view: View): View {
  const length = typedArrayLength(view);
  return copyItems(allocateView(nativeOf(view), length), view, length, 0);
}

function constructView(Native: ViewConstructor, parameters: unknown[], newTarget: Callable): View {
  const source = parameters[0];
  if (typeof source !== 'function' && (typeof source !== 'object' || source === null)) {
    return allocateView(Native, toIndex(source), newTarget);
  }
  if (typedArrayName(source) === undefined && isBuffer(source)) {
    allocate(VIEW_BYTES);
    return construct(Native, convert(parameters, '-nn'), newTarget);
  }
  const items =
    typedArrayName(source) === undefined ? itemsFrom(source, undefined, undefined) : (source as View);
  const length = typedArrayName(source) === undefined ? items.length : typedArrayLength(items);
  return copyItems(allocateView(Native, length, newTarget), items, length, 0);
}

/** The class that a method's result has, or undefined if that is the built-in one. */
function speciesOf(view: View): unknown {
  const standardClass = replacements[nameOf(view)];
  const { constructor } = view as { constructor: unknown };
  if (constructor === standardClass || constructor === undefined) return undefined;
  const species = (constructor as Dynamic)[SPECIES] ?? standardClass;
  return species === standardClass ? undefined : species;
}

function filled(constructor: unknown, items: List, length: number): View {
  const result = instantiate(constructor, [length]) as View;
  if (typedArrayLength(result) < length) throw new TypeError('the new typed array is too short');
  return copyItems(result, items, length, 0);
}

function like(view: View, items: List, length: number): View {
  const species = speciesOf(view);
  if (species !== undefined) return filled(species, items, length);
  return copyItems(allocateView(nativeOf(view), length), items, length, 0);
}

function part(view: View, length: number, parameters: unknown[], constructor: unknown): View {
  const Native = nativeOf(view);
  const start = toPosition(parameters[0], length, 0);
  const count = max(toPosition(parameters[1], length, length) - start, 0);
  const offset = byteOffsetOf(view) + start * Native.BYTES_PER_ELEMENT;
  allocate(VIEW_BYTES);
  if (constructor === undefined) return new Native(bufferOf(view), offset, count);
  return TYPED.open(instantiate(constructor, [bufferOf(view), offset, count])) as View;
}

function sort(view: View, length: number, comparator: unknown): View {
  const compare = requireComparator(comparator);
  if (compare === undefined && !isFloat(nameOf(view))) {
    charge(length * 60);
    return sortNatively(view);
  }
  const items: number[] = [];
  for (let index = 0; index < length; index++) append(items, view[index] as number);
  const ascending = (later: number, earlier: number): boolean =>
    later < earlier ||
    (later === later && earlier !== earlier) ||
    (later === 0 && earlier === 0 && 1 / later < 1 / earlier);
  return copyItems(
    view,
    compare === undefined ? mergeSort(items, ascending) : sortWith(items, compare),
    length,
    0,
  );
}

function reverse(view: View, length: number): View {
  charge(length * 2);
  if (!isFloat(nameOf(view))) return reverseNatively(view);
  const items: unknown[] = [];
  for (let index = length - 1; index >= 0; index--) append(items, view[index]);
  return copyItems(view, items, length, 0);
}

function method(ticks: number, body: (view: View, length: number, parameters: unknown[]) => unknown): Rule {
  return priced(ticks, function (this: unknown, ...parameters: unknown[]) {
    return body(this as View, typedArrayLength(this), parameters);
  });
}

const METHODS: Members = {
  ...each('buffer byteLength byteOffset length', KEEP),
  [Symbol.toStringTag]: KEEP,
  copyWithin: around(
    40,
    (native) =>
      function (this: unknown, ...parameters: unknown[]) {
        charge(byteLengthOf(this) / 16);
        convert(parameters, 'nnn');
        return call(native, this, parameters[0], parameters[1], parameters[2]);
      },
  ),
  fill: around(
    40,
    (native) =>
      function (this: unknown, value: unknown, from: unknown, to: unknown) {
        const length = typedArrayLength(this);
        const element = toElement(nameOf(this), value);
        const start = toPosition(from, length, 0);
        const end = toPosition(to, length, length);
        charge((max(end - start, 0) * nativeOf(this).BYTES_PER_ELEMENT) / 8);
        return call(native, this, element, start, end);
      },
  ),
  set: method(30, (view, length, parameters) => {
    const offset = toInteger(parameters[1]);
    const source = ARRAY_LIKE.open(parameters[0]);
    const count =
      typedArrayName(source) === undefined ? ARRAY_LIKE.lengthOf(source) : typedArrayLength(source);
    if (offset < 0 || offset + count > length) throw new RangeError('the source does not fit at that offset');
    copyItems(view, source, count, offset);
  }),
  subarray: method(60, (view, length, parameters) => part(view, length, parameters, speciesOf(view))),
  slice: method(60, (view, length, parameters) => {
    const items = part(view, length, parameters, undefined);
    return like(view, items, typedArrayLength(items));
  }),
  map: method(30, (view, length, parameters) => {
    const items: unknown[] = [];
    const name = nameOf(view);
    visit(view, length, requireFunction(parameters[0]), parameters[1], (result) =>
      append(items, toElement(name, result)),
    );
    return like(view, items, length);
  }),
  filter: method(30, (view, length, parameters) => {
    const items: unknown[] = [];
    visit(view, length, requireFunction(parameters[0]), parameters[1], (result, item) => {
      if (result) append(items, item);
    });
    return like(view, items, items.length);
  }),
  reverse: method(30, reverse),
  toReversed: method(30, (view, length) => reverse(copyOf(view), length)),
  sort: method(60, (view, length, parameters) => sort(view, length, parameters[0])),
  toSorted: method(60, (view, length, parameters) => sort(copyOf(view), length, parameters[0])),
  with: method(30, (view, length, parameters) => {
    const index = indexWithin(parameters[0], length);
    const element = toElement(nameOf(view), parameters[1]);
    const result = copyOf(view);
    result[index] = element as number;
    return result;
  }),
};

/** After `installArray`, whose `toString` these share. */
export function installTypedArrayParent(): void {
  const iterators = listIterators(TYPED);
  const values = (iterators.values as Rule)(undefined, 'values').value;
  standard.typedArrayValues = values;
  parent = replaceConstructor(getPrototypeOf(Uint8Array), {
    ticks: 10,
    statics: {
      from: priced(40, function (this: unknown, source: unknown, mapper: unknown, self: unknown) {
        const isCopy = mapper === undefined && typedArrayName(source) !== undefined;
        const items = isCopy ? (source as View) : itemsFrom(source, mapper, self);
        return filled(this, items, isCopy ? typedArrayLength(items) : items.length);
      }),
      of: priced(30, function (this: unknown, ...items: unknown[]) {
        return filled(this, items, items.length);
      }),
      [SPECIES]: KEEP,
    },
    members: {
      ...readingMethods(TYPED),
      ...METHODS,
      ...iterators,
      values: constant(values),
      [Symbol.iterator]: constant(values),
      toString: () => getOwnPropertyDescriptor(getPrototypeOf([]), 'toString') as PropertyDescriptor,
    },
  });
}

/** After `installTypedArrayParent`. */
export function installTypedArray(name: string): Callable {
  const Native = NATIVES[name] as ViewConstructor;
  return (replacements[name] = replaceConstructor(Native, {
    ticks: 60,
    construct: (parameters, newTarget) => constructView(Native, parameters, newTarget),
    parent,
    statics: { BYTES_PER_ELEMENT: KEEP },
    members: { BYTES_PER_ELEMENT: KEEP },
  }));
}
