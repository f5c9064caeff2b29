import type { HostError } from '../../../../sdk/contract/kernel.ts';
import { NO_ASYNC } from '../../engine-words.ts';
import { SANDBOX_LIMITS } from '../../limits.ts';
import type { Roots } from '../natives.ts';

export const { isError } = Error as unknown as { isError(value: unknown): boolean };

/** What the host said. A module can neither read this nor copy it. */
const hostErrors = new WeakMap<object, ReturnType<Roots['explain']>>();

export function hostError(code: string, message: string, failure = -1): HostError {
  const error = new Error(message);
  hostErrors.set(error, [code, message, failure]);
  Object.defineProperty(error, 'name', { value: 'HostError', writable: true, configurable: true });
  return Object.defineProperty(error, 'code', { value: code, enumerable: true }) as HostError;
}

export function refuseAsync(): never {
  throw new TypeError(NO_ASYNC);
}

/** An own property, without running a getter. */
export function dataOf(object: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, key)?.value;
}

function messageOf(thrown: unknown): string {
  if (Object(thrown) !== thrown)
    return typeof thrown === 'symbol' ? 'the module threw a symbol' : String(thrown);
  try {
    const message = dataOf(thrown as object, 'message');
    if (typeof message === 'string' && message !== '') return message;
  } catch {
    // It is a Proxy, whose trap threw in turn.
  }
  return 'the module threw an object without a message';
}

export const explain: Roots['explain'] = (thrown) => {
  const [code, message, failure] = hostErrors.get(thrown as object) ?? ['', messageOf(thrown), -1];
  return [code, message.slice(0, SANDBOX_LIMITS.messageLength).toWellFormed(), failure];
};

/** Stacks have no frames, since a module must not depend on its own layout. */
export function tameErrors(): void {
  const settings = Error as Partial<ErrorConstructor>;
  settings.stackTraceLimit = 0;
  settings.prepareStackTrace = (error) => {
    // QuickJS asks this about any thrown value, even a Proxy.
    const message = isError(error) ? dataOf(error, 'message') : undefined;
    return typeof message === 'string' ? `Error: ${message}` : 'Error';
  };
  delete settings.stackTraceLimit;
  delete settings.prepareStackTrace;
  // Libraries call it to tidy a stack.
  settings.captureStackTrace = { captureStackTrace: () => undefined }.captureStackTrace;
}
