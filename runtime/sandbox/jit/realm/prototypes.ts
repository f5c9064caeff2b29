// Keeps prototype chains short, so that a property lookup has a fixed price, and prices the edits of a prototype.
import { JIT_LIMITS } from '../limits.ts';
import { CHAIN_RATES, HIDDEN_TICKS, READ_SURCHARGES, SYNTAX_TICKS } from '../prices.ts';
import { current, type Prototype } from './call-state.ts';
import { isObject } from './coerce.ts';
import { isHardened } from './harden.ts';
import { indexOf, tableSize } from './indices.ts';
import { allKeysOf } from './listing.ts';
import { allocate, charge, exceed, raiseRate, slowReads } from './meter.ts';
import {
  ceil,
  create,
  getPrototypeOf,
  hasOwn,
  isArray,
  isEnumerable,
  max,
  min,
  NativeWeakMap,
} from './natives.ts';
import { isView, typedArrayName, weakGet, weakSet } from './natives.ts';
import { addProperties } from './shapes.ts';

const MAX_DEPTH = JIT_LIMITS.prototypeDepth;
/** An object with more properties is always a hash table, which an edit does not copy. */
const MOST_SHAPED_KEYS = 1024;
const ABSENT = Symbol();
const generatorPrototype: object = getPrototypeOf(function* () {}).prototype;

const isOwnMaking = (link: unknown): link is object => isObject(link) && !isHardened(link);
const shapedKeys = (listed: number): number => min(listed + current.call.privateKeys, MOST_SHAPED_KEYS);

function known(object: object): Prototype | undefined {
  const { prototypes } = current.call;
  return prototypes === undefined ? undefined : weakGet(prototypes, object);
}

/** Once a prototype has an element, or an element has a getter, the engine may look for any index the slow way. */
export function noteUnusualChain(): void {
  slowReads(READ_SURCHARGES.unusualChain);
}

function noteHeight(height: number): void {
  const { call } = current;
  const longest = (call.longestChain = max(call.longestChain, height));
  if (longest > CHAIN_RATES.shortChain) raiseRate(CHAIN_RATES.longChain);
  if (call.prototypeCount > CHAIN_RATES.fewPrototypes) raiseRate(ceil(longest / CHAIN_RATES.coldLinks));
}

/** The first store to each of a prototype's properties makes the engine visit all its heirs. */
function addHeirs(parent: unknown, count: number): void {
  for (let link = parent; isOwnMaking(link); link = getPrototypeOf(link)) {
    const prototype = register(link);
    prototype.heirs += count;
    charge(40 + count * prototype.keys * HIDDEN_TICKS.heir);
  }
}

function register(object: object): Prototype {
  let prototype = known(object);
  if (prototype !== undefined) return prototype;
  // The engine gives a new prototype a shape of its own, and one for its children.
  allocate(2048);
  const listed = allKeysOf(object);
  prototype = { height: 0, keys: shapedKeys(listed.length), heirs: 0 };
  current.call.prototypeCount++;
  charge(HIDDEN_TICKS.prototype + prototype.keys * HIDDEN_TICKS.prototypeKey);
  if (isArray(object) || tableSize(object) !== undefined || indexOf(listed[0] ?? '') >= 0) noteUnusualChain();
  weakSet((current.call.prototypes ??= new NativeWeakMap()), object, prototype);
  addHeirs(getPrototypeOf(object), 1);
  return prototype;
}

/** The `prototype` that a function is born with is never linked. Any edit that could hide its marks registers it. */
function isBornPrototype(object: object): boolean {
  const isMarked = hasOwn(object, 'constructor')
    ? !isEnumerable(object, 'constructor')
    : current.hasGenerators && getPrototypeOf(object) === generatorPrototype;
  return isMarked && !isHardened(object);
}

/**
 * Call before `count` properties are added, deleted or redefined. If the object is a prototype, which this returns, the
 * engine then makes its shape again and forgets what it knew of its heirs.
 */
export function prepareEdit(object: object, count = 1): boolean {
  const prototype = known(object) ?? (isBornPrototype(object) ? register(object) : undefined);
  if (prototype === undefined) return false;
  prototype.keys = min(prototype.keys + count, MOST_SHAPED_KEYS);
  charge(count * prototype.keys * (HIDDEN_TICKS.prototypeKey + prototype.heirs * HIDDEN_TICKS.heir));
  return true;
}

/**
 * The engine prepares a chain at the first lookup through it, which takes microseconds for each link. With thousands of
 * chains, that is made to happen as each is paid for, and not under the price of a read.
 */
function prepareChain(prototype: unknown): void {
  if (current.call.prototypeCount <= CHAIN_RATES.fewPrototypes || !isOwnMaking(prototype)) return;
  charge(2 * HIDDEN_TICKS.prototype);
  void create(prototype)[ABSENT];
}

/** Call before `prototype` becomes the prototype of `child`, or of an object that is yet to be made. */
export function linkPrototype(prototype: unknown, child?: object): void {
  // The engine would convert what is stored to an heir's missing index, past the guards on stores.
  if (typedArrayName(prototype) !== undefined) throw new TypeError('a typed array cannot be a prototype');
  // Heights are kept because a chain can also grow at its far end, where its length cannot be seen.
  let height = child === undefined ? 1 : (known(child)?.height ?? 0) + 1;
  if (isArray(child)) current.call.hasSlowArrays = true;
  let link = prototype;
  for (; isOwnMaking(link); link = getPrototypeOf(link), height++) {
    charge(40);
    const each = register(link);
    if (each.height >= height) return;
    if (height > MAX_DEPTH) exceed(`a prototype chain may have at most ${MAX_DEPTH} objects`);
    noteHeight(height);
    each.height = height;
  }
  if (isArray(link) && link.length > 0) noteUnusualChain();
  prepareChain(prototype);
}

/** Call before an object that exists is given another prototype. */
export function relink(object: unknown, prototype: unknown): void {
  if (!isObject(object) || getPrototypeOf(object) === prototype) return;
  const listed = allKeysOf(object);
  // It may be a boxed string, from which the engine always takes the slow way.
  if (!isArray(object) && !isView(object) && indexOf(listed[0] ?? '') >= 0) noteUnusualChain();
  // The engine makes a new shape for each of the object's properties.
  const keys = shapedKeys(listed.length);
  charge(300 + keys * SYNTAX_TICKS.newProperty);
  addProperties(keys);
  const isPrototype = prepareEdit(object);
  linkPrototype(prototype, object);
  if (isPrototype) addHeirs(prototype, 1 + register(object).heirs);
}

/** The value of `__proto__:` in an object literal. */
export function literalPrototype(prototype: unknown): unknown {
  linkPrototype(prototype);
  return prototype;
}
