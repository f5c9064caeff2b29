// The iterators that built-ins give to module code. The engine's own are never reachable.
import { BYTES } from '../../prices.ts';
import { allocate } from '../meter.ts';
import { getPrototypeOf, setPrototypeOf } from '../natives.ts';
import { constant, install, stepping } from './table.ts';

/** Gives the next value, or `end`. It charges for anything beyond a constant step. */
export type Cursor = (end: object) => unknown;

const END = {};
const iteratorPrototype = getPrototypeOf(getPrototypeOf([][Symbol.iterator]()));

export function iteratorFactory(tag: string): { make(cursor: Cursor): object } {
  class BuiltInIterator {
    #cursor: Cursor | undefined;

    constructor(cursor: Cursor) {
      this.#cursor = cursor;
    }

    next(): IteratorResult<unknown> {
      const value = this.#cursor === undefined ? END : this.#cursor(END);
      if (value === END) this.#cursor = undefined;
      return { value: value === END ? undefined : value, done: value === END };
    }
  }
  setPrototypeOf(BuiltInIterator.prototype, iteratorPrototype);
  install(BuiltInIterator.prototype, { next: stepping(12), [Symbol.toStringTag]: constant(tag) });
  return {
    make(cursor) {
      allocate(BYTES.object + 2 * BYTES.closure);
      return new BuiltInIterator(cursor);
    },
  };
}
