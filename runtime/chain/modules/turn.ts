import { fail } from '../../codec/errors.ts';
import type { Context } from '../../store/context.ts';
import { MODULE_LIMITS } from './limits.ts';

export type TurnKind = 'call' | 'callback' | 'step';

/**
 * A call and all that is queued to follow it, which succeed or fail together. An outermost call begins one. So do an
 * IBC callback, a flow's step and a call with a gas cap, because their failure is caught, and nothing queued may get
 * round that.
 */
export class Turn {
  readonly outer: Turn | undefined;
  /** Core IBC is in the middle of a handler. */
  readonly isInCallback: boolean;
  /** How many turns lie under it on the host's stack. */
  readonly nesting: number;
  /** Of gas caps. A callback and a step count afresh, so that whoever sets one going cannot make it fail. */
  readonly #depth: number;
  #queued = 0;

  constructor(outer: Turn | undefined, kind: TurnKind) {
    this.outer = outer;
    this.isInCallback = kind === 'callback' || (outer?.isInCallback ?? false);
    this.nesting = outer === undefined ? 0 : outer.nesting + 1;
    this.#depth = outer === undefined || kind !== 'call' ? 0 : outer.#depth + 1;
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
