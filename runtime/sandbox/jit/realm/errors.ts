// Errors as a module sees them. The engine's wording and stacks differ between versions, so an error that the
// engine made is exchanged, where it is first caught, for one with fixed words. The original goes to the log.
import type { HostError } from '../../../../sdk/contract/kernel.ts';
import { ENGINE_WORDS, NO_ASYNC } from '../../engine-words.ts';
import { Outcome } from '../../mailbox.ts';
import { STACK, SYNTAX_TICKS } from '../prices.ts';
import { Adopter } from './adopter.ts';
import { current } from './call-state.ts';
import { isObject } from './coerce.ts';
import { allocate, charge, meter, stop } from './meter.ts';
import { construct, defineProperty, getPrototypeOf, max, setPrototypeOf } from './natives.ts';
import { captureOrigin, withoutStack } from './origins.ts';
import { concat } from './text.ts';
import { tracingTicks, unwindingTicks } from './unwinding.ts';

const NativeError = Error;
const { isError } = Error as unknown as { isError(value: unknown): value is Error };

/** The words of an engine-made error, by its prototype. */
const ENGINE_ERRORS: readonly (readonly [object, string])[] = [
  [TypeError.prototype, ENGINE_WORDS.TypeError],
  [RangeError.prototype, ENGINE_WORDS.RangeError],
  [ReferenceError.prototype, ENGINE_WORDS.ReferenceError],
  [SyntaxError.prototype, ENGINE_WORDS.SyntaxError],
  [URIError.prototype, ENGINE_WORDS.URIError],
];

/** The engine's own limits. The counted ones come first, so these are faults of the node. */
const BACKSTOPS = ['Maximum call stack size exceeded', 'Array buffer allocation failed'];

export interface Provenance {
  /** The engine's own error, or an object that holds a captured stack. */
  readonly origin: object;
  /** Only for an error that the kernel made. `failure` counts the run's failed host calls. */
  readonly host?: { readonly code: string; readonly message: string; readonly failure: number | undefined };
}

/** Marks errors that a module may see. A private field can be neither read nor copied by the module. */
class Marked extends Adopter {
  readonly #provenance: Provenance;

  constructor(error: object, provenance: Provenance) {
    super(error);
    this.#provenance = provenance;
  }

  static read(value: unknown): Provenance | undefined {
    return isObject(value) && #provenance in value ? value.#provenance : undefined;
  }
}

export const provenanceOf = Marked.read;

export function defineHidden(object: object, key: PropertyKey, value: unknown): void {
  defineProperty(object, key, { value, writable: true, enumerable: false, configurable: true });
}

export function makeError(prototype: object, message: string | undefined, provenance?: Provenance): Error {
  charge(5500 + tracingTicks());
  allocate(1024);
  const error = withoutStack(() => construct(NativeError, []));
  setPrototypeOf(error, prototype);
  defineHidden(error, 'stack', message === undefined ? 'Error' : concat('Error: ', message));
  if (message !== undefined) defineHidden(error, 'message', message);
  new Marked(error, provenance ?? { origin: captureOrigin() });
  return error;
}

export function makeHostError(code: string, message: string, failure?: number): HostError {
  const provenance = { origin: captureOrigin(), host: { code, message, failure } };
  const error = makeError(NativeError.prototype, message, provenance);
  defineHidden(error, 'name', 'HostError');
  return defineProperty(error, 'code', { value: code, enumerable: true }) as HostError;
}

/** The engine's own error, if that is what this provenance holds. */
export function engineErrorOf(provenance: Provenance | undefined): Error | undefined {
  return isError(provenance?.origin) ? provenance.origin : undefined;
}

function exchange(error: Error): Error {
  if (error.message === BACKSTOPS[0] || error.message === BACKSTOPS[1]) stop(Outcome.fault, error.message);
  // The engine may have parsed the function again, and quoted a string.
  charge(current.engineErrorTicks + current.call.longestText);
  allocate(current.call.longestText);
  const prototype = getPrototypeOf(error);
  for (let index = 0; index < ENGINE_ERRORS.length; index++) {
    const known = ENGINE_ERRORS[index] as readonly [object, string];
    if (known[0] === prototype) return makeError(prototype, known[1], { origin: error });
  }
  return stop(Outcome.fault, error.message);
}

/** Starts every `catch`: throws if the call has stopped, and else gives what the module may see. */
export function caught(thrown: unknown, stack: number): unknown {
  const unwound = max(meter.stack - stack, 0);
  const searched = unwindingTicks(stack);
  meter.stack = stack;
  // A fault comes before gas: a stack overflow must not become OUT_OF_GAS on one node.
  const seen = isError(thrown) && provenanceOf(thrown) === undefined ? exchange(thrown) : thrown;
  charge(SYNTAX_TICKS.catch + (unwound / STACK.frame) * SYNTAX_TICKS.unwind + searched);
  return seen;
}

/** Stands in for the body of an async function, which a library may hold and never call. */
export function asynchronous(): never {
  throw new TypeError(NO_ASYNC);
}
