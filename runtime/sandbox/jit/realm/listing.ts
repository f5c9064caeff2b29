// What listing and copying an object's keys cost.
import { BYTES, HIDDEN_TICKS, SYNTAX_TICKS } from '../prices.ts';
import { current } from './call-state.ts';
import { toObject } from './coerce.ts';
import { EAGER_INDICES, Filling, indexOf, tableSize } from './indices.ts';
import { allocate, charge } from './meter.ts';
import { getOwnPropertyDescriptor, getPrototypeOf, isArray, isView, keys, min, ownKeys } from './natives.ts';
import { typedArrayLength, typedArrayName } from './natives.ts';
import { addProperties } from './shapes.ts';

const SLOT = BYTES.slot;
const FEW_HIDDEN_KEYS = 128;
const FEW_PRIVATE_KEYS = 32;
const KEY_TICKS = 40;
/** With this many keys, their own price covers the empty places between them. */
const MANY_KEYS = 128;
const objectPrototype = Object.prototype;

/** Pays for the keys that an object has without storing them, before the engine writes them all out. */
function chargeIndices(object: object): void {
  let count = 0;
  if (isArray(object)) {
    count = object.length;
    charge((tableSize(object) ?? 0) * HIDDEN_TICKS.tableEntry);
  } else if (isView(object)) count = typedArrayName(object) === undefined ? 0 : typedArrayLength(object);
  else if (current.call.hiddenKeys > FEW_HIDDEN_KEYS) {
    const length = getOwnPropertyDescriptor(object, 'length');
    if (length?.configurable === false && !length.enumerable && typeof length.value === 'number') {
      count = length.value > 0 ? length.value : 0;
    }
  }
  if (count === 0) return;
  allocate(count * SLOT);
  charge(count * 60);
}

/** A literal's few elements may lie in a long list, all of which the engine has gone through. Indices come first. */
function chargeEmptyPlaces(listed: readonly PropertyKey[]): void {
  let highest = 0;
  for (let at = 0; at < listed.length; at++) {
    const index = indexOf(listed[at] as string);
    if (index < 0) break;
    highest = index;
  }
  if (highest > 0) charge(2 * min(highest, EAGER_INDICES));
}

/** Stored keys are counted once listed. The module paid more to store them than listing them takes. */
function chargeListed<Key extends PropertyKey>(listed: Key[]): Key[] {
  const { length } = listed;
  // Large objects are hash tables, whose keys have to be sorted.
  charge(length * (length > 1000 ? 4 * KEY_TICKS : length > 16 ? KEY_TICKS : 10));
  allocate(BYTES.object + length * SLOT);
  const { privateKeys } = current.call;
  if (privateKeys > FEW_PRIVATE_KEYS) charge((privateKeys - FEW_PRIVATE_KEYS) * HIDDEN_TICKS.tableEntry);
  if (length < MANY_KEYS) chargeEmptyPlaces(listed);
  return listed;
}

export function allKeysOf(object: object): (string | symbol)[] {
  chargeIndices(object);
  charge(150);
  return chargeListed(ownKeys(object));
}

/** `Object.keys`. */
export function keysOf(object: object): string[] {
  const { hiddenKeys } = current.call;
  if (hiddenKeys > FEW_HIDDEN_KEYS) allKeysOf(object);
  else chargeIndices(object);
  charge(40 + min(hiddenKeys, FEW_HIDDEN_KEYS));
  return chargeListed(keys(object));
}

/** The source of `{ ...source }` or of a rest property. `target` is given if the copy gets other indices too. */
export function copyable(source: unknown, excludedKeys = 0, target?: Filling): unknown {
  if (source === undefined || source === null) return source;
  const object = toObject(source);
  const listed = keysOf(object);
  const count = listed.length + (min(current.call.hiddenKeys, FEW_HIDDEN_KEYS) >> 3);
  const copied = current.call.hiddenKeys > FEW_HIDDEN_KEYS ? allKeysOf(object).length : count;
  charge(copied * (SYNTAX_TICKS.newProperty + 4 * excludedKeys));
  allocate(BYTES.object + copied * BYTES.property);
  let indices = 0;
  for (; indices < listed.length; indices++) {
    const index = indexOf(listed[indices] as string);
    if (index < 0) break;
    (target ??= new Filling()).add(index);
  }
  addProperties(copied - indices);
  return source;
}

/** The subject of `for…in`. */
export function enumerable(subject: unknown): unknown {
  if (subject === undefined || subject === null) return subject;
  const object = toObject(subject);
  keysOf(object);
  // Hidden keys of a prototype are listed too, since they shadow.
  for (
    let link = getPrototypeOf(object);
    link !== null && link !== objectPrototype;
    link = getPrototypeOf(link)
  ) {
    allKeysOf(link);
  }
  return object;
}
