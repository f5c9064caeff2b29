// The engine gives objects with the same keys one shape, in which a property holds either small integers or any number.
// The first wider number under a key makes it rebuild every shape that has the key, and move each object that it then
// meets. Which shapes those are cannot be seen, so every property of the call pays for every such key.
import { HIDDEN_TICKS } from '../prices.ts';
import { current } from './call-state.ts';
import { allocate, charge } from './meter.ts';
import { mapGet, mapSet, NativeMap } from './natives.ts';

/** The price of a new property covers this many. */
const FREE_KEYS = 2;
/** Beyond the properties that one shape has in practice. */
const MOST_KEYS = 256;

/** Counts properties that are about to be added. Their own price is the caller's to charge. */
export function addProperties(count: number): void {
  const { call } = current;
  call.addedProperties += count;
  if (call.reshapeTicks > 0) charge(count * call.reshapeTicks);
}

export function widen(key: PropertyKey): void {
  const { call } = current;
  if (call.wideKeyCount >= MOST_KEYS) return;
  charge(20);
  const keys = (call.wideKeys ??= new NativeMap());
  if (mapGet(keys, key)) return;
  allocate(64);
  mapSet(keys, key, true);
  if (++call.wideKeyCount <= FREE_KEYS) return;
  charge(call.addedProperties * HIDDEN_TICKS.rebuiltShape);
  call.reshapeTicks += HIDDEN_TICKS.rebuiltShape;
}

/** What to store in a property by name. */
export function field(value: unknown, key: PropertyKey): unknown {
  if (typeof value !== 'number') return value;
  // The engine may hold a small integer as it holds a wider number, but never the result of `|`.
  if ((value | 0) === value && (value !== 0 || 1 / value > 0)) return value | 0;
  widen(key);
  return value;
}
