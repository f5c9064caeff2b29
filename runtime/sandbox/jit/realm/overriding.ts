// A frozen property stops assignment on every object that inherits it, so `List.prototype.slice = …` would throw. Stores
// that add a property come here first, which leaves the built-ins plain values that the engine reads at full speed.
import { BYTES } from '../prices.ts';
import { isHardened, isHardenedKey } from './harden.ts';
import { allocate, charge } from './meter.ts';
import { create, defineProperty, getOwnPropertyDescriptor, getPrototypeOf } from './natives.ts';
import { hasOwn, isExtensible, type Dynamic } from './natives.ts';

/** Read-only in the standard too, and lodash tells types apart by that. */
const TAG = Symbol.toStringTag;
const LINK_TICKS = 40;
const DESCRIPTOR_TICKS = 100;
const DEFINITION_TICKS = 400;
const STAND_IN_TICKS = 1200;

/** Its properties stand for global variables, which cannot be replaced. */
let globals: object | undefined;

export function keepBlocking(object: object): void {
  globals = object;
}

/** Whether only a built-in's property keeps `object`, which has none under `key`, from being given one by assignment. */
export function isBlocked(object: object, key: PropertyKey): boolean {
  if (!isHardenedKey(key) || key === TAG || !isExtensible(object)) return false;
  for (let link = getPrototypeOf(object); link !== null; link = getPrototypeOf(link)) {
    charge(LINK_TICKS);
    if (!hasOwn(link, key)) continue;
    if (!isHardened(link) || link === globals) return false;
    charge(DESCRIPTOR_TICKS);
    return hasOwn(getOwnPropertyDescriptor(link, key) as object, 'value');
  }
  return false;
}

/** Takes the object's place in `object.name = …`, so that nothing changes until the value is there. */
export function standIn(object: object, name: string, store: (value: unknown) => void): object {
  charge(STAND_IN_TICKS);
  allocate(BYTES.class);
  return defineProperty(create(null), name, { get: () => (object as Dynamic)[name], set: store });
}

/** Gives the object the property that an assignment is about to fill. The caller has paid for adding it. */
export function unblock(object: object, key: PropertyKey, value: unknown): void {
  charge(DEFINITION_TICKS);
  defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}
