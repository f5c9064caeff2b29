// How the files in this folder say what a module gets. Each lists the members of some built-in objects with
// their prices in ticks; `install` deletes every member that is not listed.
import { BYTES, STACK } from '../../prices.ts';
import { noteBox } from '../boxes.ts';
import { constructed } from '../classes.ts';
import { isObject, toNumber, toText } from '../coerce.ts';
import { standard } from '../iteration.ts';
import { allocate, enter, leave } from '../meter.ts';
import { apply, call, defineProperty, getOwnPropertyDescriptor, hasOwn } from '../natives.ts';
import { mapSet, ownKeys, push, setPrototypeOf, type Callable, type Dynamic } from '../natives.ts';
import { createProperty } from '../properties.ts';

type Body = (this: never, ...parameters: never[]) => unknown;

/** Makes a member's descriptor from the one that it replaces. */
export type Rule = (original: PropertyDescriptor | undefined, key: PropertyKey) => PropertyDescriptor;
export type Members = Record<PropertyKey, Rule>;

const { split } = String.prototype;
const FRAME = STACK.frame;
const ARGUMENT = STACK.argument;

/** The objects that tables have described, and that are still to be frozen. */
export const holders: object[] = [];
/** The same for the functions that `meterFunction` has made. Nothing adds to one. */
export const methods: object[] = [];
/** Values that only a getter leads to, which must be frozen with the rest. */
export const overridden: unknown[] = [];

function named<Target extends object>(target: Target, key: PropertyKey, length: number): Target {
  defineProperty(target, 'length', { value: length });
  return defineProperty(target, 'name', { value: typeof key === 'symbol' ? `[${key.description}]` : key });
}

/**
 * Counts a frame and charges `ticks`. The body charges for whatever grows with its input. A realm makes hundreds, and a
 * literal names each in half the time that `named` takes.
 */
function meterFunction(ticks: number, body: Body, key: PropertyKey = 'method', length = 0): Callable {
  const method = {
    __proto__: null,
    [key](this: unknown, ...parameters: unknown[]): unknown {
      const before = enter(ticks + parameters.length, FRAME + parameters.length * ARGUMENT);
      return leave(before, apply(body, this, parameters));
    },
  }[key as string] as Callable;
  if (length > 0) defineProperty(method, 'length', { value: length });
  push(methods, method);
  return method;
}

/** A member whose replacement is made from the engine's own. */
export function around(ticks: number, makeBody: (native: Callable) => Body): Rule {
  return (original, key) => {
    const native = original?.value as Callable | undefined;
    const body = makeBody(native as Callable);
    const value = meterFunction(ticks, body, key, (native ?? body).length);
    return { value, writable: true, configurable: true };
  };
}

/** Without a body, the engine's own method, which must convert no argument and take constant time. */
export function priced(ticks: number, body?: Body): Rule {
  return around(ticks, (native) => body ?? native);
}

/** The engine's own method, on arguments converted first: `n` to a number, `s` to a string, `-` not at all. */
export function converting(ticks: number, signature: string, bytes = 0): Rule {
  return around(
    ticks,
    (native) =>
      function (this: unknown, ...parameters: unknown[]) {
        if (bytes > 0) allocate(bytes);
        return apply(native, this, convert(parameters, signature));
      },
  );
}

export function convert(parameters: unknown[], signature: string): unknown[] {
  for (let index = 0; index < parameters.length && index < signature.length; index++) {
    const value = parameters[index];
    if (value === undefined || signature[index] === '-') continue;
    parameters[index] = signature[index] === 'n' ? toNumber(value) : toText(value);
  }
  return parameters;
}

/** For the hottest methods: one that charges for itself, and calls out only through a counted frame. */
export function selfCharging(method: Body): Rule {
  return (original, key) => {
    const { length } = (original?.value ?? method) as Callable;
    return { value: named(method, key, length), writable: true, configurable: true };
  };
}

export function accessor(ticks: number, get: Body, set?: Body): Rule {
  return () => ({
    get: meterFunction(ticks, get),
    set: set && meterFunction(ticks, set),
    configurable: true,
  });
}

/** A constant, another listed object, or a getter that is no more work than the property read that was paid for. */
export const KEEP: Rule = (original, key) => {
  if (original === undefined) throw new Error(`the engine has no ${String(key)}`);
  return original;
};

