// Freezes all that a module can reach, so that nothing it does outlives its call.
import { create, defineProperty, freeze, getOwnPropertyDescriptor, getPrototypeOf } from './natives.ts';
import { isView, ownKeys, preventExtensions, push, uncurry } from './natives.ts';

const hardened = new Set<object>();
const has = uncurry(hardened.has);
const add = uncurry(hardened.add);
const hardenedKeys = new Set<PropertyKey>();
const hasKey = uncurry(hardenedKeys.has);
const addKey = uncurry(hardenedKeys.add);
const FAST_STORE_PROTOTYPES: readonly object[] = [Object.prototype, Array.prototype];

export function isHardened(object: object): boolean {
  return has(hardened, object);
}

/** Whether any hardened object has a property with this key. */
export function isHardenedKey(key: PropertyKey): boolean {
  return hasKey(hardenedKeys, key);
}

/**
 * The same result as `Object.freeze`, by a longer way. V8 takes a frozen prototype to have read-only elements,
 * and every store to an array's element then runs some twenty times slower.
 */
function freezeByParts(object: object): void {
  preventExtensions(object);
  const keys = ownKeys(object);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as string;
    const isData = 'value' in (getOwnPropertyDescriptor(object, key) as object);
    defineProperty(object, key, isData ? { writable: false, configurable: false } : { configurable: false });
  }
}

/** Editing an object leaves it a hash table. V8 makes it fast again once it is used as a prototype. */
export function makeFast(object: object): void {
  for (const key in create(object)) void key;
}

/** For functions of the realm's that have only a name and a length, so that nothing in them has to be looked through. */
export function hardenMethods(methods: readonly object[]): void {
  for (let index = 0; index < methods.length; index++) add(hardened, freeze(methods[index] as object));
}

export function harden(roots: readonly unknown[]): void {
  const pending: object[] = [];
  const visit = (value: unknown): void => {
    if (typeof value !== 'function' && (typeof value !== 'object' || value === null)) return;
    if (has(hardened, value)) return;
    add(hardened, value);
    push(pending, value);
  };
  for (let index = 0; index < roots.length; index++) visit(roots[index]);
  for (let index = 0; index < pending.length; index++) {
    const object = pending[index] as object;
    if (isView(object)) throw new Error('a typed array cannot be frozen');
    if (object === FAST_STORE_PROTOTYPES[0] || object === FAST_STORE_PROTOTYPES[1]) freezeByParts(object);
    else freeze(object);
    visit(getPrototypeOf(object));
    const keys = ownKeys(object);
    for (let at = 0; at < keys.length; at++) {
      const descriptor = getOwnPropertyDescriptor(object, keys[at] as string) as PropertyDescriptor;
      addKey(hardenedKeys, keys[at] as string);
      if ('value' in descriptor) {
        visit(descriptor.value);
      } else {
        visit(descriptor.get);
        visit(descriptor.set);
      }
    }
  }
}
