// Messages in Amino JSON, as the Cosmos SDK's x/tx writes them: keys in snake case and in order, empty fields left out,
// 64-bit integers as strings, bytes in base64. Whatever would share its JSON with other bytes is refused.
import { base64 } from '@scure/base';
import { equalBytes, toBase64 } from '../bytes.ts';
import { fail, quote } from '../errors.ts';
import type { Field, MessageType } from '../protobuf.ts';
import { Any, Duration, Timestamp } from '../schemas/base.ts';
import { formatTime, parseTime, SECOND, toDuration, toNanoseconds, toTimestamp } from '../time.ts';
import { argumentFromText } from './argument-parser.ts';
import { argumentToText } from './argument-text.ts';
import { aminoName, isAmount, isArgument, isKeptWhenEmpty, typesByName, typesByUrl } from './forms.ts';

type Type = MessageType<unknown>;
type JsonObject = Record<string, unknown>;

/** Of one sign doc. All are part of consensus. */
export const AMINO_LIMITS = {
  /** An Any inside another. */
  depth: 8,
  /** Each field that is written, each item of a list and each byte of a module's argument is one. */
  parts: 100_000,
  /** Before Go's escapes. The largest transaction fits in base64. */
  characters: 6 * 1024 * 1024,
  /** Those that Go adds to JSON's own. */
  escapes: 250_000,
} as const;

const fieldsByType = new Map<Type, ReadonlyMap<string, Field>>();

/** By their keys, in the order of those. */
function fieldsOf(type: Type): ReadonlyMap<string, Field> {
  if (!fieldsByType.has(type)) {
    const keyed = type.fields.map(
      (field) => [field.name.replace(/[A-Z]/g, '_$&').toLowerCase(), field] as const,
    );
    fieldsByType.set(type, new Map(keyed.sort(([left], [right]) => (left < right ? -1 : 1))));
  }
  return fieldsByType.get(type)!;
}

function checkDepth(depth: number): void {
  if (depth >= AMINO_LIMITS.depth)
    fail('LIMIT', `in Amino JSON, messages are nested at most ${AMINO_LIMITS.depth} deep`);
}

/** A sign doc holds values and not their bytes, so anyone could otherwise pad a transaction or give it another hash. */
export function requireCanonical<Value>(type: MessageType<Value>, value: Value, bytes: Uint8Array): void {
  if (!equalBytes(type.encode(value as never), bytes))
    fail('INVALID_ENCODING', `${type.name} is not encoded canonically, as Amino signing needs`);
}

function writeTime(time: Timestamp): string {
  const text = formatTime(toNanoseconds(time));
  if (time.nanos >= 0 && time.nanos < SECOND && text.endsWith('Z')) return text;
  return fail('INVALID_ENCODING', 'a time must be in the years 1 to 9999, with nanos from 0 to 999999999');
}

function writeDuration(duration: Duration): string {
  const nanoseconds = toNanoseconds(duration);
  if (toDuration(nanoseconds).nanos === duration.nanos && BigInt.asIntN(64, nanoseconds) === nanoseconds)
    return String(nanoseconds);
  return fail(
    'INVALID_ENCODING',
    'a duration must be under 292 years, with nanos under a second and of its sign',
  );
}

/** Writes the messages of one sign doc, and counts their parts. */
export class AminoWriter {
  parts = 0;

  any({ typeUrl, value }: Any, depth = 0): { type: string; value: unknown } {
    checkDepth(depth);
    const type =
      typesByUrl.get(typeUrl) ??
      fail('NOT_SUPPORTED', `${quote(typeUrl)} has no Amino form; sign in SIGN_MODE_DIRECT`);
    const decoded = type.decode(value, { strict: true });
    const json = this.message(type, decoded, depth + 1);
    requireCanonical(type, decoded, value);
    return { type: aminoName(type), value: json };
  }