export function constant(value: unknown): Rule {
  return () => ({ value, writable: true, configurable: true });
}

/** One rule for several names, given with spaces between them. */
export function each(names: string, rule: Rule): Members {
  const members: Members = {};
  const list = call(split, names, ' ') as string[];
  for (let index = 0; index < list.length; index++) members[list[index] as string] = rule;
  return members;
}

/** The `next` of a built-in iterator. Its result is memory only when module code gets hold of it. */
export function stepping(ticks: number, makeBody: (native: Callable) => Body = (native) => native): Rule {
  return (original, key) => {
    const body = makeBody(original?.value);
    const descriptor = priced(ticks, function (this: unknown, value: unknown) {
      allocate(BYTES.object + BYTES.slot);
      return call(body, this, value);
    })(original, key);
    mapSet(standard.uncounted, descriptor.value, meterFunction(ticks, body));
    return descriptor;
  };
}

/**
 * A frozen property stops assignment on every object that inherits it, so `error.name = …` would throw.
 * This makes it an accessor whose setter gives the object a property of its own.
 */
export function overridable(rule: Rule): Rule {
  return (original, key) => {
    const { value } = rule(original, key);
    push(overridden, value);
    const set = meterFunction(30, function (this: unknown, given: unknown) {
      if (!isObject(this)) throw new TypeError('cannot set a property of a primitive value');
      createProperty(this, key, given);
    });
    return { get: { get: () => value }.get, set, configurable: true };
  };
}

/** Gives `holder` the listed members, made from those of `native`. */
export function applyRules(holder: object, native: object, members: Members): void {
  const listed = ownKeys(members);
  for (let index = 0; index < listed.length; index++) {
    const key = listed[index] as string;
    defineProperty(holder, key, (members[key] as Rule)(getOwnPropertyDescriptor(native, key), key));
  }
}

export function deleteUnlisted(holder: object, members: Members): void {
  const present = ownKeys(holder);
  for (let index = 0; index < present.length; index++) {
    const key = present[index] as string;
    if (!hasOwn(members, key)) delete (holder as Dynamic)[key];
  }
}

export function defineMembers(holder: object, native: object, members: Members): object {
  applyRules(holder, native, members);
  push(holders, holder);
  return holder;
}

export function install(holder: object, members: Members): object {
  deleteUnlisted(holder, members);
  return defineMembers(holder, holder, members);
}

export interface ConstructorTable {
  readonly ticks: number;
  /** What `new` does. `newTarget` is the native constructor unless a class extends this one. */
  construct?(parameters: unknown[], newTarget: Callable): unknown;
  /** What a call without `new` does. */
  call?(parameters: unknown[]): unknown;
  readonly parent?: object;
  readonly statics?: Members;
  readonly members: Members;
  /** Whether instances may assign their own `constructor`. */
  readonly isOverridable?: boolean;
  /** Whether instances hold a primitive that other built-ins look for. */
  readonly isBox?: boolean;
}

/** Puts a metered constructor in front of a prototype. The native one becomes unreachable. */
export function replaceConstructor(
  native: { readonly prototype: unknown; readonly name: string; readonly length: number },
  table: ConstructorTable,
): Callable {
  const { ticks, construct, call: callBody } = table;
  const { name } = native;
  function replacement(...parameters: unknown[]): unknown {
    const before = enter(ticks + parameters.length, FRAME + parameters.length * ARGUMENT);
    const newTarget: unknown = new.target;
    if (newTarget === undefined) {
      if (callBody === undefined) throw new TypeError(`${name} cannot be called without new`);
      return leave(before, callBody(parameters));
    }
    if (construct === undefined) throw new TypeError(`${name} cannot be constructed`);
    const result = construct(parameters, (newTarget === replacement ? native : newTarget) as Callable);
    if (newTarget !== replacement && table.isBox) noteBox(result as object, native.prototype as object);
    return leave(before, constructed(result, newTarget));
  }
  named(replacement, name, native.length);
  defineProperty(replacement, 'prototype', { value: native.prototype, writable: false });
  if (table.parent !== undefined) setPrototypeOf(replacement, table.parent);
  defineMembers(replacement, native, table.statics ?? {});
  const constructor = table.isOverridable ? overridable(constant(replacement)) : constant(replacement);
  install(native.prototype as object, { constructor, ...table.members });
  return replacement;
}
