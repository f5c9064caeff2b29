// Protobuf's JSON mapping, as the Cosmos SDK uses it: snake-case names, 64-bit integers as strings, bytes in
// base64, enumerations by name, and an Any as its message with an "@type".
import { fromBase64, toBase64 } from './bytes.ts';
import { ChainError, fail, quote } from './errors.ts';
import type { Scalar } from './protobuf-fields.ts';
import { findMessageType, type Field, type MessageType } from './protobuf.ts';
import { Any, Duration, Timestamp } from './schemas/base.ts';
import { formatTime, parseTime, SECOND, toDuration, toNanoseconds, toTimestamp } from './time.ts';

type JsonObject = Record<string, unknown>;

const MAX_DEPTH = 64;
const INTEGER_RANGES = {
  int32: [-(2n ** 31n), 2n ** 31n],
  uint32: [0n, 2n ** 32n],
  int64: [-(2n ** 63n), 2n ** 63n],
  sfixed64: [-(2n ** 63n), 2n ** 63n],
  uint64: [0n, 2n ** 64n],
} as const;

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function refuse(place: string, problem: string): never {
  return fail('INVALID_ENCODING', `${place} ${problem}`);
}

function readText<Value>(json: unknown, place: string, parse: (text: string) => Value): Value {
  if (typeof json !== 'string') refuse(place, 'must be a string');
  try {
    return parse(json);
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    return refuse(`${place}:`, error.message);
  }
}

function parseDuration(text: string): bigint {
  const [, sign, whole, fraction = ''] = /^(-?)(\d{1,12})(?:\.(\d{1,9}))?s$/.exec(text) ?? [];
  if (whole === undefined) fail('INVALID_ENCODING', `${quote(text)} is not a duration such as "1.5s"`);
  return (BigInt(whole) * SECOND + BigInt(fraction.padEnd(9, '0'))) * (sign === '-' ? -1n : 1n);
}

function formatDuration(nanoseconds: bigint): string {
  const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
  const fraction = `.${String(size % SECOND).padStart(9, '0')}`.replace(/\.?(000)*$/, '');
  return `${nanoseconds < 0n ? '-' : ''}${size / SECOND}${fraction}s`;
}

function readScalar(type: Scalar, json: unknown, place: string): unknown {
  if (type === 'bool') return typeof json === 'boolean' ? json : refuse(place, 'must be true or false');
  if (type === 'string') return readText(json, place, String);
  if (type === 'bytes') return readText(json, place, fromBase64);
  const isExact = typeof json === 'bigint' || typeof json === 'string' || Number.isSafeInteger(json);
  const value = isExact && /^-?\d{1,20}$/.test(String(json)) ? BigInt(String(json)) : undefined;
  const [least, beyond] = INTEGER_RANGES[type];
  if (value === undefined || value < least || value >= beyond) refuse(place, `is not a valid ${type}`);
  return type === 'int32' || type === 'uint32' ? Number(value) : value;
}

function readField({ type, enumeration }: Field, json: unknown, place: string, depth: number): unknown {
  if (enumeration !== undefined && typeof json === 'string') {
    return Object.hasOwn(enumeration.values, json)
      ? enumeration.values[json]
      : refuse(place, `cannot be ${quote(json)}`);
  }
  return typeof type === 'string' ? readScalar(type, json, place) : readMessage(type, json, place, depth + 1);
}

function readAny({ '@type': typeUrl, ...fields }: JsonObject, place: string, depth: number): Any {
  const url = readText(typeUrl, `${place}.@type`, String);
  const type = findMessageType(url) ?? refuse(place, `has the unknown type ${quote(url)}`);
  return type.pack(readMessage(type, fields, place, depth + 1) as never);
}

function readMessage(type: MessageType<unknown>, json: unknown, place: string, depth: number): unknown {
  if (depth > MAX_DEPTH) refuse(place, `is nested deeper than ${MAX_DEPTH}`);
  if (type === Timestamp) return toTimestamp(readText(json, place, parseTime));
  if (type === Duration) return toDuration(readText(json, place, parseDuration));
  if (typeof json !== 'object' || json === null || Array.isArray(json)) refuse(place, 'must be an object');
  if (type === Any) return readAny(json as JsonObject, place, depth);

  const value = type.create() as JsonObject;
  for (const [key, item] of Object.entries(json)) {
    const field = type.fields.find(({ name }) => name === key || snakeCase(name) === key);
    if (field === undefined) refuse(place, `has no field ${quote(key)}`);
    if (item === null) continue;
    const here = `${place}.${key}`;
    if (field.label !== 'repeated') value[field.name] = readField(field, item, here, depth);
    else if (!Array.isArray(item)) refuse(here, 'must be an array');
    else value[field.name] = item.map((each, index) => readField(field, each, `${here}[${index}]`, depth));
  }
  return value;
}

/** Takes names in snake case or camel case. An unknown field is refused, and every error names its place. */
export function fromJson<Value>(type: MessageType<Value>, json: unknown): Value {
  return readMessage(type, json, type.name, 0) as Value;
}

function writeField({ type, enumeration }: Field, value: unknown, depth: number): unknown {
  if (value === undefined) return null;
  if (typeof type !== 'string') return writeMessage(type, value, depth + 1);
  if (value instanceof Uint8Array) return toBase64(value);
  if (typeof value === 'bigint') return String(value);
  return Object.entries(enumeration?.values ?? {}).find(([, number]) => number === value)?.[0] ?? value;
}

function writeAny({ typeUrl, value }: Any, depth: number): JsonObject {
  const type = findMessageType(typeUrl);
  const isPlain = type !== undefined && ![Any, Timestamp, Duration].some((special) => special === type);
  if (!isPlain) return { '@type': typeUrl, value: toBase64(value) };
  return { '@type': typeUrl, ...(writeMessage(type, type.decode(value), depth + 1) as JsonObject) };
}

function writeMessage(type: MessageType<unknown>, value: unknown, depth: number): unknown {
  if (depth > MAX_DEPTH) refuse(type.name, `is nested deeper than ${MAX_DEPTH}`);
  if (type === Timestamp) return formatTime(toNanoseconds(value as Timestamp));
  if (type === Duration) return formatDuration(toNanoseconds(value as Duration));
  if (type === Any) return writeAny(value as Any, depth);
  const json: JsonObject = {};
  for (const field of type.fields) {
    const part = (value as JsonObject)[field.name];
    if (part === undefined && field.label === 'optional') continue;
    json[snakeCase(field.name)] = Array.isArray(part)
      ? part.map((item) => writeField(field, item, depth))
      : writeField(field, part, depth);
  }
  return json;
}

/** Zero values are written too. An Any of a type that is not known keeps its bytes, under `value`. */
export function toJson<Value>(type: MessageType<Value>, value: Value): unknown {
  return writeMessage(type, value, 0);
}
