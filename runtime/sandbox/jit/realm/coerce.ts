// The language's conversions, metered. Built-ins convert each argument once, here, and give the engine only
// primitives: a `valueOf` could otherwise answer small when priced and large when used.
import { JIT_LIMITS } from '../limits.ts';
import { BYTES, SYNTAX_TICKS } from '../prices.ts';
import { bigintToText, textToBigint } from './bigints.ts';
import { current } from './call-state.ts';
import { allocate, charge, enter, exceed, leave } from './meter.ts';
import { call, max, min, NativeBigInt, NativeObject, trunc, type Callable, type Dynamic } from './natives.ts';
import { flatten } from './text.ts';

export type Primitive = string | number | bigint | boolean | symbol | null | undefined;
type Hint = 'default' | 'number' | 'string';

const TO_PRIMITIVE = Symbol.toPrimitive;
const MAX_KEY_LENGTH = JIT_LIMITS.keyLength;
/** A name up to this long is covered by the property or the slot that holds it. */
const SHORT_NAME = 48;

export function isObject(value: unknown): value is Dynamic {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function requireFunction(value: unknown): Callable {
  if (typeof value !== 'function') throw new TypeError('expected a function');
  return value as Callable;
}

export function requireObject(value: unknown): Dynamic {
  if (!isObject(value)) throw new TypeError('expected an object');
  return value;
}

/** Tries `valueOf` and `toString` in the order that the hint gives. */
export function toOrdinaryPrimitive(value: Dynamic, hint: Hint): unknown {
  const first: unknown = hint === 'string' ? value.toString : value.valueOf;
  const result = typeof first === 'function' ? call(first, value) : value;
  if (!isObject(result)) return result;
  const second: unknown = hint === 'string' ? value.valueOf : value.toString;
  return typeof second === 'function' ? call(second, value) : value;
}

export function toPrimitive(value: unknown, hint: Hint): Primitive {
  if (!isObject(value)) return value as Primitive;
  const before = enter(40);
  const method = value[TO_PRIMITIVE];
  const result =
    method === undefined || method === null
      ? toOrdinaryPrimitive(value, hint)
      : call(requireFunction(method), value, hint);
  if (isObject(result)) throw new TypeError('cannot convert an object to a primitive value');
  return leave(before, result as Primitive);
}

/** Pays for the engine to read a string as a number. */
export function chargeNumberText(text: string): string {
  charge(60 + text.length * 4);
  return flatten(text);
}

export function toNumeric(value: unknown): number | bigint {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  const primitive = toPrimitive(value, 'number');
  if (typeof primitive === 'bigint') return primitive;
  charge(5);
  return +((typeof primitive === 'string' ? chargeNumberText(primitive) : primitive) as number);
}

export function toNumber(value: unknown): number {
  return typeof value === 'number' ? value : +(toNumeric(value) as number);
}

export function toBigint(value: unknown): bigint {
  const primitive = toPrimitive(value, 'number');
  if (typeof primitive === 'bigint') return primitive;
  if (typeof primitive === 'string') return textToBigint(primitive);
  if (typeof primitive === 'boolean') return NativeBigInt(primitive);
  throw new TypeError('expected a bigint');
}

export function toInteger(value: unknown): number {
  return trunc(toNumber(value)) || 0;
}

export function toLength(value: unknown): number {
  return min(max(toInteger(value), 0), 2 ** 53 - 1);
}

/** A position as `slice` takes it: from the end if negative, and clamped. */
export function toPosition(value: unknown, length: number, absent: number): number {
  if (value === undefined) return absent;
  const position = toInteger(value);
  return position < 0 ? max(length + position, 0) : min(position, length);
}

function numberToText(value: number): string {
  charge((value | 0) === value ? 30 : 250);
  return `${value}`;
}

/** ToString for a result that is only joined to other strings. */
export function toPiece(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return numberToText(value);
  const primitive = toPrimitive(value, 'string');
  if (typeof primitive === 'bigint') return bigintToText(primitive);
  return typeof primitive === 'number' ? numberToText(primitive) : `${primitive as string}`;
}

/** ToString. The result is safe to read. */
export function toText(value: unknown): string {
  return flatten(toPiece(value));
}

/** Pays for hashing and comparing a string that is used as a key. */
export function chargeKey(text: string): string {
  if (text.length > MAX_KEY_LENGTH) exceed(`a key may have at most ${MAX_KEY_LENGTH} characters`);
  charge(20 + text.length);
  return flatten(text);
}

/** The engine keeps its own copy of a property's name, though the string may be a slice that took no memory. */
export function chargePropertyName(text: string): string {
  chargeKey(text);
  if (text.length > SHORT_NAME) allocate(text.length);
  return text;
}

/** ToPropertyKey. A number comes back only if it is an unsigned 32-bit integer. */
export function toKey(value: unknown): PropertyKey {
  if (typeof value === 'number' && value >>> 0 === value) return value;
  charge(SYNTAX_TICKS.namedProperty);
  if (typeof value === 'string') return chargePropertyName(value);
  const primitive = toPrimitive(value, 'string');
  return typeof primitive === 'symbol' ? primitive : chargePropertyName(toPiece(primitive));
}

export function toObject(value: unknown): Dynamic {
  if (isObject(value)) return value;
  if (value === undefined || value === null)
    throw new TypeError('cannot convert undefined or null to an object');
  allocate(BYTES.object);
  // A boxed string has a key for each character, and only the careful way of listing keys looks for them.
  if (typeof value === 'string') current.call.hiddenKeys += flatten(value).length;
  return NativeObject(value);
}
