// Runs a flow's generator over its log, and then takes the one step that the log lacks. The call ends with that step,
// so the generator only ever sees what was stored, the first time as on every later one.
import type { Context } from '../context.ts';
import type { FlowHost, FlowRequest } from '../contract/flows.ts';
import type { Step } from './types.ts';

/** One kind of step. What either function gives is the step's result, unless `take` waits. */
export interface Action<Result> {
  readonly kind: string;
  /** For people. Asked only when the step is taken. */
  label(): string | undefined;
  take(ctx: Context, host: FlowHost): unknown;
  /** Checks what was stored. The generator cannot catch a throw from here. */
  read?(value: never): Result;
}

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export class Replay {
  isCancelled = false;
  /** Those that have been made, and have not reached `run`. */
  readonly #unyielded: Action<unknown>[] = [];
  #isInStep = false;

  /** Not a generator itself, so that it hears of a step that is never yielded. */
  offer<Result>(action: Action<Result>): Step<Result> {
    if (this.#isInStep) throw new TypeError(`flow.${action.kind} cannot be used inside a step`);
    this.#unyielded.push(action);
    return yielding(action);
  }

  run(generator: Step<unknown>, log: FlowRequest[2], ctx: () => Context, host: FlowHost): unknown {
    if (tagOf(generator) !== 'Generator')
      throw new TypeError('a flow must be a generator, as in *name(flow, args) { … }, and not async');
    let next = generator.next();
    for (let index = 0; ; index++) {
      const action = this.#unyielded.pop();
      const forgotten = next.done || next.value !== action ? action : this.#unyielded[0];
      if (forgotten !== undefined) throw new TypeError(`flow.${forgotten.kind}(…) must follow yield*`);
      if (next.done) return next.value;
      if (action === undefined) throw new TypeError('a flow can yield only its steps, with yield*');
      const entry = log[index];
      if (entry === undefined) return this.#take(action, ctx(), host);
      const outcome = entry[1];
      const value = entry[2];
      if (outcome === 'cancelled') {
        this.isCancelled = true;
        next = generator.return(undefined);
      } else if (entry[0] !== action.kind) {
        throw new Error(`step ${index + 1} was ${entry[0]}, and on replay is ${action.kind}`);
      } else if (outcome === 'error') {
        const { code, message } = value as { code: string; message: string };
        next = generator.throw(Object.assign(new Error(message), { code }));
      } else {
        next = generator.next(outcome === 'value' && action.read ? action.read(value as never) : value);
      }
    }
  }

  #take(action: Action<unknown>, ctx: Context, host: FlowHost): unknown {
    host.step(action.kind, action.label() ?? '');
    this.#isInStep = true;
    try {
      const result = action.take(ctx, host);
      if (result === ctx) throw new TypeError('ctx cannot leave a step');
      if (tagOf(result) === 'Generator')
        throw new TypeError('a step cannot be a generator; give a helper the flow, and yield* it');
      return result;
    } catch (error) {
      const { code, message = error } = Object(error) as { code?: unknown; message?: unknown };
      host.fail(typeof code === 'string' ? code.toWellFormed() : undefined, String(message).toWellFormed());
      throw error;
    }
  }
}

function* yielding<Result>(action: Action<Result>): Step<Result> {
  return (yield action) as Result;
}
