// Three bytes of JSON can stand for a whole message, so a body's values are counted before any is made.
import { fail } from '../../codec/errors.ts';
import { NODE_LIMITS } from '../limits.ts';

const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE] = Buffer.from('"\\,[{');

export function checkBodyValues(body: Uint8Array): void {
  let [values, isInText] = [0, false];
  for (let index = 0; index < body.length; index++) {
    const byte = body[index];
    if (byte === QUOTE) isInText = !isInText;
    else if (isInText) index += byte === BACKSLASH ? 1 : 0;
    else if (byte === COMMA || byte === BRACKET || byte === BRACE) values++;
  }
  if (values > NODE_LIMITS.bodyValues)
    fail('INVALID_REQUEST', `a body may have at most ${NODE_LIMITS.bodyValues} values`);
}
