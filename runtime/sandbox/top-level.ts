// What only a module's top level may do, in both realms. As they load, libraries make a unique key, time themselves or probe
// the engine, so there they get fixed answers. In a call these throw: whoever asks then wants the real thing.
import { NO_CLOCK } from './dates.ts';
import { NO_ASYNC } from './engine-words.ts';

const { create } = Object;
const { imul } = Math;

let drawn = 0;
let isAtTopLevel = true;

export function startTopLevel(): void {
  drawn = 0;
  isAtTopLevel = true;
}

export function endTopLevel(): void {
  isAtTopLevel = false;
}

/** A scrambled counter, in integers alone. */
export function fixedRandom(): number {
  if (!isAtTopLevel)
    throw new TypeError('Math.random is not available in a call: take randomness from an argument');
  let bits = imul(++drawn, 0x9e3779b9);
  bits = imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 0x1_0000_0000;
}

export function fixedNow(): number {
  if (!isAtTopLevel) throw new TypeError(NO_CLOCK);
  return 0;
}

/** For `Promise.resolve`. It has no `then`, so no work can be lost in it. */
export function inertPromise(prototype: object): object {
  if (!isAtTopLevel) throw new TypeError(NO_ASYNC);
  return create(prototype);
}

/** For the realm of a module that the first release deployed, whose `typeof` guards count on their absence. */
export function removeFixedAnswers(): void {
  delete (Date as Partial<DateConstructor>).now;
  delete (Math as Partial<Math>).random;
  delete (Promise as Partial<PromiseConstructor>).resolve;
}
