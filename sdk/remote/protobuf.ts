// Protobuf for a module. A message's schema is a plain table, so one that is not used is not bundled.
import { utf8 } from 'portcullis/sdk';

interface Scalars {
  string: string;
  bytes: Uint8Array;
  bool: boolean;
  /** Also for an enumeration. */
  int32: number;
  uint32: number;
  int64: bigint;
  uint64: bigint;
  /** A whole number that is text on the wire, as a coin's amount is. */
  amount: bigint;
}
type FieldType = keyof Scalars | ProtobufFields;

/** Such as `{ denom: [1, 'string'], amount: [2, 'amount'] } as const`, in the order of the numbers. */
export interface ProtobufFields {
  readonly [name: string]: readonly [number: number, type: FieldType, label?: 'repeated'];
}

type Output<Type> = Type extends ProtobufFields ? Decoded<Type> : Scalars[Type & keyof Scalars];
type Input<Type> = Type extends ProtobufFields ? Encodable<Type> : Scalars[Type & keyof Scalars];

/** Every field is there. One that the bytes lack is empty. */
export type Decoded<Fields extends ProtobufFields> = {
  -readonly [Name in keyof Fields]: Fields[Name][2] extends 'repeated'
    ? Output<Fields[Name][1]>[]
    : Output<Fields[Name][1]>;
};
export type Encodable<Fields extends ProtobufFields> = {
  readonly [Name in keyof Fields]?:
    | (Fields[Name][2] extends 'repeated' ? readonly Input<Fields[Name][1]>[] : Input<Fields[Name][1]>)
    | undefined;
};

const VARINT = 0;
const FIXED64 = 1;
const DELIMITED = 2;
const FIXED32 = 5;
/** Those of 2^256. Reading a longer number would cost more than its length. */
const MAX_DIGITS = 78;

const isVarint = (type: FieldType): type is keyof Scalars =>
  typeof type === 'string' && type !== 'string' && type !== 'bytes' && type !== 'amount';

function fit(type: keyof Scalars, whole: bigint): bigint {
  const bits = type.endsWith('32') ? 32 : 64;
  return type.startsWith('int') ? BigInt.asIntN(bits, whole) : BigInt.asUintN(bits, whole);
}

function concat(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

function varint(whole: bigint | number): Uint8Array {
  const bytes: number[] = [];
  let rest = BigInt.asUintN(64, BigInt(whole));
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return Uint8Array.of(...bytes, Number(rest));
}

/** Without its tag and its length. */
function encodeItem(type: FieldType, value: unknown, name: string): Uint8Array {
  if (typeof type !== 'string') return encodeProtobuf(type, value as never, name);
  if (type === 'string' && typeof value === 'string') return utf8.encode(value);
  if (type === 'bytes' && value instanceof Uint8Array) return value;
  if (type === 'bool' && typeof value === 'boolean') return varint(Number(value));
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) {
    const whole = BigInt(value as number);
    if (type === 'amount') return utf8.encode(String(whole));
    if (type.includes('int') && fit(type, whole) === whole) return varint(whole);
  }
  throw new TypeError(`${name} is not a valid ${type}`);
}

/** As Go writes it. A field that the table lacks is refused, so that a misspelt one is not lost. */
export function encodeProtobuf<const Fields extends ProtobufFields>(
  fields: Fields,
  value: NoInfer<Encodable<Fields>>,
  place = 'the message',
): Uint8Array {
  if (typeof value !== 'object' || value === null) throw new TypeError(`${place} must be an object`);
  const unknown = Object.keys(value).find((name) => !Object.hasOwn(fields, name));
  if (unknown !== undefined) throw new TypeError(`${place} has no field ${unknown}`);
  const parts: Uint8Array[] = [];
  for (const [name, [number, type, label]] of Object.entries(fields)) {
    const given: unknown = value[name];
    if (given === undefined) continue;
    if (label && !Array.isArray(given)) throw new TypeError(`${name} must be an array`);
    const items = (label ? (given as unknown[]) : [given]).map((item) => encodeItem(type, item, name));
    for (const item of isVarint(type) ? [concat(items)] : items) {
      if (isVarint(type) && !label) {
        if (item[0] !== 0) parts.push(varint(number * 8 + VARINT), item);
      } else if (item.length > 0 || typeof type !== 'string' || (label && !isVarint(type))) {
        parts.push(varint(number * 8 + DELIMITED), varint(item.length), item);
      }
    }
  }
  return concat(parts);
}

