// What the host is told of a call that failed. Making a report runs no module code.
import { MODULE_FILE } from '../helper-names.ts';
import { SANDBOX_LIMITS } from '../../limits.ts';
import { Outcome, SEPARATOR } from '../../mailbox.ts';
import { dataOf } from './built-ins/console.ts';
import { isObject, toPiece } from './coerce.ts';
import { engineErrorOf, provenanceOf } from './errors.ts';
import { sliceText } from './natives.ts';
import { describeOrigin } from './origins.ts';
import { flatten } from './text.ts';

export interface Report {
  readonly outcome: number;
  /** Which failed host call this is, or -1. */
  readonly failure: number;
  /** A code, a detail and a message, with separators. */
  readonly text: string;
}

/** A function's name or the engine's words may hold anything, even a separator. It charges nothing. */
function printable(text: string): string {
  let result = '';
  for (let index = 0; index < text.length; index++) result += text[index] === SEPARATOR ? '?' : text[index];
  return result;
}

const cut = (text: string): string => sliceText(text, 0, SANDBOX_LIMITS.messageLength);

function report(outcome: number, code: string, detail: string, message: string, failure = -1): Report {
  return { outcome, failure, text: `${code}${SEPARATOR}${printable(detail)}${SEPARATOR}${cut(message)}` };
}

export function reportStop(cause: { outcome: number; message: string; origin: object }): Report {
  return report(cause.outcome, '', describeOrigin(cause.origin, MODULE_FILE), cause.message);
}

function messageOf(thrown: unknown): string {
  if (!isObject(thrown)) return typeof thrown === 'symbol' ? 'the module threw a symbol' : toPiece(thrown);
  const message = dataOf(thrown, 'message');
  return typeof message === 'string' && message !== ''
    ? message
    : 'the module threw an object without a message';
}

export function reportThrown(thrown: unknown): Report {
  const provenance = provenanceOf(thrown);
  const engineError = engineErrorOf(provenance);
  const words = engineError === undefined ? '' : `${engineError.name}: ${cut(engineError.message)}`;
  const detail = provenance === undefined ? '' : `${words}${describeOrigin(provenance.origin, MODULE_FILE)}`;
  const host = provenance?.host;
  if (host !== undefined)
    return report(Outcome.hostError, host.code, detail, flatten(host.message), host.failure);
  return report(Outcome.threw, '', detail, flatten(messageOf(thrown)));
}
