// Writes a module's value into the mailbox, in the format that runtime/codec/values.ts describes.
// Each value is paid for as it is written, so a cycle or a shared subtree ends at a limit.
import { VALUES } from '../../mailbox.ts';
import { MessagePackOutput, NOT_VALUES, refusalOf } from '../../value-output.ts';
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
const setBigUint64 = uncurry(DataView.prototype.setBigUint64);
const isWellFormed = uncurry(String.prototype.isWellFormed);

function refuse(what: string): never {
  throw makeHostError('INVALID_ARGUMENT', refusalOf(what));
}

function tooLarge(message: string): never {
  throw makeHostError('LIMIT', message);
}

export class ValueWriter {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #fromHandle: (value: object) => number | undefined;
  readonly #output: MessagePackOutput;
  /** A getter may run in the middle of a value. It must not start another. */
  #isWriting = false;

  constructor(bytes: Uint8Array, view: DataView, fromHandle: (value: object) => number | undefined) {
    this.#bytes = bytes;
    this.#view = view;
    this.#output = new MessagePackOutput(bytes, tooLarge, view);
    this.#fromHandle = fromHandle;
  }

  requireIdle(): void {
    if (this.#isWriting) throw makeHostError('INVALID_ARGUMENT', 'a getter in a value cannot call the host');
  }

  /** Returns the length. A depth of -1 leaves the outermost array uncounted. */
  write(value: unknown, depth: number): number {
    this.#isWriting = true;
    this.#output.length = 0;
    try {
      this.#value(value, depth);
      return this.#output.length;
    } finally {
      this.#isWriting = false;
    }
  }

  #value(value: unknown, depth: number): void {
    charge(20);
    if (typeof value === 'string') this.#text(value);
    else if (typeof value === 'number') this.#output.number(value);
    else if (typeof value === 'bigint') this.#bigint(value);
    else if (typeof value === 'boolean') this.#output.head(value ? 0xc3 : 0xc2);
    else if (value === undefined) this.#output.head(0xd4, 2, 0);
    else if (value === null) this.#output.head(0xc0);
    else if (typeof value !== 'object') refuse(`a ${typeof value}`);
    else leave(enter(), this.#object(value, depth));
  }

  #bigint(value: bigint): void {
    charge(40);
    if (value >= -0x8000000000000000n && value <= 0xffffffffffffffffn) return this.#output.smallBigint(value);
    const bound = wordsOf(value);
    charge(bound * (60 + bound));
    let length = 8;
    for (let rest = value >> 63n; rest !== 0n && rest !== -1n; rest >>= 64n) length += 8;
    const start = this.#output.bigintHead(length);
    for (let at = start + length - 8, rest = value; at >= start; at -= 8, rest >>= 64n)
      setBigUint64(this.#view, at, rest);
  }

  /** Most strings are short and ASCII, and take one pass. */
  #shortAscii(text: string): boolean {
    const bytes = this.#bytes;
    const { length } = text;
    const start = this.#output.length + (length < 32 ? 1 : 2);
    if (length > 0xff || start + length > VALUES.bytes) return false;
    for (let index = 0; index < length; index++) {
      const unit = charCodeAt(text, index);
      if (unit >= 0x80) return false;
      bytes[start + index] = unit;
    }
    bytes[this.#output.length] = length < 32 ? 0xa0 + length : 0xd9;
    if (length >= 32) bytes[start - 1] = length;
    this.#output.length = start + length;
    return true;
  }

  #text(text: string): void {
    charge(text.length * 5);
    if (this.#shortAscii(flatten(text))) return;
    if (!isWellFormed(text)) refuse(NOT_VALUES.surrogate);
    const length = utf8Length(text);
    this.#output.textHead(length);
    writeUtf8(text, this.#bytes, this.#output.reserve(length));
  }

  #object(value: object, depth: number): void {
    if (isArray(value)) {
      const { length } = value;
      this.#output.checkDepth(depth);
      this.#output.count(0x90, 0xdc, length);
      for (let index = 0; index < length; index++) this.#value(value[index], depth + 1);
    } else if (typedArrayName(value) === 'Uint8Array') {
      const length = typedArrayLength(value);
      charge(20 + length / 4);
      this.#output.sized(0xc4, length);
      copyInto(this.#bytes, value as Uint8Array, this.#output.reserve(length));
    } else {
      const prototype = getPrototypeOf(value);
      if (prototype === objectPrototype || prototype === null) return this.#map(value as Dynamic, depth);
      const handle = this.#fromHandle(value) ?? refuse(NOT_VALUES.instance);
      this.#output.handle(handle);
    }
  }

  #map(value: Dynamic, depth: number): void {
    this.#output.checkDepth(depth);
    const names = keysOf(value);
    this.#output.count(0x80, 0xde, names.length);
    for (let index = 0; index < names.length; index++) {
      const name = names[index] as string;
      if (name === '__proto__') refuse(NOT_VALUES.key);
      this.#value(name, depth);
      this.#value(value[name], depth + 1);
    }
  }
}
