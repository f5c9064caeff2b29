// What the host is told of a run that failed.
import { SANDBOX_LIMITS } from '../../limits.ts';
import { Outcome } from '../../mailbox.ts';
import type { Value } from '../api.ts';
import { LINE_BIAS } from '../steps.ts';
import { ClassId, Tag } from '../structures.ts';
import type { Channel } from './channel.ts';
import type { Errors, Origin } from './errors.ts';
import { MALFORMED, rejection } from './loading.ts';
import { OUT_OF_GAS, Stop, type Meter } from './meter.ts';
import { checked, lowOf, PENDING, tagOf, type QuickJs } from './quickjs.ts';

export interface Report {
  readonly outcome: number;
  readonly code: Uint8Array | string;
  readonly message: Uint8Array | string;
  /** Which failed host call this is, or -1. */
  readonly failure: number;
  readonly origin: Origin | undefined;
}

const MAX_CODE_BYTES = 64;
/** V8's own limits. The counted ones come first, so these are faults of the node. */
const BACKSTOPS = ['Maximum call stack size exceeded', 'Array buffer allocation failed'];
/** After a bug in QuickJS. It happens alike on every node, so it is a result. */
const CRASHED = new Stop(Outcome.threw, 'the interpreter stopped at an error of its own');

/** The mailbox takes a character as a byte. */
const asBytes = (text: string): string => unescape(encodeURIComponent(text));

export class Reporter {
  readonly #engine: QuickJs;
  readonly #meter: Meter;
  readonly #errors: Errors;
  readonly #channel: Channel;

  constructor(engine: QuickJs, meter: Meter, errors: Errors, channel: Channel) {
    this.#engine = engine;
    this.#meter = meter;
    this.#errors = errors;
    this.#channel = channel;
  }

  explain(thrown: unknown): Report {
    if (thrown !== PENDING && thrown !== MALFORMED) return this.#stopped(thrown, this.#errors.here());
    try {
      const value = this.#engine.api.JS_GetException(this.#engine.context);
      const origin = this.#originOf(value);
      if (thrown === PENDING) return this.#thrown(value, origin);
      // The host puts the author's file in the place of the number.
      const place = origin?.line ? `${origin.line + LINE_BIAS}: ` : '';
      return this.#stopped(rejection(`${place}the code is not a valid module`), origin);
    } catch (error) {
      return this.#stopped(error, this.#errors.here());
    }
  }

  #originOf(value: Value): Origin | undefined {
    const isError = tagOf(value) === Tag.object && this.#engine.classOf(value) === ClassId.error;
    return isError ? this.#errors.originOf(lowOf(value)) : undefined;
  }

  #stopped(thrown: unknown, origin: Origin | undefined): Report {
    let stop = thrown instanceof Stop ? thrown : (this.#meter.explainTrap() ?? CRASHED);
    if (this.#meter.gas < 0) stop = OUT_OF_GAS;
    // A fault comes before gas: a stack overflow must not become OUT_OF_GAS on one node.
    if (thrown instanceof RangeError && BACKSTOPS.includes(thrown.message))
      stop = new Stop(Outcome.fault, thrown.message);
    return { outcome: stop.outcome, code: stop.code, message: asBytes(stop.message), failure: -1, origin };
  }

  #thrown(value: Value, origin: Origin | undefined): Report {
    const engine = this.#engine;
    const explained = engine.call(engine.roots.explain, value);
    const part = (index: number): Value =>
      checked(engine.api.JS_GetPropertyUint32(engine.context, explained, index));
    const code = this.#channel.copyText(part(0), MAX_CODE_BYTES);
    const message = this.#channel.copyText(part(1), 3 * SANDBOX_LIMITS.messageLength);
    const failure = lowOf(part(2));
    this.#meter.charge(0);
    const isKnown = failure >= 0 && failure < this.#channel.failures;
    const outcome = code.length === 0 || code.includes(0) ? Outcome.threw : Outcome.hostError;
    return {
      outcome,
      code: outcome === Outcome.threw ? '' : code,
      message,
      failure: isKnown ? failure : -1,
      origin,
    };
  }
}
