// Makes QuickJS's values from one that the host has written, and checked. It runs no module code.
import { VALUES } from '../../mailbox.ts';
import type { Value } from '../api.ts';
import { KERNEL_FUEL } from '../prices.ts';
import { Tag } from '../structures.ts';
import type { Meter } from './meter.ts';
import {
  checked,
  checkedStatus,
  fromNumber,
  makeValue,
  PENDING,
  UNDEFINED,
  type QuickJs,
} from './quickjs.ts';

/** Configurable, writable and enumerable. */
export const PLAIN_PROPERTY = 7;
/** What the kernel's frames for one level of a value count against the stack. */
export const LEVEL_BYTES = 512;
const DIGITS = Uint8Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0));

export class ValueReader {
  readonly #engine: QuickJs;
  readonly #meter: Meter;
  readonly #body: Uint8Array;
  readonly #view: DataView;
  readonly #digits = new Uint8Array(2 * VALUES.bigintBytes);
  #at = 0;
  #end = 0;

  constructor(engine: QuickJs, meter: Meter, body: Uint8Array) {
    this.#engine = engine;
    this.#meter = meter;
    this.#body = body;
    this.#view = new DataView(body.buffer, body.byteOffset);
  }

  read(length: number): Value {
    this.#at = 0;
    this.#end = length;
    return this.#value();
  }

  /** A string of the mailbox's bytes. */
  text(start: number, length: number): Value {
    const { api, context } = this.#engine;
    return checked(api.JS_NewStringLen(context, this.#place(start, length), length));
  }

  #take(length: number): number {
    const start = this.#at;
    if (length > this.#end - start) throw new RangeError('a value ends too soon');
    this.#at = start + length;
    return start;
  }

  #place(start: number, length: number): number {
    this.#meter.charge(length * KERNEL_FUEL.byte);
    return this.#engine.placeBytes(this.#body, start, length);
  }

  #unsigned(width: number): number {
    let number = 0;
    for (let at = this.#take(width); at < this.#at; at++) number = number * 256 + (this.#body[at] as number);
    return number;
  }

  #value(): Value {
    const { api, context } = this.#engine;
    this.#meter.charge(KERNEL_FUEL.value);
    const tag = this.#unsigned(1);
    if (tag < 0x80) return makeValue(Tag.int, tag);
    if (tag < 0x90) return this.#map(tag - 0x80);
    if (tag < 0xa0) return this.#array(tag - 0x90);
    if (tag < 0xc0 || (tag >= 0xd9 && tag <= 0xdb)) {
      const length = this.#textLength(tag);
      return this.text(this.#take(length), length);
    }
    if (tag >= 0xe0) return makeValue(Tag.int, tag - 0x100);
    if (tag >= 0xde) return this.#map(this.#unsigned(tag === 0xde ? 2 : 4));
    if (tag >= 0xdc) return this.#array(this.#unsigned(tag === 0xdc ? 2 : 4));
    if (tag >= 0xd4) return this.#extension(1 << (tag - 0xd4));
    if (tag === 0xd3) return checked(api.JS_NewBigInt64(context, this.#view.getBigInt64(this.#take(8))));
    if (tag === 0xcf) return checked(api.JS_NewBigUint64(context, this.#view.getBigInt64(this.#take(8))));
    if (tag >= 0xd0) {
      const unused = 32 - (8 << (tag - 0xd0));
      return makeValue(Tag.int, (this.#unsigned(1 << (tag - 0xd0)) << unused) >> unused);
    }
    if (tag >= 0xcc) return fromNumber(this.#unsigned(1 << (tag - 0xcc)));
    if (tag === 0xcb) return fromNumber(this.#view.getFloat64(this.#take(8)));
    if (tag >= 0xc7) return this.#extension(this.#unsigned(1 << (tag - 0xc7)));
    if (tag < 0xc4) return tag === 0xc0 ? makeValue(Tag.null) : makeValue(Tag.bool, tag - 0xc2);
    const length = this.#unsigned(1 << (tag - 0xc4));
    return checked(api.JS_NewUint8ArrayCopy(context, this.#place(this.#take(length), length), length));
  }

  #textLength(tag: number): number {
    return tag < 0xc0 ? tag & 0x1f : this.#unsigned(1 << ((tag - 0xd9) & 3));
  }

  #extension(length: number): Value {
    const engine = this.#engine;
    const type = this.#unsigned(1);
    if (type === 0x48)
      return engine.call(engine.roots.toHandle, fromNumber(this.#unsigned(2)), fromNumber(this.#unsigned(2)));
    const start = this.#take(length);
    if (type !== 0x42) return UNDEFINED;
    this.#meter.charge(KERNEL_FUEL.value + 2 * length * KERNEL_FUEL.scannedByte);
    const digits = this.#digits.subarray(0, 2 * length);
    for (let index = 0; index < digits.length; index++)
      digits[index] = DIGITS[
        ((this.#body[start + (index >> 1)] as number) >> (index & 1 ? 0 : 4)) & 0xf
      ] as number;
    const address = engine.placeBytes(digits, 0, digits.length);
    const text = checked(engine.api.JS_NewStringLen(engine.context, address, digits.length));
    const bigint = engine.call(engine.roots.toBigint, text);
    engine.free(text);
    return bigint;
  }

  #array(length: number): Value {
    const { api, context } = this.#engine;
    this.#meter.descend(LEVEL_BYTES);
    const array = checked(api.JS_NewArray(context));
    for (let index = 0; index < length; index++)
      checkedStatus(api.JS_DefinePropertyValueUint32(context, array, index, this.#value(), PLAIN_PROPERTY));
    this.#meter.descend(-LEVEL_BYTES);
    return array;
  }

  #map(length: number): Value {
    const { api, context } = this.#engine;
    this.#meter.descend(LEVEL_BYTES);
    const object = checked(api.JS_NewObject(context));
    for (let index = 0; index < length; index++) {
      this.#meter.charge(KERNEL_FUEL.value);
      const size = this.#textLength(this.#unsigned(1));
      const atom = api.JS_NewAtomLen(context, this.#place(this.#take(size), size), size);
      if (atom === 0) throw PENDING;
      checkedStatus(api.JS_DefinePropertyValue(context, object, atom, this.#value(), PLAIN_PROPERTY));
      api.JS_FreeAtom(context, atom);
    }
    this.#meter.descend(-LEVEL_BYTES);
    return object;
  }
}
