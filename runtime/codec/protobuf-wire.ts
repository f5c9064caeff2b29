// Single fields, over protobufjs's reader and writer. Its reflection layer is not used because it has no
// bigint, no non-nullable messages, and accepts unknown fields and bad UTF-8.
import type { Buffer } from 'node:buffer';
import protobuf from 'protobufjs/minimal.js';
import type { Long, Reader, Writer } from 'protobufjs/minimal.js';
import { asBuffer, readUtf8 } from './bytes.ts';
import { fail } from './errors.ts';
import type { Field as FieldOf, Scalar } from './protobuf-fields.ts';

export interface CompiledMessage {
  create(input: unknown): unknown;
  /** Reads to the decoder's present end, into a new value if none is given. */
  read(decoder: Decoder, into: unknown): unknown;
  write(writer: Writer, input: unknown): void;
}

/** A message's type, as far as the wire needs it. */
export interface Schema {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly compiled: CompiledMessage;
}

export type Field = FieldOf<Schema>;

const MAX_DEPTH = 32;
/** An empty message costs two bytes to send and a whole object to decode, so their number is bounded. */
const MAX_MESSAGES = 200_000;

const VARINT = 0;
const FIXED64 = 1;
export const DELIMITED = 2;
const FIXED32 = 5;

export function wireTypeOf(type: Field['type']): number {
  if (typeof type !== 'string' || type === 'string' || type === 'bytes') return DELIMITED;
  return type === 'sfixed64' ? FIXED64 : VARINT;
}

function toLong(value: bigint): Long {
  if (value >= 0n && value <= 0x7fffffffn) return { low: Number(value), high: 0, unsigned: false };
  const low = Number(BigInt.asIntN(32, value));
  return { low, high: Number(BigInt.asIntN(32, value >> 32n)), unsigned: false };
}

function fromLong({ low, high }: Long, signed: boolean): bigint {
  if (high === 0) return BigInt(low >>> 0);
  return (BigInt(signed ? high | 0 : high >>> 0) << 32n) | BigInt(low >>> 0);
}

/** The state of one decoding. The methods that read a field are named after its type. */
export class Decoder {
  readonly #bytes: Buffer;
  readonly #reader: Reader;
  readonly #strict: boolean;
  readonly #isUnbounded: boolean;
  #depth = 0;
  #messages = 1;
  #listedBytes = 0;

  constructor(bytes: Uint8Array, strict: boolean, isUnbounded: boolean) {
    this.#bytes = asBuffer(bytes);
    this.#reader = new protobuf.Reader(this.#bytes);
    this.#strict = strict;
    this.#isUnbounded = isUnbounded;
  }

  /** Whether the present message or packed run goes on. */
  hasMore(): boolean {
    const { pos, len } = this.#reader;
    if (pos > len) throw new RangeError('read past the end');
    return pos < len;
  }

  tag(): number {
    return this.#reader.tag();
  }

  /** Keeps to the length-delimited run that comes next, and returns the former end for `widen`. */
  narrow(): number {
    const outerEnd = this.#reader.len;
    this.#reader.len = this.#runEnd();
    return outerEnd;
  }

  widen(outerEnd: number): void {
    this.#reader.len = outerEnd;
  }

  /** A message that comes twice is merged `into` its first part, as in Go. */
  message(type: Schema, into: unknown): unknown {
    const outerEnd = this.narrow();
    if (++this.#depth > MAX_DEPTH)
      fail('INVALID_ENCODING', `${type.name} is nested deeper than ${MAX_DEPTH}`);
    if (++this.#messages > MAX_MESSAGES && !this.#isUnbounded)
      fail('INVALID_ENCODING', `more than ${MAX_MESSAGES} nested messages`);
    const value = type.compiled.read(this, into);
    this.#depth--;
    this.widen(outerEnd);
    return value;
  }

  /** For a tag that `owner` does not have. */
  skip(owner: Schema, tag: number): void {
    const [number, wireType] = [tag >>> 3, tag & 7];
    for (const field of owner.fields) {
      if (field.number === number)
        fail('INVALID_ENCODING', `${owner.name}.${field.name} has the wrong wire type ${wireType}`);
    }
    if (this.#strict || number === 0 || (wireType > DELIMITED && wireType !== FIXED32)) {
      fail('INVALID_ENCODING', `${owner.name} has no field ${number}`);
    }
    this.#reader.skipType(wireType);
  }

  bool(): boolean {
    return this.#reader.bool();
  }

  int32(): number {
    return this.#reader.int32();
  }

  uint32(): number {
    return this.#reader.uint32();
  }

  int64(): bigint {
    return fromLong(this.#reader.int64(), true);
  }

  uint64(): bigint {
    return fromLong(this.#reader.uint64(), false);
  }

  sfixed64(): bigint {
    return fromLong(this.#reader.sfixed64(), true);
  }

  bytes(): Uint8Array {
    return this.#reader.bytes();
  }

  /** An item of a list. Like a message it takes an object for two bytes, so a stranger's are bounded too. */
  listedBytes(): Uint8Array {
    if (++this.#listedBytes > MAX_MESSAGES && this.#strict)
      fail('INVALID_ENCODING', `more than ${MAX_MESSAGES} byte strings in lists`);
    return this.bytes();
  }

  string(name: string): string {
    const end = this.#runEnd();
    const text = readUtf8(this.#bytes, this.#reader.pos, end);
    this.#reader.pos = end;
    return text ?? fail('INVALID_ENCODING', `the field ${name} is not valid UTF-8`);
  }

  #runEnd(): number {
    const reader = this.#reader;
    const end = reader.size() + reader.pos;
    if (end > reader.len) throw new RangeError('read past the end');
    return end;
  }
}

/** How a scalar is written. `is` checks a value that a program gave. */
interface ScalarWriter {
  is(value: unknown): boolean;
  write(writer: Writer, value: never): unknown;
}

const isInt64 = (value: unknown): boolean => typeof value === 'bigint' && BigInt.asIntN(64, value) === value;

export const SCALAR_WRITERS: Record<Scalar, ScalarWriter> = {
  bool: { is: (value) => typeof value === 'boolean', write: (writer, value) => writer.bool(value) },
  int32: {
    is: (value) => typeof value === 'number' && (value | 0) === value,
    write: (writer, value) => writer.int32(value),
  },
  uint32: {
    is: (value) => typeof value === 'number' && value >>> 0 === value,
    write: (writer, value) => writer.uint32(value),
  },
  int64: { is: isInt64, write: (writer, value) => writer.int64(toLong(value)) },
  uint64: {
    is: (value) => typeof value === 'bigint' && BigInt.asUintN(64, value) === value,
    write: (writer, value) => writer.uint64(toLong(value)),
  },
  sfixed64: { is: isInt64, write: (writer, value) => writer.sfixed64(toLong(value)) },
  string: {
    is: (value) => typeof value === 'string' && value.isWellFormed(),
    write: (writer, value) => writer.string(value),
  },
  bytes: { is: (value) => value instanceof Uint8Array, write: (writer, value) => writer.bytes(value) },
};

export function createWriter(): Writer {
  return protobuf.Writer.create();
}
