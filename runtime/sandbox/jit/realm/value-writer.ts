// Writes a module's value into the mailbox, in the format that runtime/codec/values.ts describes.
// Each value is paid for as it is written, so a cycle or a shared subtree ends at a limit.
import { VALUES } from '../../mailbox.ts';
import { wordsOf } from './bigints.ts';
import { makeHostError } from './errors.ts';
import { charge, enter, leave } from './meter.ts';
import {
  charCodeAt,
  copyInto,
  getPrototypeOf,
  isArray,
  typedArrayLength,
  typedArrayName,
  uncurry,
} from './natives.ts';
import type { Dynamic } from './natives.ts';
import { keysOf } from './listing.ts';
import { flatten } from './text.ts';
import { utf8Length, writeUtf8 } from './utf8.ts';

const objectPrototype = Object.prototype;
const setFloat64 = uncurry(DataView.prototype.setFloat64);
const setBigUint64 = uncurry(DataView.prototype.setBigUint64);
const isWellFormed = uncurry(String.prototype.isWellFormed);

function refuse(what: string): never {
  throw makeHostError(
    'INVALID_ARGUMENT',
    `${what} is not a value; use null, booleans, numbers, bigints, strings, Uint8Arrays, arrays and plain objects`,
  );
}

function tooLarge(message: string): never {
  throw makeHostError('LIMIT', message);
}

export class ValueWriter {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #fromHandle: (value: object) => number | undefined;
  #at = 0;
  /** A getter may run in the middle of a value. It must not start another. */
  #isWriting = false;

  constructor(bytes: Uint8Array, view: DataView, fromHandle: (value: object) => number | undefined) {
    this.#bytes = bytes;
    this.#view = view;
    this.#fromHandle = fromHandle;
  }

  requireIdle(): void {
    if (this.#isWriting) throw makeHostError('INVALID_ARGUMENT', 'a getter in a value cannot call the host');
  }

  /** Returns the length. A depth of -1 leaves the outermost array uncounted. */
  write(value: unknown, depth: number): number {
    this.#isWriting = true;
    this.#at = 0;
    try {
      this.#value(value, depth);
      return this.#at;
    } finally {
      this.#isWriting = false;
    }
  }

  #reserve(length: number): number {
    const start = this.#at;
    if (length > VALUES.bytes - start) tooLarge(`a value may have at most ${VALUES.bytes} bytes`);
    this.#at = start + length;
    return start;
  }

