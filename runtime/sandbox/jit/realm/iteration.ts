// Iteration for syntax and for built-ins. The iterators made here go only to the engine, never to module code,
// so their results need not be counted as memory.
import { BYTES, STACK } from '../prices.ts';
import { current } from './call-state.ts';
import { isObject, requireFunction } from './coerce.ts';
import { caught } from './errors.ts';
import { allocate, charge, enter, leave, meter } from './meter.ts';
import { apply, call, construct, isArray, mapGet, NativeMap } from './natives.ts';
import { typedArrayLength, typedArrayName, type Callable, type Dynamic } from './natives.ts';

type Step = IteratorResult<unknown, undefined>;

const ITERATOR: typeof Symbol.iterator = Symbol.iterator;
const CLOSED: Step = { value: undefined, done: true };

/** Filled in when the built-ins are installed. */
export const standard = {
  arrayValues: undefined as unknown,
  typedArrayValues: undefined as unknown,
  /** For a built-in `next`, one that does the same without counting its result. */
  uncounted: new NativeMap<unknown, Callable>(),
};

/** An item may come from a hole, by way of a whole prototype chain. */
function chargeHole(): void {
  if (current.call.hasSlowArrays) charge(50);
}

abstract class Steps {
  abstract next(): Step;

  [ITERATOR](): this {
    return this;
  }
}

class ListSteps extends Steps {
  readonly #list: readonly unknown[];
  #index = 0;

  constructor(list: readonly unknown[]) {
    super();
    this.#list = list;
  }

  next(): Step {
    chargeHole();
    const done = !(this.#index < this.#list.length);
    return { value: done ? undefined : this.#list[this.#index++], done } as Step;
  }
}

/** Its `length` property may be the module's own, and of any type. */
class TypedArraySteps extends Steps {
  readonly #view: Uint8Array;
  readonly #length: number;
  #index = 0;

  constructor(view: Uint8Array) {
    super();
    this.#view = view;
    this.#length = typedArrayLength(view);
  }

  next(): Step {
    const done = this.#index >= this.#length;
    return { value: done ? undefined : this.#view[this.#index++], done } as Step;
  }
}

class ForeignSteps extends Steps {
  readonly #iterator: Dynamic;
  readonly #next: unknown;

  constructor(iterator: unknown) {
    super();
    if (!isObject(iterator)) throw new TypeError('an iterator must be an object');
    const { next } = iterator;
    this.#iterator = iterator;
    this.#next = (typeof next === 'function' && mapGet(standard.uncounted, next)) || next;
  }

  next(): Step {
    charge(20);
    return call(this.#next, this.#iterator) as Step;
  }

  /** The engine swallows what this throws while another error is on its way, so it is paid for here. */
  return(): Step {
    const { stack } = meter;
    try {
      const close = this.#iterator.return;
      return close === undefined || close === null ? CLOSED : (call(close, this.#iterator) as Step);
    } catch (error) {
      throw caught(error, stack);
    }
  }
}

function stepsOf(iterable: unknown, method: unknown): Steps {
  if (method === standard.arrayValues && isArray(iterable)) return new ListSteps(iterable);
  if (method === standard.typedArrayValues && typedArrayName(iterable) !== undefined) {
    return new TypedArraySteps(iterable as Uint8Array);
  }
  if (typeof method !== 'function') throw new TypeError('the value is not iterable');
  charge(30);
  return new ForeignSteps(call(method, iterable));
}

/** The subject of `for…of` or of a flat array pattern. Whoever takes the steps pays for them. */
export function iterate(iterable: unknown): Iterable<unknown> {
  return stepsOf(iterable, (iterable as Dynamic | undefined)?.[ITERATOR]);
}

/** For a built-in that has read `Symbol.iterator` already. */
export function iterateWith(iterable: unknown, method: unknown): Iterable<unknown> {
  return stepsOf(iterable, method);
}

/** For a built-in that is given an iterator. */
export function iterateOn(iterator: unknown): Steps & { return(): Step } {
  return new ForeignSteps(iterator);
}

export function append<Item>(list: Item[], item: Item): void {
  chargeHole();
  allocate(BYTES.slot);
  list[list.length] = item;
}

/** Adds all that is left of an iteration to a list. */
export function drain(steps: Iterable<unknown>, list: unknown[] = []): unknown[] {
  for (const item of steps) append(list, item);
  return list;
}

/** `[...list, ...iterable]`, for a list that has just been made. */
export function collect(list: unknown[], iterable: unknown): unknown[] {
  const method = (iterable as Dynamic | undefined)?.[ITERATOR];
  if (method !== standard.arrayValues || !isArray(iterable)) return drain(stepsOf(iterable, method), list);
  for (let index = 0; index < iterable.length; index++) append(list, iterable[index]);
  return list;
}

/** What follows `...` in the middle of an array literal. */
export function spread(iterable: unknown): Steps {
  return new ListSteps(collect([], iterable));
}

/** Boxes each value, so that the compiler can put a guard before the pattern that takes it apart. */
class BoxedSteps extends Steps {
  readonly #source: Steps & { return?(): Step };
  #beforeRest: number;
  #isDone = false;

  constructor(source: Steps, beforeRest: number) {
    super();
    this.#source = source;
    this.#beforeRest = beforeRest;
  }

  #step(): unknown {
    if (this.#isDone) return undefined;
    const step: unknown = this.#source.next();
    if (!isObject(step)) throw new TypeError('an iterator must give objects');
    if (step.done) this.#isDone = true;
    return this.#isDone ? undefined : step.value;
  }

  #rest(): unknown[] {
    const rest: unknown[] = [];
    allocate(BYTES.object);
    for (let item = this.#step(); !this.#isDone; item = this.#step()) append(rest, item);
    return rest;
  }

  next(): Step {
    charge(20);
    return { value: { value: this.#beforeRest-- === 0 ? this.#rest() : this.#step() }, done: false };
  }

  return(): Step {
    return this.#isDone || this.#source.return === undefined ? CLOSED : this.#source.return();
  }
}

/** The subject of an array pattern with a rest (at `restPosition`, else -1) or with nested patterns. */
export function unpack(iterable: unknown, restPosition: number): Steps {
  return new BoxedSteps(iterate(iterable) as Steps, restPosition);
}

function enterWith(list: readonly unknown[]): number {
  return enter(list.length, list.length * STACK.argument);
}

/** A call with spread arguments, which all go on the stack. */
export function invoke(callee: unknown, self: unknown, list: readonly unknown[]): unknown {
  return leave(enterWith(list), apply(requireFunction(callee), self, list));
}

export function instantiate(callee: unknown, list: readonly unknown[], newTarget = callee): unknown {
  return leave(enterWith(list), construct(callee as Callable, list, newTarget as Callable));
}

/** What follows `super(...`. The arguments stay counted until the constructor returns. */
export function superArguments(list: readonly unknown[]): Steps {
  enterWith(list);
  charge(list.length * 20);
  return new ListSteps(list);
}

/** Counts a rest parameter. */
export function gathered(list: ArrayLike<unknown>): void {
  allocate(BYTES.object + list.length * BYTES.slot);
}

/** An `arguments` object is born with the engine's own unmetered iterator. */
export function ownArguments(list: IArguments): void {
  gathered(list);
  list[ITERATOR] = standard.arrayValues as never;
}

/** The rest parameter of a generator, from an `arguments` that no module code has seen yet. */
export function restOf(list: ArrayLike<unknown>, start: number): unknown[] {
  const rest: unknown[] = [];
  for (let index = start; index < list.length; index++) append(rest, list[index]);
  return rest;
}
