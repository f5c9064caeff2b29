// Protobuf's JSON mapping, as the Cosmos SDK has it from gogoproto: snake-case names, 64-bit integers as strings, bytes
// in base64 and null when there are none, enumerations by name, and an Any as its message with an "@type".
import { fromBase64, toBase64 } from './bytes.ts';
import { ChainError, fail, quote } from './errors.ts';
import { countValues } from './protobuf-count.ts';
import type { Scalar } from './protobuf-fields.ts';
import { JSON_FORMS, type Form } from './protobuf-json-forms.ts';
import { findMessageType, type Field as WireField, type MessageType } from './protobuf.ts';
import { Any, Duration, Timestamp } from './schemas/base.ts';
import { formatTime, parseTime, SECOND, toDuration, toNanoseconds, toTimestamp } from './time.ts';

type JsonObject = Record<string, unknown>;
type Field = WireField & { readonly form: Form | undefined };

export interface JsonOptions {
  /** What an Any may hold. The default is every schema that is loaded, which consensus code must not depend on. */
  readonly findType?: (typeUrl: string) => MessageType<unknown> | undefined;
  /** Takes only the value that `toJson` would write, in any order of keys. Then it has one meaning to every reader. */
  readonly isExact?: boolean;
}

/** The state of one `toJson`. */
interface Writing {
  readonly isLenient: boolean;
  readonly maxValues: number;
  values: number;
  /** Those in each Any, counted before it is decoded. They have a limit of the same size. */
  decoded: number;
}

const unlimited = (): Writing => ({ isLenient: false, maxValues: Infinity, values: 0, decoded: 0 });

const MAX_DEPTH = 64;
/** An Any that cannot be read takes as long as this many values. */
const UNREADABLE_VALUES = 100;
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

const fieldsByType = new WeakMap<MessageType<unknown>, ReadonlyMap<string, Field>>();

/** By their names in JSON, which are those in a .proto file. */
export function fieldsOf(type: MessageType<unknown>): ReadonlyMap<string, Field> {
  let fields = fieldsByType.get(type);
  if (fields === undefined) {
    const entries = type.fields.map((field): [string, Field] => {
      const { key = snakeCase(field.name), form } = JSON_FORMS[`${type.name}.${field.name}`] ?? {};
      return [key, { ...field, form }];
    });
    fieldsByType.set(type, (fields = new Map(entries)));
  }
  return fields;
}

/** These are no objects of fields in JSON, so an Any has them under "value". */
const isWellKnown = (type: unknown): boolean => type === Any || type === Timestamp || type === Duration;

function refuse(place: string, problem: string): never {
  return fail('INVALID_ENCODING', `${place} ${problem}`);
}

