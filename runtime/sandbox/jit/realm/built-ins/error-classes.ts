import { isObject, requireObject, toPiece } from '../coerce.ts';
import { defineHidden, makeError, provenanceOf } from '../errors.ts';
import { collect } from '../iteration.ts';
import type { Callable } from '../natives.ts';
import { concat } from '../text.ts';
import { constant, KEEP, overridable, priced, replaceConstructor, type Members } from './table.ts';

function errorToString(this: unknown): string {
  const { name: givenName, message: givenMessage } = requireObject(this);
  const name = givenName === undefined ? 'Error' : toPiece(givenName);
  const message = givenMessage === undefined ? '' : toPiece(givenMessage);
  return name === '' || message === '' ? concat(name, message) : concat(concat(name, ': '), message);
}

function installClass(
  Native: ErrorConstructor | AggregateErrorConstructor,
  parent?: Callable,
  statics?: Members,
): Callable {
  const first = Native.name === 'AggregateError' ? 1 : 0;
  const make = (parameters: unknown[], newTarget: unknown): Error => {
    const { prototype } = newTarget as { prototype: unknown };
    const message = parameters[first] === undefined ? undefined : toPiece(parameters[first]);
    const error = makeError(isObject(prototype) ? prototype : Native.prototype, message);
    const options = parameters[first + 1];
    if (isObject(options) && 'cause' in options) defineHidden(error, 'cause', options.cause);
    if (first > 0) defineHidden(error, 'errors', collect([], parameters[0]));
    return error;
  };
  return replaceConstructor(Native, {
    ticks: 100,
    construct: make,
    call: (parameters) => make(parameters, Native),
    parent,
    statics,
    isOverridable: true,
    members: {
      name: overridable(KEEP),
      message: overridable(KEEP),
      ...(parent === undefined && { toString: overridable(priced(30, errorToString)) }),
    } as Members,
  });
}

export function errorGlobals(): Members {
  const base = installClass(Error, undefined, {
    // Libraries call it to tidy a stack, and a module's stacks have no frames to tidy.
    captureStackTrace: priced(5, () => undefined),
    isError: priced(10, (value: unknown) => provenanceOf(value) !== undefined),
  });
  return {
    Error: constant(base),
    AggregateError: constant(installClass(AggregateError, base)),
    EvalError: constant(installClass(EvalError, base)),
    RangeError: constant(installClass(RangeError, base)),
    ReferenceError: constant(installClass(ReferenceError, base)),
    SyntaxError: constant(installClass(SyntaxError, base)),
    TypeError: constant(installClass(TypeError, base)),
    URIError: constant(installClass(URIError, base)),
  };
}
