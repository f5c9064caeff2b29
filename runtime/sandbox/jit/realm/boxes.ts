// Objects with a primitive inside. The engine tells them from others only by throwing, so they are known by their prototype.
import { HIDDEN_TICKS } from '../prices.ts';
import { current } from './call-state.ts';
import { charge } from './meter.ts';
import { getPrototypeOf, NativeWeakMap, weakGet, weakSet } from './natives.ts';

/** For one that was made for a class that extends the built-in whose prototype this is. */
export function noteBox(box: object, prototype: object): void {
  charge(HIDDEN_TICKS.note);
  weakSet((current.call.boxes ??= new NativeWeakMap()), box, prototype);
}

/** An object's prototype, but for such a box that of its built-in. */
export function kindOf(object: object): object | null {
  const { boxes } = current.call;
  return (boxes === undefined ? undefined : weakGet(boxes, object)) ?? getPrototypeOf(object);
}