  /** `value` is whole, as `decode` and `create` give it. */
  message(type: Type, value: unknown, depth = 1): unknown {
    if (type === Any) return this.any(value as Any, depth);
    if (type === Timestamp) return writeTime(value as Timestamp);
    if (type === Duration) return writeDuration(value as Duration);
    const json: JsonObject = {};
    for (const [key, field] of fieldsOf(type)) {
      const part = (value as JsonObject)[field.name];
      const isEmpty = Array.isArray(part) || part instanceof Uint8Array ? part.length === 0 : !part;
      if (isEmpty && isAmount(type, field.name)) fail('INVALID_COINS', 'a coin has no amount');
      if (isEmpty && !isKeptWhenEmpty(type, field.name)) continue;
      json[key] = Array.isArray(part)
        ? part.map((item) => this.#item(type, field, item, depth))
        : this.#item(type, field, part, depth);
    }
    return json;
  }

  #item(owner: Type, { name, type }: Field, value: unknown, depth: number): unknown {
    const isText = isArgument(owner, name);
    this.parts += isText ? (value as Uint8Array).length : 1;
    if (this.parts > AMINO_LIMITS.parts) {
      const limit = `${AMINO_LIMITS.parts} fields and bytes of arguments`;
      fail('TX_TOO_LARGE', `Amino JSON holds at most ${limit}; sign in SIGN_MODE_DIRECT`);
    }
    if (typeof type !== 'string') return this.message(type, value, depth);
    if (type === 'bytes') return (isText ? argumentToText : toBase64)(value as Uint8Array);
    return typeof value === 'bigint' ? String(value) : value;
  }
}

function refuse(place: string, expected: string): never {
  return fail('INVALID_ENCODING', `in Amino JSON, ${place} must be ${expected}`);
}

function readInteger(json: unknown, place: string): bigint {
  return typeof json === 'string' && /^-?\d{1,20}$/.test(json)
    ? BigInt(json)
    : refuse(place, 'digits in a string');
}

function readBase64(text: string, place: string): Uint8Array {
  try {
    return base64.decode(text);
  } catch {
    return refuse(place, 'base64');
  }
}

function readItem(owner: Type, { name, type }: Field, json: unknown, depth: number): unknown {
  const place = `${owner.name}.${name}`;
  if (type === Duration) return toDuration(readInteger(json, place));
  if (type === Timestamp)
    return toTimestamp(parseTime(typeof json === 'string' ? json : refuse(place, 'a time')));
  if (typeof type !== 'string') return fromAmino(type, json, depth);
  if (type.endsWith('64')) return readInteger(json, place);
  const kind = type === 'bool' ? 'boolean' : type.endsWith('32') ? 'number' : 'string';
  if (typeof json !== kind) refuse(place, `a ${kind}`);
  if (type !== 'bytes') return json;
  return isArgument(owner, name) ? argumentFromText(json as string) : readBase64(json as string, place);
}

/** The reverse of `AminoWriter.message`. The chain never reads Amino JSON: this is for what a wallet hands back. */
export function fromAmino(type: Type, json: unknown, depth = 1): unknown {
  if (typeof json !== 'object' || json === null || Array.isArray(json)) refuse(type.name, 'an object');
  if (type === Any) {
    checkDepth(depth);
    const { type: name, value } = json as JsonObject;
    const inner = typesByName.get(name as string) ?? refuse('the type of an Any', 'one that this chain has');
    return inner.pack(fromAmino(inner, value, depth + 1) as never);
  }
  const value = type.create() as JsonObject;
  for (const [key, part] of Object.entries(json)) {
    const field =
      fieldsOf(type).get(key) ?? fail('INVALID_ENCODING', `${type.name} has no field ${quote(key)}`);
    const read = (item: unknown): unknown => readItem(type, field, item, depth);
    if (part === undefined) continue;
    if (field.label !== 'repeated') value[field.name] = read(part);
    else
      value[field.name] = Array.isArray(part)
        ? part.map(read)
        : refuse(`${type.name}.${field.name}`, 'an array');
  }
  return value;
}
