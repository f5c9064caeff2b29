// The part of writing a value that is the same on every engine: MessagePack's heads, the limits, and the words of a refusal.
// It runs in an isolate, so it uses nothing of Node's, and no built-in that a realm may have replaced.
import { VALUES } from './mailbox.ts';

const { apply } = Reflect;
const { setFloat64, setBigUint64 } = DataView.prototype;
const NativeDataView = DataView;

export const NOT_VALUES = {
  surrogate: 'a string with a lone surrogate',
  instance: 'an instance of a class (such as a Map, a Set or an Error)',
  key: 'an object with the key "__proto__"',
} as const;

export const refusalOf = (what: string): string =>
  `${what} is not a value; use null, booleans, numbers, bigints, strings, Uint8Arrays, arrays and plain objects`;

export class MessagePackOutput {
  length = 0;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #exceed: (message: string) => never;

  constructor(
    bytes: Uint8Array,
    exceed: (message: string) => never,
    view: DataView = new NativeDataView(bytes.buffer, bytes.byteOffset),
  ) {
    this.#bytes = bytes;
    this.#view = view;
    this.#exceed = exceed;
  }

  /** Gives where the room starts. */
  reserve(length: number): number {
    const start = this.length;
    if (length > VALUES.bytes - start) this.#exceed(`a value may have at most ${VALUES.bytes} bytes`);
    this.length = start + length;
    return start;
  }

  checkDepth(depth: number): void {
    if (depth >= VALUES.depth)
      this.#exceed(`a value is nested deeper than ${VALUES.depth}, or contains itself`);
  }

  /** A tag, then `width` bytes of a number. */
  head(tag: number, width = 0, number = 0): void {
    let at = this.reserve(1 + width);
    this.#bytes[at++] = tag;
    for (let shift = 8 * (width - 1); shift >= 0; shift -= 8) this.#bytes[at++] = number >> shift;
  }

  /** For the families whose 8-, 16- and 32-bit forms have tags in a row. */
  sized(tag: number, size: number): void {
    if (size < 0x100) this.head(tag, 1, size);
    else if (size < 0x10000) this.head(tag + 1, 2, size);
    else this.head(tag + 2, 4, size);
  }

  count(shortTag: number, longTag: number, count: number): void {
    if (count < 16) this.head(shortTag + count);
    else if (count < 0x10000) this.head(longTag, 2, count);
    else this.head(longTag + 1, 4, count);
  }

  textHead(length: number): void {
    if (length < 32) this.head(0xa0 + length);
    else this.sized(0xd9, length);
  }

  number(value: number): void {
    if (value >>> 0 === value) {
      if (value < 0x80) this.head(value);
      else this.sized(0xcc, value);
    } else if (value !== value) {
      this.head(0xcb, 4, 0x7ff80000);
      this.head(0, 3);
    } else if ((value | 0) !== value) {
      this.head(0xcb);
      apply(setFloat64, this.#view, [this.reserve(8), value]);
    } else if (value >= -0x20) this.head(value & 0xff);
    else if (value >= -0x80) this.head(0xd0, 1, value);
    else if (value >= -0x8000) this.head(0xd1, 2, value);
    else this.head(0xd2, 4, value);
  }

  /** One that fits in 64 bits, signed or not. */
  smallBigint(value: bigint): void {
    this.head(value < 0x8000000000000000n ? 0xd3 : 0xcf);
    apply(setBigUint64, this.#view, [this.reserve(8), value]);
  }

  /** Gives where the bigint's bytes go. */
  bigintHead(length: number): number {
    if (length > VALUES.bigintBytes)
      this.#exceed(`a bigint in a value may have at most ${VALUES.bigintBytes} bytes`);
    if (length === 16) this.head(0xd8);
    else this.sized(0xc7, length);
    this.head(0x42);
    return this.reserve(length);
  }

  handle(reference: number): void {
    this.head(0xd6);
    this.head(0x48, 4, reference);
  }
}
