// Builds the values that a scan has checked, so it checks nothing itself. The format is described in values.ts.
// A general library takes longer to set up than most of a call's values take to read.
import type { Buffer } from './buffer.ts';
import { HandleReference } from './handle-reference.ts';
import { holdToTable, mayBeIndex } from './objects.ts';
import { BIGINT_TYPE, copyPart, HANDLE_TYPE, type EncodedValue } from './value-scan.ts';

const SHORT_TEXT = 16;
const SLOTS = 512;
/** Names come again and again, and V8 is quicker with a string that it knows. All are ASCII. */
const recent = new Array<string>(SLOTS).fill('');
const word = new DataView(new ArrayBuffer(8));

class Decoder {
  readonly #bytes: Buffer;
  /** Whether bytes come out as plain Uint8Arrays, and not as Buffers. */
  readonly #isPlain: boolean;
  #at: number;

  constructor({ source, start }: EncodedValue, isPlain: boolean) {
    this.#bytes = source;
    this.#at = start;
    this.#isPlain = isPlain;
  }

  value(): unknown {
    const tag = this.#bytes[this.#at++] as number;
    if (tag < 0x80) return tag;
    if (tag < 0x90) return this.#object(tag - 0x80);
    if (tag < 0xa0) return this.#array(tag - 0x90);
    if (tag < 0xc0) return this.#text(tag - 0xa0);
    if (tag >= 0xe0) return tag - 0x100;
    if (tag >= 0xde) return this.#object(this.#unsigned(tag === 0xde ? 2 : 4));
    if (tag >= 0xdc) return this.#array(this.#unsigned(tag === 0xdc ? 2 : 4));
    if (tag >= 0xd9) return this.#text(this.#unsigned(1 << (tag - 0xd9)));
    if (tag >= 0xd4) return this.#extension(1 << (tag - 0xd4));
    if (tag === 0xd3) return this.#word().getBigInt64(0);
    if (tag >= 0xd0) return this.#signed(1 << (tag - 0xd0));
    if (tag === 0xcf) return this.#word().getBigUint64(0);
    if (tag >= 0xcc) return this.#unsigned(1 << (tag - 0xcc));
    if (tag === 0xcb) return this.#word().getFloat64(0);
    if (tag >= 0xc7) return this.#extension(this.#unsigned(1 << (tag - 0xc7)));
    if (tag >= 0xc4) return this.#binary(this.#unsigned(1 << (tag - 0xc4)));
    return tag === 0xc0 ? null : tag === 0xc3;
  }

  entries(): [string, unknown][] | undefined {
    const tag = this.#unsigned(1);
    if (tag >> 4 !== 0x8 && tag !== 0xde && tag !== 0xdf) return undefined;
    const entries: [string, unknown][] = [];
    for (let left = tag < 0x90 ? tag - 0x80 : this.#unsigned(tag === 0xde ? 2 : 4); left > 0; left--)
      entries.push([this.value() as string, this.value()]);
    return entries;
  }

  /** Passes over `length` bytes and returns where they start. */
  #take(length: number): number {
    this.#at += length;
    return this.#at - length;
  }

  #unsigned(width: number): number {
    let number = 0;
    for (let left = width; left > 0; left--) number = number * 256 + (this.#bytes[this.#at++] as number);
    return number;
  }

  #signed(width: number): number {
    const unused = 32 - 8 * width;
    return (this.#unsigned(width) << unused) >> unused;
  }

  #word(): DataView {
    for (let index = 0; index < 8; index++) word.setUint8(index, this.#bytes[this.#at++] as number);
    return word;
  }

  #text(length: number): string {
    const bytes = this.#bytes;
    const start = this.#take(length);
    if (length > SHORT_TEXT) return bytes.toString(undefined, start, this.#at);
    let slot = length;
    for (let at = start; at < this.#at; at++) slot = (slot * 31 + (bytes[at] as number)) & (SLOTS - 1);
    const known = recent[slot] as string;
    let same = 0;
    if (known.length === length)
      while (same < length && known.charCodeAt(same) === bytes[start + same]) same++;
    if (same > 0 && same === length) return known;
    const text = bytes.toString(undefined, start, this.#at);
    // In any other than ASCII, a character is not a byte.
    if (text.length === length) recent[slot] = text;
    return text;
  }

  #binary(length: number): Uint8Array {
    const bytes = copyPart(this.#bytes, this.#take(length), this.#at);
    return this.#isPlain ? new Uint8Array(bytes) : bytes;
  }

  #extension(length: number): unknown {
    const type = this.#unsigned(1);
    const start = this.#take(length);
    if (type === HANDLE_TYPE) return HandleReference.read(this.#bytes, start);
    if (type !== BIGINT_TYPE) return undefined;
    return BigInt.asIntN(8 * length, BigInt(`0x${this.#bytes.toString('hex', start, this.#at)}`));
  }

  #array(length: number): unknown[] {
    const array: unknown[] = [];
    for (let left = length; left > 0; left--) array.push(this.value());
    return array;
  }

  /** The scan has refused the key `__proto__`. */
  #object(length: number): object {
    const object: Record<string, unknown> = {};
    for (let left = length, isHeld = false; left > 0; left--) {
      const key = this.value() as string;
      if (!isHeld && mayBeIndex(key)) {
        holdToTable(object);
        isHeld = true;
      }
      object[key] = this.value();
    }
    return object;
  }
}

/** Bytes in the value are Buffers that share no memory with it. */
export const decodeScanned = (value: EncodedValue): unknown => new Decoder(value, false).value();

/** Bytes in the value are plain Uint8Arrays, as they are in a module. */
export const decodePlain = (value: EncodedValue): unknown => new Decoder(value, true).value();

/** An object's members as they were written, so a key may come twice. Undefined for any other value. */
export const decodeEntries = (value: EncodedValue): [string, unknown][] | undefined =>
  new Decoder(value, false).entries();
