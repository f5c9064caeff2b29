// Object and Reflect.
import { BYTES } from '../../prices.ts';
import { current } from '../call-state.ts';
import { isObject, requireFunction, requireObject, toKey, toLength, toObject } from '../coerce.ts';
import { indexOf, mayBeTable } from '../indices.ts';
import { append, instantiate, invoke, iterate } from '../iteration.ts';
import { allKeysOf, keysOf } from '../listing.ts';
import { allocate, charge } from '../meter.ts';
import { call, construct, create, getOwnPropertyDescriptor, getPrototypeOf, hasOwn } from '../natives.ts';
import {
  isArray,
  isEnumerable,
  isView,
  NativeObject,
  setPrototypeOf,
  typedArrayName,
  type Callable,
  type Dynamic,
} from '../natives.ts';
import { against } from '../operators.ts';
import {
  createProperty,
  deletedKey,
  isNumericKey,
  prepareStore,
  readable,
  setProperty,
} from '../properties.ts';
import { linkPrototype, noteUnusualChain, prepareEdit, relink } from '../prototypes.ts';
import { allocateJoined } from '../text.ts';
import { ticksToReach } from './elements.ts';
import {
  accessor,
  around,
  defineMembers,
  each,
  KEEP,
  overridable,
  priced,
  replaceConstructor,
  type Rule,
} from './table.ts';

const DESCRIPTOR_FIELDS = ['enumerable', 'configurable', 'value', 'writable', 'get', 'set'];
const DESCRIPTOR_BYTES = BYTES.object + 4 * BYTES.slot;
const { defineProperty, set: reflectSet } = Reflect;

export function listFrom(arrayLike: unknown): unknown[] {
  const source = requireObject(arrayLike);
  const list: unknown[] = [];
  for (let index = 0, length = toLength(source.length); index < length; index++) {
    charge(ticksToReach(source));
    append(list, source[index]);
  }
  return list;
}

/** Reads each field once, since any may be a getter. */
function toDescriptor(given: unknown): Dynamic {
  const source = requireObject(given);
  const descriptor: Dynamic = {};
  for (let index = 0; index < DESCRIPTOR_FIELDS.length; index++) {
    const field = DESCRIPTOR_FIELDS[index] as string;
    if (field in source) descriptor[field] = source[field];
  }
  return descriptor;
}

/** An array whose elements have attributes of their own becomes a hash table. */
function noteReshaped(object: unknown): void {
  if (!isArray(object)) return;
  mayBeTable(object);
  allocate(object.length * 2 * BYTES.slot);
}

function define(object: object, key: PropertyKey, descriptor: Dynamic): boolean {
  charge(400);
  allocate(BYTES.keyedProperty);
  current.call.hiddenKeys++;
  if (typeof key !== 'symbol' && (key === 'length' || +key >= 0)) noteReshaped(object);
  if (('get' in descriptor || 'set' in descriptor) && indexOf(key) >= 0) noteUnusualChain();
  if (hasOwn(object, key)) {
    // The engine may copy the object's properties into a hash table.
    charge(4400);
    prepareEdit(object);
  }
  if ('value' in descriptor) descriptor.value = prepareStore(object, key, descriptor.value, false);
  else if (key !== 'length' && !isView(object)) prepareStore(object, key, undefined, false);
  return defineProperty(object, key, descriptor);
}

function defineOrThrow(object: object, key: PropertyKey, descriptor: Dynamic): object {
  if (!define(object, key, descriptor)) throw new TypeError('cannot define the property');
  return object;
}

/** Calls back for each own enumerable key, symbols too, that is still there when its turn comes. */
function forEachEnumerable(object: Dynamic, hasSymbols: boolean, visit: (key: string) => void): void {
  const listed = hasSymbols && current.call.hiddenKeys > 0 ? allKeysOf(object) : keysOf(object);
  for (let index = 0; index < listed.length; index++) {
    charge(40);
    if (isEnumerable(object, listed[index] as string)) visit(listed[index] as string);
  }
}

function defineProperties(object: unknown, given: unknown): object {
  const target = requireObject(object);
  const source = toObject(given);
  const pending: unknown[] = [];
  forEachEnumerable(source, true, (key) => {
    append(pending, key);
    append(pending, toDescriptor(source[key]));
  });
  for (let at = 0; at < pending.length; at += 2)
    defineOrThrow(target, pending[at] as string, pending[at + 1] as Dynamic);
  return target;
}