function readText<Value>(json: unknown, place: string, parse: (text: string) => Value): Value {
  if (typeof json !== 'string') refuse(place, 'must be a string');
  if (!json.isWellFormed()) refuse(place, 'has a lone surrogate');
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

/** With 0, 3, 6 or 9 digits. */
function formatFraction(nanos: bigint | number): string {
  return `.${String(nanos).padStart(9, '0')}`.replace(/\.?(000)*$/, '');
}

function formatDuration(nanoseconds: bigint): string {
  const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
  return `${nanoseconds < 0n ? '-' : ''}${size / SECOND}${formatFraction(size % SECOND)}s`;
}

function formatTimestamp(nanoseconds: bigint): string {
  return formatTime(nanoseconds).replace(/(\.\d+)?Z$/, `${formatFraction(toTimestamp(nanoseconds).nanos)}Z`);
}

function readScalar({ enumeration, form }: Field, type: Scalar, json: unknown, place: string): unknown {
  if (form !== undefined) return readText(json, place, form.read);
  if (enumeration !== undefined && typeof json === 'string') {
    return Object.hasOwn(enumeration.values, json)
      ? enumeration.values[json]
      : refuse(place, `cannot be ${quote(json)}`);
  }
  if (type === 'bool') return typeof json === 'boolean' ? json : refuse(place, 'must be true or false');
  if (type === 'string') return readText(json, place, String);
  if (type === 'bytes') return readText(json, place, fromBase64);
  const isExact = typeof json === 'bigint' || typeof json === 'string' || Number.isSafeInteger(json);
  const value = isExact && /^-?\d{1,20}$/.test(String(json)) ? BigInt(String(json)) : undefined;
  const [least, beyond] = INTEGER_RANGES[type];
  if (value === undefined || value < least || value >= beyond) refuse(place, `is not a valid ${type}`);
  return type === 'int32' || type === 'uint32' ? Number(value) : value;
}

function writeField(
  { type, enumeration, form }: Field,
  value: unknown,
  depth: number,
  writing: Writing,
): unknown {
  if (form !== undefined) return form.write(value as never);
  if (typeof type !== 'string') return writeMessage(type, value, depth + 1, writing);
  if (value instanceof Uint8Array) return toBase64(value);
  if (typeof value === 'bigint') return String(value);
  if (enumeration === undefined) return value;
  return Object.entries(enumeration.values).find(([, number]) => number === value)?.[0] ?? value;
}

/** Go cannot tell a field of no bytes from one that is not there. */
const isAbsent = ({ type, label, form }: Field, value: unknown): boolean =>
  value === undefined || (type === 'bytes' && !label && !form && (value as Uint8Array).length === 0);

function checkValues({ values, decoded, maxValues }: Writing): void {
  if (values > maxValues || decoded > maxValues)
    fail('INVALID_REQUEST', `an answer may have at most ${maxValues} values; ask for a smaller page`);
}

function writeAny({ typeUrl, value }: Any, depth: number, writing: Writing): JsonObject {
  const type = findMessageType(typeUrl);
  if (type !== undefined && writing.maxValues < Infinity) {
    writing.decoded += countValues(type, value, writing.maxValues - writing.decoded);
    checkValues(writing);
  }
  try {
    if (type !== undefined) {
      const json = writeMessage(type, type.decode(value), depth + 1, writing);
      return { '@type': typeUrl, ...(isWellKnown(type) ? { value: json } : (json as JsonObject)) };
    }
  } catch (error) {
    if (!(writing.isLenient && error instanceof ChainError)) throw error;
    writing.decoded += UNREADABLE_VALUES;
    checkValues(writing);
  }
  return { '@type': typeUrl, value: toBase64(value) };
}

function writeMessage(type: MessageType<unknown>, value: unknown, depth: number, writing: Writing): unknown {
  if (depth > MAX_DEPTH) refuse(type.name, `is nested deeper than ${MAX_DEPTH}`);
  if (type === Timestamp) return formatTimestamp(toNanoseconds(value as Timestamp));
  if (type === Duration) return formatDuration(toNanoseconds(value as Duration));
  if (type === Any) return writeAny(value as Any, depth, writing);
  const json: JsonObject = {};
  for (const [key, field] of fieldsOf(type)) {
    const part = (value as JsonObject)[field.name];
    writing.values += Array.isArray(part) ? 1 + part.length : 1;
    checkValues(writing);
    if (Array.isArray(part)) json[key] = part.map((item) => writeField(field, item, depth, writing));
    else if (!isAbsent(field, part)) json[key] = writeField(field, part, depth, writing);
    else if (field.label !== 'optional') json[key] = null;
  }
  return json;
}

/**
 * Zero values are written too. An Any of a type that is not known keeps its bytes, under `value`. With `isLenient` so
 * does one that cannot be read, as a failed transaction may hold. A stranger's bytes need `maxValues`: an Any can hold
 * any type, and an empty message of two bytes is written with all its fields.
 */
export function toJson<Value>(
  type: MessageType<Value>,
  value: Value,
  { isLenient = false, maxValues = Infinity } = {},
): unknown {
  return writeMessage(type, value, 0, { isLenient, maxValues, values: 0, decoded: 0 });
}

class Reader {
  readonly #findType: NonNullable<JsonOptions['findType']>;
  readonly #isExact: boolean;

  constructor({ findType = findMessageType, isExact = false }: JsonOptions) {
    this.#findType = findType;
    this.#isExact = isExact;
  }

  message(type: MessageType<unknown>, json: unknown, place: string, depth: number): unknown {
    if (depth > MAX_DEPTH) refuse(place, `is nested deeper than ${MAX_DEPTH}`);
    if (type === Timestamp || type === Duration) {
      const value =
        type === Timestamp
          ? toTimestamp(readText(json, place, parseTime))
          : toDuration(readText(json, place, parseDuration));
      if (this.#isExact) this.#requireSpelling(json, writeMessage(type, value, depth, unlimited()), place);
      return value;
    }
    if (typeof json !== 'object' || json === null || Array.isArray(json)) refuse(place, 'must be an object');
    if (type === Any) return this.#any(json as JsonObject, place, depth);
    return this.#fields(type, json as JsonObject, place, depth);
  }

  #any({ '@type': typeUrl, ...rest }: JsonObject, place: string, depth: number): Any {
    const url = readText(typeUrl, `${place}.@type`, String);
    const type = this.#findType(url) ?? refuse(place, `has the unknown type ${quote(url)}`);
    if (isWellKnown(type) && Object.keys(rest).join() !== 'value') refuse(place, 'must have only "value"');
    return type.pack(this.message(type, isWellKnown(type) ? rest['value'] : rest, place, depth + 1) as never);
  }

  #fields(type: MessageType<unknown>, json: JsonObject, place: string, depth: number): JsonObject {
    const fields = fieldsOf(type);
    const value = type.create() as JsonObject;
    for (const [key, item] of Object.entries(json)) {
      const field = fields.get(key) ?? this.#respelt(type, json, key, place);
      const here = `${place}.${key}`;
      if (item !== null) value[field.name] = this.#field(field, item, here, depth);
      if (!this.#isExact) continue;
      const mustBeNull = field.label === undefined && isAbsent(field, value[field.name]);
      if (mustBeNull !== (item === null)) refuse(here, mustBeNull ? 'must be null' : 'cannot be null');
    }
    for (const [key, { label }] of this.#isExact ? fields : []) {
      if (label !== 'optional' && !Object.hasOwn(json, key))
        refuse(place, `lacks ${quote(key)}, which must be there even when it is empty`);
    }
    return value;
  }

  /** The field that `key` names in camel case. */
  #respelt(type: MessageType<unknown>, json: JsonObject, key: string, place: string): Field {
    for (const [usual, field] of fieldsOf(type)) {
      if (field.name !== key) continue;
      if (Object.hasOwn(json, usual)) refuse(place, `has both ${quote(key)} and ${quote(usual)}`);
      return this.#isExact ? refuse(place, `must spell ${quote(key)} as ${quote(usual)}`) : field;
    }
    return refuse(place, `has no field ${quote(key)}`);
  }

  #field(field: Field, json: unknown, place: string, depth: number): unknown {
    if (field.label !== 'repeated') return this.#item(field, json, place, depth);
    if (!Array.isArray(json)) refuse(place, 'must be an array');
    return json.map((each, index) => this.#item(field, each, `${place}[${index}]`, depth));
  }

  #item(field: Field, json: unknown, place: string, depth: number): unknown {
    if (typeof field.type !== 'string') return this.message(field.type, json, place, depth + 1);
    const value = readScalar(field, field.type, json, place);
    if (this.#isExact) this.#requireSpelling(json, writeField(field, value, depth, unlimited()), place);
    return value;
  }

  #requireSpelling(given: unknown, written: unknown, place: string): void {
    if (given !== written)
      refuse(place, `must be written as ${typeof written === 'string' ? quote(written) : String(written)}`);
  }
}

/** Takes names in snake case or camel case. An unknown field is refused, and every error names its place. */
export function fromJson<Value>(type: MessageType<Value>, json: unknown, options: JsonOptions = {}): Value {
  return new Reader(options).message(type, json, type.name, 0) as Value;
}
