import { fail } from '../../codec/errors.ts';
import type { Context } from '../../store/context.ts';
import { MODULE_LIMITS } from './limits.ts';

/**
 * A call and all that is queued to follow it, which succeed or fail together. An outermost call begins one. So do an
 * IBC callback and a call with a gas cap, because their failure is caught, and nothing queued may get round that.
 */
export class Turn {
  readonly outer: Turn | undefined;
  /** Core IBC is in the middle of a handler. */
  readonly isInCallback: boolean;
  /** Turns are nested on the host's stack. A callback counts afresh, so that no submitter can make it fail. */
  readonly #depth: number;
  #queued = 0;

  constructor(outer: Turn | undefined, isCallback: boolean) {
    this.outer = outer;
    this.isInCallback = isCallback || (outer?.isInCallback ?? false);
    this.#depth = outer === undefined || isCallback ? 0 : outer.#depth + 1;
    if (this.#depth > MODULE_LIMITS.capDepth)
      fail(
        'LIMIT',
        `calls with a gas cap go at most ${MODULE_LIMITS.capDepth} deep, with those that they queue`,
      );
  }

  /** The work goes with the context's branch, so a rollback drops it. */
  queue(context: Context, work: (context: Context) => void): void {
    if (this.#queued >= MODULE_LIMITS.queuedCalls)
      fail('LIMIT', `at most ${MODULE_LIMITS.queuedCalls} calls can be queued to follow one call`);
    this.#queued++;
    (context.queued ??= []).push(work);
  }

  /** In order, and what they queue in turn goes to the back. */
  finish(context: Context): void {
    for (let work; (work = context.queued?.shift()) !== undefined;) work(context);
  }
}