function describe(object: unknown, key: unknown): PropertyDescriptor | undefined {
  allocate(DESCRIPTOR_BYTES);
  return getOwnPropertyDescriptor(toObject(object), toKey(key));
}

function describeAll(given: unknown): object {
  const object = toObject(given);
  const result = {};
  const listed = allKeysOf(object);
  for (let index = 0; index < listed.length; index++) {
    charge(100);
    createProperty(result, listed[index] as string, describe(object, listed[index]));
  }
  return result;
}

function keysOfType(type: 'string' | 'symbol'): Rule {
  return priced(30, (object: unknown) => {
    const listed = allKeysOf(toObject(object));
    const result: unknown[] = [];
    for (let index = 0; index < listed.length; index++)
      if (typeof listed[index] === type) append(result, listed[index]);
    return result;
  });
}

export function pairOf(first: unknown, second: unknown): unknown[] {
  allocate(BYTES.object + 2 * BYTES.slot);
  return [first, second];
}

function listing(item: (key: string, value: unknown) => unknown): Rule {
  return priced(20, (given: unknown) => {
    const object = toObject(given);
    const result: unknown[] = [];
    forEachEnumerable(object, false, (key) => append(result, item(key, object[key])));
    return result;
  });
}

function assign(given: unknown, ...sources: unknown[]): object {
  const target = toObject(given);
  for (let index = 0; index < sources.length; index++) {
    if (sources[index] === undefined || sources[index] === null) continue;
    const source = toObject(sources[index]);
    forEachEnumerable(source, true, (key) => setProperty(target, key, source[key]));
  }
  return target;
}

function fromEntries(entries: unknown): object {
  const result = {};
  allocate(BYTES.object);
  for (const item of iterate(entries)) {
    const entry = requireObject(item);
    const key = entry[0];
    const value = entry[1];
    createProperty(result, toKey(key), value);
  }
  return result;
}

/** Calls back for each item with the key that `classify` gives it. */
export function groupBy(items: unknown, classify: unknown, groupOf: (key: unknown) => unknown[]): void {
  const callback = requireFunction(classify);
  let index = 0;
  for (const item of iterate(items)) {
    charge(30);
    append(groupOf(call(callback, undefined, item, index++)), item);
  }
}

function groupIntoObject(items: unknown, classify: unknown): object {
  const groups: Dynamic = create(null);
  allocate(4 * BYTES.object);
  groupBy(items, classify, (given) => {
    const key = toKey(given);
    if (!(key in groups)) createProperty(groups, key, []);
    return groups[key] as unknown[];
  });
  return groups;
}

const relinking = around(30, (native) => (object: unknown, prototype: unknown) => {
  relink(object, prototype);
  return native(object, prototype);
});

/** `freeze` and its like go through every property. A sealed array is slow to change; a frozen one cannot be. */
function overProperties(isReshaping: boolean): Rule {
  return around(100, (native) => (object: unknown) => {
    if (isObject(object)) allKeysOf(object);
    if (isReshaping) noteReshaped(object);
    return native(object);
  });
}

const withKey = (ticks: number): Rule =>
  around(
    ticks,
    (native) =>
      function (this: unknown, key: unknown) {
        const name = toKey(key);
        return call(native, toObject(this), name);
      },
  );

