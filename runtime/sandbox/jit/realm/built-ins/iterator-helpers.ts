// Iterator and its helpers. The engine's own would loop over a `next` that costs nothing, such as a built-in getter,
// and its versions differ on a helper that is entered while it closes.
import { BYTES } from '../../prices.ts';
import { requireFunction, requireObject, toNumber } from '../coerce.ts';
import { caught } from '../errors.ts';
import { drain, iterateOn, iterateWith } from '../iteration.ts';
import { allocate, meter } from '../meter.ts';
import { construct, getPrototypeOf, setPrototypeOf, trunc, uncurry, type Callable } from '../natives.ts';
import { readable } from '../properties.ts';
import {
  around,
  constant,
  each,
  install,
  overridable,
  priced,
  replaceConstructor,
  stepping,
  type Members,
  type Rule,
} from './table.ts';

declare const Iterator: {
  readonly prototype: object;
  readonly name: string;
  readonly length: number;
  from(source: object): object;
};

/** It charges for each step. */
type Source = ReturnType<typeof iterateOn>;
type Items = Generator<unknown, void>;

const ITERATOR = Symbol.iterator;
const NativeIterator = Iterator;
const generatorPrototype = getPrototypeOf(function* () {}).prototype as Items;
const resume = uncurry(generatorPrototype.next);
const finish = uncurry(generatorPrototype.return);

class Helper {
  readonly #items: Items;
  /** Until the generator has started, it cannot close its source. */
  #unstarted: Source | undefined;

  constructor(items: Items, source: Source) {
    this.#items = items;
    this.#unstarted = source;
  }

  next(): unknown {
    this.#unstarted = undefined;
    return resume(this.#items);
  }

  return(): unknown {
    const source = this.#unstarted;
    this.#unstarted = undefined;
    const result = finish(this.#items, undefined);
    if (source !== undefined) requireObject(source.return());
    return result;
  }
}

function toCount(value: unknown): number {
  const count = trunc(toNumber(value));
  if (!(count >= 0)) throw new RangeError('a count must be a number that is not negative');
  return count;
}

/** The first error is the one that is thrown, whatever closing does. */
function closeAfter(error: unknown, iterator: object): never {
  const { stack } = meter;
  try {
    iterateOn(iterator).return();
  } catch (second) {
    caught(second, stack);
  }
  throw error;
}

function eager<Argument>(
  convert: (value: unknown) => Argument,
  body: (source: Source, argument: Argument, rest: unknown[]) => unknown,
): Rule {
  return priced(60, function (this: unknown, given: unknown, ...rest: unknown[]) {
    const iterator = requireObject(this);
    const { stack } = meter;
    let argument: Argument;
    try {
      argument = convert(given);
    } catch (error) {
      closeAfter(caught(error, stack), iterator);
    }
    return body(iterateOn(iterator), argument, rest);
  });
}

function lazy<Argument>(
  convert: (value: unknown) => Argument,
  generate: (source: Source, argument: Argument) => Items,
): Rule {
  return eager(convert, (source, argument) => {
    allocate(6 * BYTES.object);
    return new Helper(generate(source, argument), source);
  });
}

/** Stops at the first item for which the callback's answer is `wanted`. */
function searching(wanted: boolean | undefined, found: (item: unknown) => unknown, missing: unknown): Rule {
  return eager(requireFunction, (source, test) => {
    let index = 0;
    for (const item of source) if (!!test(item, index++) === wanted) return found(item);
    return missing;
  });
}

function flattenable(value: unknown): Iterable<unknown> {
  const method = requireObject(value)[ITERATOR];
  return method === undefined || method === null ? iterateOn(value) : iterateWith(value, method);
}

const HELPERS: Members = {
  map: lazy(requireFunction, function* (source, change) {
    let index = 0;
    for (const item of source) yield change(item, index++);
  }),
  filter: lazy(requireFunction, function* (source, test) {
    let index = 0;
    for (const item of source) if (test(item, index++)) yield item;
  }),
  flatMap: lazy(requireFunction, function* (source, change) {
    let index = 0;
    for (const item of source) for (const inner of flattenable(change(item, index++))) yield inner;
  }),
  take: lazy(toCount, function* (source, count) {
    let left = count;
    if (left === 0) return void requireObject(source.return());
    for (const item of source) {
      yield item;
      if (--left === 0) return;
    }
  }),
  drop: lazy(toCount, function* (source, count) {
    for (let left = count; left > 0; left--) if (requireObject(source.next()).done) return;
    for (const item of source) yield item;
  }),
  forEach: searching(undefined, () => undefined, undefined),
  some: searching(true, () => true, false),
  every: searching(false, () => false, true),
  find: searching(true, (item) => item, undefined),
  reduce: eager(requireFunction, (source, combine, rest) => {
    let total = rest[0];
    let index = 0;
    for (const item of source) {
      total = index === 0 && rest.length === 0 ? item : combine(total, item, index);
      index++;
    }
    if (index + rest.length === 0)
      throw new TypeError('cannot reduce an empty iterator without an initial value');
    return total;
  }),
  toArray: priced(30, function (this: unknown) {
    return drain(iterateOn(this));
  }),
};

export function installIterator(): Callable {
  install(getPrototypeOf(Iterator.from({ next: (): object => ({}) })), each('next return', stepping(30)));
  setPrototypeOf(Helper.prototype, Iterator.prototype);
  install(Helper.prototype, {
    ...each('next return', stepping(40)),
    [Symbol.toStringTag]: constant('Iterator Helper'),
  });
  return replaceConstructor(Iterator, {
    ticks: 30,
    construct: (_parameters, newTarget) => construct(NativeIterator as unknown as Callable, [], newTarget),
    isOverridable: true,
    statics: {
      from: around(
        100,
        (native) => (value: unknown) => (allocate(2 * BYTES.object), native(readable(value))),
      ),
    },
    members: {
      ...HELPERS,
      [ITERATOR]: overridable(priced(5)),
      [Symbol.toStringTag]: overridable(constant('Iterator')),
    },
  });
}
