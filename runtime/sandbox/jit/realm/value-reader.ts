// Reads a value that the host has written, and checked, out of the mailbox. It runs no module code.
import { Outcome } from '../../mailbox.ts';
import { BYTES } from '../prices.ts';
import { keepBigint } from './bigints.ts';
import { newBytes } from './built-ins/buffers.ts';
import { chargeKey } from './coerce.ts';
import { append } from './iteration.ts';
import { allocate, charge, enter, leave, stop } from './meter.ts';
import {
  charCodeAt,
  copyInto,
  getterOf,
  NativeBigInt,
  NativeUint8Array,
  typedArrayPrototype,
  uncurry,
  type Dynamic,
} from './natives.ts';
import { createProperty } from './properties.ts';
import { payForUtf8, readUtf8 } from './utf8.ts';

const getFloat64 = uncurry(DataView.prototype.getFloat64);
const getBigInt64 = uncurry(DataView.prototype.getBigInt64);
const getBigUint64 = uncurry(DataView.prototype.getBigUint64);
const bufferOf = getterOf<ArrayBuffer>(typedArrayPrototype, 'buffer');
const byteOffsetOf = getterOf<number>(typedArrayPrototype, 'byteOffset');
/** Below this, a loop is faster than making a view to copy from. */
const SHORT_BYTES = 64;
const SHORT_TEXT = 24;
const RECENT_TEXTS = 256;

export class ValueReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #toHandle: (kind: number, index: number) => object;
  /** It outlives a call, so it must change neither a result nor a price. */
  readonly #recent: string[] = [];
  #at = 0;
  #end = 0;

  constructor(bytes: Uint8Array, view: DataView, toHandle: (kind: number, index: number) => object) {
    this.#bytes = bytes;
    this.#view = view;
    this.#toHandle = toHandle;
    for (let index = 0; index < RECENT_TEXTS; index++) this.#recent[index] = '';
  }

  read(length: number): unknown {
    this.#at = 0;
    this.#end = length;
    return this.#value();
  }

  #take(length: number): number {
    const start = this.#at;
    if (length > this.#end - start) stop(Outcome.fault, 'a value from the host ends too soon');
    this.#at = start + length;
    return start;
  }

  #unsigned(width: number): number {
    let number = 0;
    for (let at = this.#take(width); at < this.#at; at++) number = number * 256 + (this.#bytes[at] as number);
    return number;
  }

  #signed(width: number): number {
    const unused = 32 - 8 * width;
    return (this.#unsigned(width) << unused) >> unused;
  }

  #value(): unknown {
    charge(15);
    const tag = this.#bytes[this.#take(1)] as number;
    if (tag < 0x80) return tag;
    if (tag < 0x90) return this.#map(tag - 0x80);
    if (tag < 0xa0) return this.#array(tag - 0x90);
    if (tag < 0xc0) return this.#text(tag - 0xa0);
    if (tag >= 0xe0) return tag - 0x100;
    if (tag >= 0xde) return this.#map(this.#unsigned(tag === 0xde ? 2 : 4));
    if (tag >= 0xdc) return this.#array(this.#unsigned(tag === 0xdc ? 2 : 4));
    if (tag >= 0xd9) return this.#text(this.#unsigned(1 << (tag - 0xd9)));
    if (tag >= 0xd4) return this.#extension(1 << (tag - 0xd4));
    if (tag === 0xd3) return getBigInt64(this.#view, this.#take(8));
    if (tag === 0xcf) return getBigUint64(this.#view, this.#take(8));
    if (tag >= 0xd0) return this.#signed(1 << (tag - 0xd0));
    if (tag >= 0xcc) return this.#unsigned(1 << (tag - 0xcc));
    if (tag === 0xcb) return getFloat64(this.#view, this.#take(8));
    if (tag >= 0xc7 && tag <= 0xc9) return this.#extension(this.#unsigned(1 << (tag - 0xc7)));
    if (tag >= 0xc4 && tag <= 0xc6) return this.#binary(this.#unsigned(1 << (tag - 0xc4)));
    if (tag === 0xc2 || tag === 0xc3) return tag === 0xc3;
    return tag === 0xc0 ? null : stop(Outcome.fault, 'a value from the host has an unknown type');
  }

  #text(length: number): string {
    const start = this.#take(length);
    if (length <= SHORT_TEXT) return this.#shortText(start, length);
    return readUtf8(this.#bytes, start, start + length, false) as string;
  }

  /** Names of methods and of properties come again and again, and the engine is quicker with a string it knows. */
  #shortText(start: number, length: number): string {
    const bytes = this.#bytes;
    let hash = length;
    for (let index = 0; index < length; index++)
      hash = (hash * 31 + (bytes[start + index] as number)) & 0xffff;
    const known = this.#recent[hash % RECENT_TEXTS] as string;
    let same = 0;
    if (known.length === length)
      while (same < length && charCodeAt(known, same) === bytes[start + same]) same++;
    if (same > 0 && same === length) return payForUtf8(length, known);
    const text = readUtf8(bytes, start, start + length, false) as string;
    // In any other than ASCII, a character is not a byte.
    if (text.length === length) this.#recent[hash % RECENT_TEXTS] = text;
    return text;
  }

  #binary(length: number): Uint8Array {
    const source = this.#bytes;
    const start = this.#take(length);
    const bytes = newBytes(length);
    if (length <= SHORT_BYTES)
      for (let index = 0; index < length; index++) bytes[index] = source[start + index] as number;
    else copyInto(bytes, new NativeUint8Array(bufferOf(source), byteOffsetOf(source) + start, length));
    return bytes;
  }

  #extension(length: number): unknown {
    const type = this.#unsigned(1);
    if (type === 0x48) return this.#toHandle(this.#unsigned(2), this.#unsigned(2));
    if (type !== 0x42) return void this.#take(length);
    charge(length * (8 + length / 64));
    const ragged = length % 8 || 8;
    let value = (this.#bytes[this.#at] as number) >= 0x80 ? -1n : 0n;
    for (let left = ragged; left > 0; left--) value = (value << 8n) | NativeBigInt(this.#unsigned(1));
    for (let left = length - ragged; left > 0; left -= 8)
      value = (value << 64n) | getBigUint64(this.#view, this.#take(8));
    return keepBigint(value);
  }

  #array(length: number): unknown[] {
    const before = enter();
    allocate(BYTES.object);
    const array: unknown[] = [];
    for (let index = 0; index < length; index++) append(array, this.#value());
    return leave(before, array);
  }

  #map(length: number): object {
    const before = enter();
    allocate(BYTES.object);
    const object: Dynamic = {};
    for (let index = 0; index < length; index++)
      createProperty(object, chargeKey(this.#value() as string), this.#value());
    return leave(before, object);
  }
}