export function installObject(): Callable {
  return replaceConstructor(Object, {
    ticks: 20,
    call: (parameters) => toObject(parameters[0] ?? (allocate(BYTES.object), {})),
    construct(parameters, newTarget) {
      allocate(BYTES.object);
      return (newTarget as unknown) === NativeObject
        ? toObject(parameters[0] ?? {})
        : construct(NativeObject, [], newTarget);
    },
    isOverridable: true,
    statics: {
      assign: priced(20, assign),
      create: priced(60, (prototype: object | null, properties: unknown) => {
        linkPrototype(prototype);
        allocate(4 * BYTES.object);
        const object = create(prototype);
        return properties === undefined ? object : defineProperties(object, properties);
      }),
      defineProperties: priced(50, defineProperties),
      defineProperty: priced(50, (object: unknown, key: unknown, descriptor: unknown) =>
        defineOrThrow(requireObject(object), toKey(key), toDescriptor(descriptor)),
      ),
      entries: listing(pairOf),
      values: listing((_key, value) => value),
      keys: priced(10, (object: unknown) => keysOf(toObject(object))),
      ...each('freeze isFrozen isSealed', overProperties(false)),
      ...each('seal preventExtensions', overProperties(true)),
      fromEntries: priced(30, fromEntries),
      getOwnPropertyDescriptor: priced(60, describe),
      getOwnPropertyDescriptors: priced(60, describeAll),
      getOwnPropertyNames: keysOfType('string'),
      getOwnPropertySymbols: keysOfType('symbol'),
      getPrototypeOf: priced(15, (object: unknown) => getPrototypeOf(toObject(object))),
      groupBy: priced(50, groupIntoObject),
      hasOwn: priced(15, (object: unknown, key: unknown) => hasOwn(toObject(object), toKey(key))),
      is: around(10, (native) => (left: unknown, right: unknown) => native(left, against(left, right))),
      isExtensible: priced(20),
      setPrototypeOf: relinking,
    },
    members: {
      hasOwnProperty: overridable(withKey(15)),
      propertyIsEnumerable: overridable(withKey(40)),
      isPrototypeOf: overridable(priced(30)),
      valueOf: overridable(
        priced(10, function (this: unknown) {
          return toObject(this);
        }),
      ),
      toString: overridable(
        around(
          40,
          (native) =>
            function (this: unknown) {
              const text = call(native, this) as string;
              allocateJoined(text.length);
              return text;
            },
        ),
      ),
      ['__proto__']: accessor(
        20,
        function (this: unknown) {
          return getPrototypeOf(toObject(this));
        },
        function (this: unknown, prototype: unknown) {
          if (!isObject(this) || !(isObject(prototype) || prototype === null)) return;
          relink(this, prototype);
          setPrototypeOf(this, prototype);
        },
      ),
    },
  });
}

function setThrough(object: unknown, given: unknown, value: unknown, ...rest: unknown[]): boolean {
  const target = requireObject(object);
  const key = toKey(given);
  const receiver = rest.length > 0 ? rest[0] : target;
  // The engine would convert the value for an element that is missing, though it goes to another object.
  const isAway = receiver !== target && typedArrayName(target) !== undefined;
  if (isAway && isNumericKey(key) && !hasOwn(target, key)) return true;
  return reflectSet(target, key, prepareStore(receiver, key, value, receiver === target), receiver);
}

export function installReflect(): object {
  const keyed = (ticks: number): Rule =>
    around(ticks, (native) => (object: unknown, key: unknown) => native(requireObject(object), toKey(key)));
  return defineMembers({}, Reflect, {
    apply: priced(20, (callee: unknown, self: unknown, list: unknown) =>
      invoke(requireFunction(callee), self, listFrom(list)),
    ),
    construct: priced(300, (callee: unknown, list: unknown, ...rest: unknown[]) => {
      // The object has room for the fields of `newTarget`, whose constructor may never run to pay for them.
      allocate(rest.length > 0 ? 2048 : 2 * BYTES.object);
      return instantiate(callee, listFrom(list), rest.length > 0 ? requireFunction(rest[0]) : callee);
    }),
    defineProperty: priced(50, (object: unknown, key: unknown, descriptor: unknown) =>
      define(requireObject(object), toKey(key), toDescriptor(descriptor)),
    ),
    deleteProperty: around(
      120,
      (native) => (object: unknown, key: unknown) =>
        native(object, deletedKey(requireObject(object), toKey(key))),
    ),
    get: around(
      30,
      (native) =>
        (object: unknown, key: unknown, ...rest: unknown[]) =>
          native(requireObject(object), toKey(key), rest.length > 0 ? readable(rest[0]) : object),
    ),
    getOwnPropertyDescriptor: priced(60, (object: unknown, key: unknown) =>
      describe(requireObject(object), key),
    ),
    ...each('getPrototypeOf isExtensible', priced(20)),
    has: keyed(30),
    ownKeys: priced(10, (object: unknown) => allKeysOf(requireObject(object))),
    preventExtensions: overProperties(true),
    set: priced(150, setThrough),
    setPrototypeOf: relinking,
    [Symbol.toStringTag]: KEEP,
  });
}
