// Checks hostile MessagePack in one pass, without building anything. The format is described in values.ts.
import { Buffer, isUtf8 } from './buffer.ts';
import { asBuffer } from './bytes.ts';
import { fail } from './errors.ts';

export const VALUE_LIMITS = {
  /** Of one request or answer, encoded. */
  bytes: 2 * 1024 * 1024,
  /** Arrays and objects inside one another. The array that holds a host call's parameters is not counted. */
  depth: 64,
  bigintBytes: 8192,
  /** In UTF-16 code units. V8 hashes a longer one by its length alone, and compares it with all that it has of that length. */
  keyLength: 16_383,
} as const;

const UNDEFINED_TYPE = 0x00;
export const BIGINT_TYPE = 0x42;
export const HANDLE_TYPE = 0x48;
const CANONICAL_NAN = 0x7ff8000000000000n;

/** Up to here a loop is quicker than making a view for native code. */
const SHORT_BYTES = 256;
const NO_HANDLES: readonly number[] = [];

export function copyPart(source: Uint8Array, start: number, end: number): Buffer {
  const copy = Buffer.allocUnsafe(end - start);
  if (end - start > SHORT_BYTES) copy.set(source.subarray(start, end));
  else for (let at = start; at < end; at++) copy[at - start] = source[at] as number;
  return copy;
}

/** One checked value, still encoded: a part of `source`. */
export class EncodedValue {
  readonly source: Buffer;
  readonly start: number;
  readonly end: number;
  /** How many values it holds, itself and keys included: what decoding it costs. */
  readonly count: number;
  /** Where in `bytes` the four bytes of each handle start. */
  readonly handleOffsets: readonly number[];

  constructor(source: Buffer, start: number, end: number, count: number, handleOffsets = NO_HANDLES) {
    this.source = source;
    this.start = start;
    this.end = end;
    this.count = count;
    this.handleOffsets = handleOffsets;
  }

  get bytes(): Uint8Array {
    const { source, start, end } = this;
    if (end - start === source.length) return source;
    return end - start > SHORT_BYTES ? source.subarray(start, end) : copyPart(source, start, end);
  }
}

function malformed(cause: string): never {
  return fail('INVALID_ENCODING', `malformed MessagePack: ${cause}`);
}

class Scanner {
  readonly #bytes: Buffer;
  #position = 0;
  #start = 0;
  #count = 0;
  #handleOffsets: number[] | undefined;

  constructor(bytes: Uint8Array) {
    if (bytes.length > VALUE_LIMITS.bytes) {
      fail('LIMIT', `a value of ${bytes.length} bytes is over the limit of ${VALUE_LIMITS.bytes}`);
    }
    this.#bytes = asBuffer(bytes);
  }

  next(): EncodedValue {
    this.#start = this.#position;
    this.#count = 0;
    this.#handleOffsets = undefined;
    this.#value(0);
    return new EncodedValue(this.#bytes, this.#start, this.#position, this.#count, this.#handleOffsets);
  }

  shortArrayLength(): number {
    const tag = this.#unsigned(1);
    return tag >= 0x90 && tag <= 0x9f ? tag - 0x90 : malformed('expected an array of parameters');
  }

  finish(): void {
    if (this.#position !== this.#bytes.length) malformed('bytes follow the value');
  }

  /** Passes over `length` bytes and returns where they start. */
  #take(length: number): number {
    const start = this.#position;
    if (length > this.#bytes.length - start) malformed('it ends too soon');
    this.#position += length;
    return start;
  }

  #unsigned(width: number): number {
    const start = this.#take(width);
    return width === 1 ? (this.#bytes[start] as number) : this.#bytes.readUIntBE(start, width);
  }

  #value(depth: number): void {
    this.#count++;
    const tag = this.#unsigned(1);
    if (tag < 0x80 || tag >= 0xe0 || tag === 0xc0 || tag === 0xc2 || tag === 0xc3) return;
    if (tag < 0x90) this.#children(tag - 0x80, true, depth);
    else if (tag < 0xa0) this.#children(tag - 0x90, false, depth);
    else if (tag < 0xc0 || (tag >= 0xd9 && tag <= 0xdb)) this.#text(tag);
    else if (tag >= 0xdc) this.#children(this.#unsigned(tag & 1 ? 4 : 2), tag >= 0xde, depth);
    else if (tag >= 0xd4) this.#extension(1 << (tag - 0xd4), tag);
    else if (tag >= 0xcc) this.#take(1 << (tag & 3));
    else if (tag === 0xcb) this.#float();
    else if (tag >= 0xc4 && tag <= 0xc6) this.#take(this.#unsigned(1 << (tag - 0xc4)));
    else if (tag >= 0xc7 && tag <= 0xc9) this.#extension(this.#unsigned(1 << (tag - 0xc7)), tag);
    else malformed(`the type 0x${tag.toString(16)} is not used`);
  }

  #children(length: number, keyed: boolean, depth: number): void {
    if (depth >= VALUE_LIMITS.depth) fail('LIMIT', `a value is nested deeper than ${VALUE_LIMITS.depth}`);
    for (let index = 0; index < length; index++) {
      if (keyed) this.#key();
      this.#value(depth + 1);
    }
  }

