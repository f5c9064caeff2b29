// The JSON of a request's body, which is a stranger's.
import { fromUtf8 } from '../../codec/bytes.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import { parseJson } from '../../codec/json.ts';
import { NODE_LIMITS } from '../limits.ts';

const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE, COLON] = Buffer.from('"\\,[{:');
/** The parser that names a mistake's place takes some forty bytes of memory for each character of a string. */
const LARGE_BYTES = 256 * 1024;
/** And up to 12 KiB for a key that is an index. */
const MANY_KEYS = 1000;

/** Three bytes can stand for a whole message, so values are counted before any is made. Gives the number of keys. */
function checkValues(body: Uint8Array): number {
  let [values, keys, isInText] = [0, 0, false];
  for (let index = 0; index < body.length; index++) {
    const byte = body[index];
    if (byte === QUOTE) isInText = !isInText;
    else if (isInText) index += byte === BACKSLASH ? 1 : 0;
    else if (byte === COMMA || byte === BRACKET || byte === BRACE) values++;
    else if (byte === COLON) keys++;
  }
  if (values > NODE_LIMITS.bodyValues)
    fail('INVALID_REQUEST', `a body may have at most ${NODE_LIMITS.bodyValues} values`);
  return keys;
}

/** V8 may misread a key that has an escape. At worst it is then refused as unknown, since no field's name needs one. */
function parseLarge(text: string, keys: number): unknown {
  const refuse = (reason: string): never => fail('INVALID_ENCODING', `the body is not valid JSON: ${reason}`);
  // The whole value comes last, under an empty key.
  let seen = -1;
  function revive(this: unknown, key: string, value: unknown, context?: { source: string }): unknown {
    if (key === '__proto__') refuse('the key "__proto__" is not allowed');
    if (!Array.isArray(this)) seen++;
    return typeof value === 'number' ? parseJson(context?.source as string, 'the body') : value;
  }
  try {
    const json: unknown = JSON.parse(text, revive);
    return seen === keys ? json : refuse('a key comes twice');
  } catch (error) {
    if (error instanceof ChainError) throw error;
    return refuse(error instanceof RangeError ? 'it is nested too deeply' : 'it is malformed');
  }
}

export function parseBody(body: Uint8Array): unknown {
  if (body.length === 0) return {};
  const keys = checkValues(body);
  const text = fromUtf8(body).replace(/^\ufeff/, '');
  return body.length > LARGE_BYTES || keys > MANY_KEYS ? parseLarge(text, keys) : parseJson(text, 'the body');
}
