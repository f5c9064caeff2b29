// Functions and generators.
import { BYTES, STACK } from '../../prices.ts';
import { current } from '../call-state.ts';
import { constructed } from '../classes.ts';
import { isObject, requireFunction, toInteger } from '../coerce.ts';
import { caught } from '../errors.ts';
import { instantiate, invoke } from '../iteration.ts';
import { allocate, enter, meter } from '../meter.ts';
import { call, defineProperty, getPrototypeOf, max, push, type Callable } from '../natives.ts';
import { setProperty } from '../properties.ts';
import { concat } from '../text.ts';
import { largeFrame } from '../unwinding.ts';
import { listFrom } from './objects.ts';
import { each, install, KEEP, overridable, priced, replaceConstructor, stepping } from './table.ts';

const CODE_FROM_TEXT = {
  ticks: 10,
  call: refuseCode,
  construct: refuseCode,
  isOverridable: true,
};

function refuseCode(): never {
  throw new TypeError('a module cannot make code from text');
}

/** An ordinary function that counts its frame: the engine's bound functions nest without running any code. */
function bind(this: unknown, self: unknown, ...first: unknown[]): Callable {
  const callee = requireFunction(this);
  allocate(2 * BYTES.constructible + first.length * BYTES.slot);
  function bound(...rest: unknown[]): unknown {
    const before = enter(15 + 2 * (first.length + rest.length), STACK.frame + rest.length * STACK.argument);
    const all: unknown[] = first.length === 0 ? rest : [];
    if (first.length > 0) {
      for (let index = 0; index < first.length; index++) push(all, first[index]);
      for (let index = 0; index < rest.length; index++) push(all, rest[index]);
    }
    const newTarget: unknown = new.target;
    if (newTarget !== undefined) allocate(2 * BYTES.object);
    const result =
      newTarget === undefined
        ? invoke(callee, self, all)
        : instantiate(callee, all, newTarget === bound ? callee : newTarget);
    meter.stack = before;
    return constructed(result, newTarget);
  }
  const { length, name, prototype } = callee as { length: unknown; name: unknown; prototype?: unknown };
  // So that `instanceof` gives what it gives for the callee.
  if (isObject(prototype)) setProperty(bound, 'prototype', prototype);
  defineProperty(bound, 'length', {
    value: typeof length === 'number' ? max(toInteger(length) - first.length, 0) : 0,
  });
  return defineProperty(bound, 'name', { value: concat('bound ', typeof name === 'string' ? name : '') });
}

export function installFunction(): Callable {
  return replaceConstructor(Function, {
    ...CODE_FROM_TEXT,
    members: {
      ...each('length name', KEEP),
      apply: overridable(
        priced(15, function (this: unknown, self: unknown, list: unknown) {
          return invoke(this, self, list === undefined || list === null ? [] : listFrom(list));
        }),
      ),
      bind: overridable(priced(800, bind)),
      call: overridable(priced(8)),
      toString: overridable(
        priced(10, function (this: unknown) {
          requireFunction(this);
          return 'function () { [native code] }';
        }),
      ),
      // It cannot be replaced. It walks a prototype chain, as `instanceof` does.
      [Symbol.hasInstance]: KEEP,
    },
  });
}

/** A generator's frame goes back on the stack at each step, past the code that counts frames. */
function resuming(native: Callable): Callable {
  return function (this: unknown, value: unknown): unknown {
    const outer = meter.resumedAt;
    const bytes = current.generatorFrameBytes;
    const before = enter(32 + ((bytes - STACK.frame) >> 2), bytes);
    if (current.generatorUnwindTicks > 0) largeFrame(current.generatorUnwindTicks);
    meter.resumedAt = meter.stack;
    try {
      return call(native, this, value);
    } catch (error) {
      throw caught(error, before);
    } finally {
      meter.resumedAt = outer;
      meter.stack = before;
    }
  };
}

/** The prototypes that only syntax leads to. */
export function installGenerators(functionConstructor: Callable): void {
  const generatorFunction = getPrototypeOf(function* () {});
  replaceConstructor(generatorFunction.constructor, {
    ...CODE_FROM_TEXT,
    parent: functionConstructor,
    members: { prototype: KEEP, [Symbol.toStringTag]: KEEP },
  });
  install(generatorFunction.prototype, {
    constructor: KEEP,
    ...each('next return throw', stepping(40, resuming)),
    [Symbol.toStringTag]: KEEP,
  });
  // The compiler leaves no async function. Should one ever get through, it finds no way to make code.
  const asyncGeneratorFunction = getPrototypeOf(async function* () {});
  install(getPrototypeOf(install(asyncGeneratorFunction.prototype, {})), {});
  install(asyncGeneratorFunction, {});
  install(
    getPrototypeOf(async () => {}),
    {},
  );
}