  #key(): void {
    this.#count++;
    const tag = this.#unsigned(1);
    if (!((tag >= 0xa0 && tag < 0xc0) || (tag >= 0xd9 && tag <= 0xdb))) malformed('a key is not a string');
    const start = this.#text(tag);
    const end = this.#position;
    if (end - start === 9 && this.#bytes.toString('latin1', start, end) === '__proto__') {
      fail('INVALID_ARGUMENT', 'a value cannot have the key "__proto__"');
    }
    const { keyLength } = VALUE_LIMITS;
    if (end - start > keyLength && this.#bytes.toString('utf8', start, end).length > keyLength)
      fail('LIMIT', `a key in a value has at most ${keyLength} characters`);
  }

  #text(tag: number): number {
    const length = tag < 0xc0 ? tag - 0xa0 : this.#unsigned(1 << (tag - 0xd9));
    const start = this.#take(length);
    const bytes = this.#bytes;
    const end = this.#position;
    let ascii = start;
    if (length <= SHORT_BYTES) while (ascii < end && (bytes[ascii] as number) < 0x80) ascii++;
    if (ascii < end && !isUtf8(bytes.subarray(ascii, end))) malformed('a string is not valid UTF-8');
    return start;
  }

  #float(): void {
    const start = this.#take(8);
    if (
      Number.isNaN(this.#bytes.readDoubleBE(start)) &&
      this.#bytes.readBigUInt64BE(start) !== CANONICAL_NAN
    ) {
      malformed('NaN has other bits than 7ff8000000000000');
    }
  }

  #extension(length: number, tag: number): void {
    const type = this.#unsigned(1);
    const start = this.#take(length);
    if (type === HANDLE_TYPE && tag === 0xd6) {
      (this.#handleOffsets ??= []).push(start - this.#start);
    } else if (type === BIGINT_TYPE && length > 0) {
      if (length > VALUE_LIMITS.bigintBytes)
        fail('LIMIT', `a bigint is over ${VALUE_LIMITS.bigintBytes} bytes`);
      this.#count += length >> 3;
    } else if (type !== UNDEFINED_TYPE || tag !== 0xd4 || this.#bytes[start] !== 0) {
      malformed(`the extension ${type} is not used`);
    }
  }
}

/** Checks that the bytes are exactly one value. */
export function scanValue(bytes: Uint8Array): EncodedValue {
  const scanner = new Scanner(bytes);
  const value = scanner.next();
  scanner.finish();
  return value;
}

/** Checks that the bytes are one array of at most 15 values, and returns those. */
export function scanParameters(bytes: Uint8Array): EncodedValue[] {
  const scanner = new Scanner(bytes);
  const values: EncodedValue[] = [];
  for (let left = scanner.shortArrayLength(); left > 0; left--) values.push(scanner.next());
  scanner.finish();
  return values;
}