class Reader {
  #at = 0;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get hasMore(): boolean {
    return this.#at < this.#bytes.length;
  }

  take(length: number): Uint8Array {
    if (length > this.#bytes.length - this.#at) throw new RangeError('the protobuf is cut short');
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  varint(): bigint {
    let whole = 0n;
    for (let shift = 0n; shift < 70n && this.hasMore; shift += 7n) {
      const byte = this.#bytes[this.#at++] as number;
      whole |= BigInt(byte & 127) << shift;
      if (byte < 128) return whole;
    }
    throw new RangeError('the protobuf has a number without an end');
  }

  value(wireType: number): bigint | Uint8Array {
    if (wireType === VARINT) return this.varint();
    if (wireType === DELIMITED) return this.take(Number(this.varint()));
    if (wireType === FIXED64 || wireType === FIXED32) return this.take(wireType === FIXED64 ? 8 : 4);
    throw new RangeError(`the protobuf has the wire type ${wireType}`);
  }
}

function decodeItem(type: FieldType, raw: bigint | Uint8Array, isStrict: boolean): unknown {
  if (typeof raw === 'bigint') {
    const whole = fit(type as keyof Scalars, raw);
    return type === 'bool' ? whole !== 0n : (type as string).endsWith('32') ? Number(whole) : whole;
  }
  if (typeof type !== 'string') return decodeProtobuf(type, raw, { strict: isStrict });
  if (type === 'bytes') return raw.slice();
  const text = utf8.decode(raw);
  if (type === 'string') return text;
  const isDigit = (byte: number, index: number): boolean =>
    (byte >= 48 && byte <= 57) || (byte === 45 && index === 0);
  if (raw.length > MAX_DIGITS || !raw.every(isDigit)) throw new RangeError('an amount is not a whole number');
  return BigInt(text);
}

/** Fields that the table lacks are skipped, unless it is `strict`. */
export function decodeProtobuf<const Fields extends ProtobufFields>(
  fields: Fields,
  bytes: Uint8Array,
  { strict = false }: { readonly strict?: boolean } = {},
): Decoded<Fields> {
  const columns = Object.entries(fields).map(([name, [number, type, label]]) => {
    return { name, number, type, label, found: [] as (bigint | Uint8Array)[] };
  });
  for (const reader = new Reader(bytes); reader.hasMore;) {
    const tag = Number(reader.varint());
    const [number, wireType] = [Math.floor(tag / 8), tag % 8];
    const raw = reader.value(wireType);
    const column = columns.find((each) => each.number === number);
    if (column === undefined) {
      if (strict || number === 0) throw new RangeError(`the protobuf has the unknown field ${number}`);
    } else if (wireType === (isVarint(column.type) ? VARINT : DELIMITED)) {
      column.found.push(raw);
    } else if (wireType === DELIMITED && column.label) {
      for (const packed = new Reader(raw as Uint8Array); packed.hasMore;) column.found.push(packed.varint());
    } else {
      throw new RangeError(`the protobuf's ${column.name} has the wrong wire type`);
    }
  }
  const entries = columns.map(({ name, type, label, found }) => {
    if (label) return [name, found.map((raw) => decodeItem(type, raw, strict))];
    // The last of a scalar counts, and the parts of a message are merged.
    const raw = typeof type === 'string' ? found.at(-1) : concat(found as Uint8Array[]);
    return [name, decodeItem(type, raw ?? (isVarint(type) ? 0n : new Uint8Array()), strict)];
  });
  return Object.fromEntries(entries) as Decoded<Fields>;
}