  /** A tag, then `width` bytes of a number. */
  #head(tag: number, width = 0, number = 0): void {
    let at = this.#reserve(1 + width);
    this.#bytes[at++] = tag;
    for (let shift = 8 * (width - 1); shift >= 0; shift -= 8) this.#bytes[at++] = number >> shift;
  }

  /** For the families whose 8-, 16- and 32-bit forms have tags in a row. */
  #sized(tag: number, size: number): void {
    if (size < 0x100) this.#head(tag, 1, size);
    else if (size < 0x10000) this.#head(tag + 1, 2, size);
    else this.#head(tag + 2, 4, size);
  }

  #count(shortTag: number, longTag: number, count: number): void {
    if (count < 16) this.#head(shortTag + count);
    else if (count < 0x10000) this.#head(longTag, 2, count);
    else this.#head(longTag + 1, 4, count);
  }

  #value(value: unknown, depth: number): void {
    charge(20);
    if (typeof value === 'string') this.#text(value);
    else if (typeof value === 'number') this.#number(value);
    else if (typeof value === 'bigint') this.#bigint(value);
    else if (typeof value === 'boolean') this.#head(value ? 0xc3 : 0xc2);
    else if (value === undefined) this.#head(0xd4, 2, 0);
    else if (value === null) this.#head(0xc0);
    else if (typeof value !== 'object') refuse(`a ${typeof value}`);
    else leave(enter(), this.#object(value, depth));
  }

  #number(value: number): void {
    if (value >>> 0 === value) {
      if (value < 0x80) this.#head(value);
      else this.#sized(0xcc, value);
    } else if ((value | 0) !== value) {
      this.#head(0xcb);
      setFloat64(this.#view, this.#reserve(8), value === value ? value : NaN);
    } else if (value >= -0x20) this.#head(value & 0xff);
    else if (value >= -0x80) this.#head(0xd0, 1, value);
    else if (value >= -0x8000) this.#head(0xd1, 2, value);
    else this.#head(0xd2, 4, value);
  }

  #bigint(value: bigint): void {
    charge(40);
    if (value >= -0x8000000000000000n && value <= 0xffffffffffffffffn) {
      this.#head(value < 0x8000000000000000n ? 0xd3 : 0xcf);
      return setBigUint64(this.#view, this.#reserve(8), value);
    }
    const bound = wordsOf(value);
    charge(bound * (60 + bound));
    let length = 8;
    for (let rest = value >> 63n; rest !== 0n && rest !== -1n; rest >>= 64n) length += 8;
    if (length > VALUES.bigintBytes)
      tooLarge(`a bigint in a value may have at most ${VALUES.bigintBytes} bytes`);
    if (length === 16) this.#head(0xd8);
    else this.#sized(0xc7, length);
    this.#head(0x42);
    const start = this.#reserve(length);
    for (let at = start + length - 8, rest = value; at >= start; at -= 8, rest >>= 64n)
      setBigUint64(this.#view, at, rest);
  }

  /** Most strings are short and ASCII, and take one pass. */
  #shortAscii(text: string): boolean {
    const bytes = this.#bytes;
    const { length } = text;
    const start = this.#at + (length < 32 ? 1 : 2);
    if (length > 0xff || start + length > VALUES.bytes) return false;
    for (let index = 0; index < length; index++) {
      const unit = charCodeAt(text, index);
      if (unit >= 0x80) return false;
      bytes[start + index] = unit;
    }
    bytes[this.#at] = length < 32 ? 0xa0 + length : 0xd9;
    if (length >= 32) bytes[start - 1] = length;
    this.#at = start + length;
    return true;
  }

  #text(text: string): void {
    charge(text.length * 5);
    if (this.#shortAscii(flatten(text))) return;
    if (!isWellFormed(text)) refuse('a string with a lone surrogate');
    const length = utf8Length(text);
    if (length < 32) this.#head(0xa0 + length);
    else this.#sized(0xd9, length);
    writeUtf8(text, this.#bytes, this.#reserve(length));
  }

  #object(value: object, depth: number): void {
    if (isArray(value)) {
      const { length } = value;
      this.#enterContainer(depth);
      this.#count(0x90, 0xdc, length);
      for (let index = 0; index < length; index++) this.#value(value[index], depth + 1);
    } else if (typedArrayName(value) === 'Uint8Array') {
      const length = typedArrayLength(value);
      charge(20 + length / 4);
      this.#sized(0xc4, length);
      copyInto(this.#bytes, value as Uint8Array, this.#reserve(length));
    } else {
      const prototype = getPrototypeOf(value);
      if (prototype === objectPrototype || prototype === null) return this.#map(value as Dynamic, depth);
      const handle =
        this.#fromHandle(value) ?? refuse('an instance of a class (such as a Map, a Set or an Error)');
      this.#head(0xd6);
      this.#head(0x48, 4, handle);
    }
  }

  #enterContainer(depth: number): void {
    if (depth >= VALUES.depth) tooLarge(`a value is nested deeper than ${VALUES.depth}, or contains itself`);
  }

  #map(value: Dynamic, depth: number): void {
    this.#enterContainer(depth);
    const names = keysOf(value);
    this.#count(0x80, 0xde, names.length);
    for (let index = 0; index < names.length; index++) {
      const name = names[index] as string;
      if (name === '__proto__') refuse('an object with the key "__proto__"');
      this.#value(name, depth);
      this.#value(value[name], depth + 1);
    }
  }
}
