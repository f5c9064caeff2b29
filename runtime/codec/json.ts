// JSON that people write: no digit is lost, and a mistake is named with its place.
import { isInteger, parse } from 'lossless-json';
import type { ZodType } from 'zod';
import { fromHex, toHex } from './bytes.ts';
import { fail } from './errors.ts';
import { objectOf } from './objects.ts';

const MAX_DEPTH = 256;
/** More than a module's largest bigint has. Reading and writing millions would take seconds. */
const MAX_DIGITS = 20_000;
const TOO_DEEP = `it is nested deeper than ${MAX_DEPTH}`;

function parseNumber(text: string): number | bigint {
  if (text.length > MAX_DIGITS) throw new Error(`a number has at most ${MAX_DIGITS} digits`);
  const number = Number(text);
  if (isInteger(text)) return Number.isSafeInteger(number) ? number : BigInt(text);
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER)
    throw new Error(`${text} would lose digits; write it as a whole number`);
  return number;
}

/** The library would let "__proto__" set a prototype, and would overflow the stack on deep nesting. */
function checkStructure(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_DEPTH) throw new Error(TOO_DEEP);
  if (Object.hasOwn(value, '__proto__')) throw new Error('the key "__proto__" is not allowed');
  for (const item of Object.values(value)) checkStructure(item, depth + 1);
}

/** The engine's own message may have no position, and quotes the text, which may be a secret. */
function parseStrictly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === '') throw new Error('it is empty');
    parse(text);
    throw new Error('it is malformed');
  }
}

function withLineAndColumn(message: string, text: string): string {
  return message.replace(/at position (\d+)$/, (_, position: string) => {
    const before = text.slice(0, Number(position));
    return `at line ${before.split('\n').length}, column ${before.length - before.lastIndexOf('\n')}`;
  });
}

/** An integer beyond 2^53 becomes a bigint. A key that comes twice with different values is refused. */
export function parseJson(text: string, what: string): unknown {
  try {
    checkStructure(parseStrictly(text), 0);
    return parse(text, null, parseNumber);
  } catch (error) {
    const reason = error instanceof RangeError ? TOO_DEEP : withLineAndColumn((error as Error).message, text);
    return fail('INVALID_ENCODING', `${what} is not valid JSON: ${reason}`);
  }
}

function placeOf(what: string, path: readonly PropertyKey[]): string {
  const field = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('');
  // Joined to a file's name, a field would read as part of it.
  const isFile = /\.(?:json|[cm]?[jt]s)$/.test(what);
  return isFile && field !== '' ? `${what}: ${field.replace(/^\./, '')}` : what + field;
}

export function checkShape<Value>(schema: ZodType<Value>, value: unknown, what: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues
    .slice(0, 5)
    .map(({ path, message }) => `${placeOf(what, path)}: ${message}`);
  return fail('INVALID_ARGUMENT', problems.join('; '));
}

function mapValues(value: object, convert: (item: unknown, step: string | number) => unknown): unknown {
  if (Array.isArray(value)) return value.map(convert);
  return objectOf(Object.entries(value).map(([key, item]) => [key, convert(item, key)]));
}

/** A module value from JSON, where `{"$bytes": "0aff"}` stands for bytes and `{"$bigint": "7"}` for a bigint. */
export function jsonToValue(json: unknown, what = 'the value', path: readonly PropertyKey[] = []): unknown {
  if (typeof json !== 'object' || json === null) return json;
  const [key, ...others] = Object.keys(json);
  if (others.length > 0 || (key !== '$bytes' && key !== '$bigint'))
    return mapValues(json, (item, step) => jsonToValue(item, what, [...path, step]));
  const text = (json as Record<string, unknown>)[key];
  const refuse = (expected: string): never =>
    fail('INVALID_ARGUMENT', `${placeOf(what, [...path, key])}: must be a string of ${expected}`);
  if (key === '$bigint')
    return typeof text === 'string' && isInteger(text) ? BigInt(text) : refuse('decimal digits');
  const isHex = typeof text === 'string' && text.length % 2 === 0 && !/[^0-9a-f]/i.test(text);
  return isHex ? new Uint8Array(fromHex(text)) : refuse('hexadecimal digits in pairs, without 0x');
}

/** For output. A bigint, NaN or infinity becomes a string, undefined becomes null, and bytes `{"$bytes": hex}`. */
export function valueToJson(value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)))
    return String(value);
  if (value instanceof Uint8Array) return { $bytes: toHex(value) };
  return typeof value === 'object' && value !== null ? mapValues(value, valueToJson) : (value ?? null);
}
