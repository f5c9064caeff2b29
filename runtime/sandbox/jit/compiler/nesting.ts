import { JIT_LIMITS } from '../limits.ts';
import { Refusal } from './refusal.ts';

/** How deep one compilation may go, and has gone. Depth is counted, and never left to the host's stack. */
export class Nesting {
  deepest = 0;
  readonly #limit: number;

  constructor(limit: number = JIT_LIMITS.nesting) {
    this.#limit = limit;
  }

  reach(depth: number, position: number | undefined): void {
    if (depth <= this.deepest) return;
    if (depth > this.#limit)
      throw new Refusal(`the code is nested more than ${this.#limit} levels deep`, position);
    this.deepest = depth;
  }
}
