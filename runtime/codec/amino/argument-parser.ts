// From the text of argument-text.ts to the one MessagePack encoding that ../values.ts gives its value.
import { hex } from '@scure/base';
import { fail } from '../errors.ts';

/** Those of VALUE_LIMITS, whose file needs Node. */
export const [MAX_DEPTH, MAX_BIGINT_BYTES] = [64, 8192];
export const IDENTIFIER = '[A-Za-z_$][\\w$]*';

const KEY = new RegExp(IDENTIFIER, 'y');
const STRING_PART = /[ -&(-[\]-~]+|\\['\\]|\\u\{(?:10|[\da-f])?[\da-f]{1,4}\}/y;
const BYTES = /bytes\([\da-f]*\)/y;
const NUMBER = /-?\d+n|-?\d+(?:\.\d+)?(?:e[+-]\d+)?|-?Infinity|NaN/y;
const WORD = /null|undefined|true|false/y;
const WORDS: Readonly<Record<string, readonly number[]>> = {
  null: [0xc0],
  undefined: [0xd4, 0, 0],
  false: [0xc2],
  true: [0xc3],
};

const utf8 = new TextEncoder();
const scratch = new DataView(new ArrayBuffer(8));

/** The tag of a whole number or a length is `first` for one byte, and the next ones for two and four. */
function tagged(first: number, value: number, magnitude = value): number[] {
  if (magnitude < 0x100) return [first, value & 0xff];
  if (magnitude < 0x10000) return [first + 1, (value >> 8) & 0xff, value & 0xff];
  return [first + 2, value >>> 24, (value >> 16) & 0xff, (value >> 8) & 0xff, value & 0xff];
}

function eightBytes(tag: number): number[] {
  const bytes = [tag];
  for (let index = 0; index < 8; index++) bytes.push(scratch.getUint8(index));
  return bytes;
}

function encodeNumber(value: number): number[] {
  if (value >>> 0 === value) return value < 0x80 ? [value >>> 0] : tagged(0xcc, value);
  if ((value | 0) === value) return value >= -32 ? [value & 0xff] : tagged(0xd0, value, 2 * ~value);
  if (Number.isNaN(value)) return [0xcb, 0x7f, 0xf8, 0, 0, 0, 0, 0, 0];
  scratch.setFloat64(0, value);
  return eightBytes(0xcb);
}

function encodeBigint(value: bigint): number[] {
  const isSigned = BigInt.asIntN(64, value) === value;
  if (isSigned || BigInt.asUintN(64, value) === value) {
    scratch.setBigUint64(0, value);
    return eightBytes(isSigned ? 0xd3 : 0xcf);
  }
  const length = 8 * Math.ceil(((value < 0n ? ~value : value).toString(2).length + 1) / 64);
  const digits = BigInt.asUintN(8 * length, value).toString(16);
  const header = length === 16 ? [0xd8] : tagged(0xc7, length);
  return [...header, 0x42, ...hex.decode(digits.padStart(2 * length, '0'))];
}

class Parser {
  readonly #text: string;
  /** Runs of bytes. That of an array or an object is filled in once its items have been counted. */
  readonly #parts: ArrayLike<number>[] = [];
  #position = 0;

  constructor(text: string) {
    this.#text = text;
  }

  whole(): Uint8Array {
    this.#value(0);
    if (this.#position < this.#text.length) this.#refuse();
    const bytes = new Uint8Array(this.#parts.reduce((sum, { length }) => sum + length, 0));
    let offset = 0;
    for (const part of this.#parts)
      for (let index = 0; index < part.length;) bytes[offset++] = part[index++]!;
    return bytes;
  }

  #refuse(): never {
    return fail('INVALID_ENCODING', `the text of the argument is malformed at character ${this.#position}`);
  }

  #accept(word: string): boolean {
    const isThere = this.#text.startsWith(word, this.#position);
    if (isThere) this.#position += word.length;
    return isThere;
  }

  #match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.#position);
    return pattern.test(this.#text)
      ? this.#text.slice(start, (this.#position = pattern.lastIndex))
      : undefined;
  }

  #value(depth: number): void {
    const number = this.#match(NUMBER);
    if (number?.endsWith('n')) this.#parts.push(encodeBigint(BigInt(number.slice(0, -1))));
    else if (number !== undefined) this.#parts.push(encodeNumber(Number(number)));
    else if (this.#accept("'")) this.#string(this.#quoted());
    else if (this.#accept('[')) this.#items(false, depth);
    else if (this.#accept('{')) this.#items(true, depth);
    else {
      const word = this.#match(WORD);
      if (word === undefined) this.#bytes();
      else this.#parts.push(WORDS[word]!);
    }
  }

  #bytes(): void {
    const digits = this.#match(BYTES)?.slice('bytes('.length, -1);
    if (digits === undefined || digits.length % 2 !== 0) this.#refuse();
    this.#parts.push(tagged(0xc4, digits.length / 2), hex.decode(digits));
  }

  #quoted(): string {
    let text = '';
    while (!this.#accept("'")) {
      const part = this.#match(STRING_PART) ?? this.#refuse();
      if (part.startsWith('\\u')) text += String.fromCodePoint(parseInt(part.slice(3), 16));
      else text += part.startsWith('\\') ? part.slice(1) : part;
    }
    return text.isWellFormed() ? text : this.#refuse();
  }

  #string(text: string): void {
    // Setting the encoder to work costs more than a short string does.
    const bytes = /^[ -~]{0,31}$/.test(text)
      ? Array.from(text, (each) => each.charCodeAt(0))
      : utf8.encode(text);
    this.#parts.push(bytes.length < 32 ? [0xa0 + bytes.length] : tagged(0xd9, bytes.length), bytes);
  }

  #items(isKeyed: boolean, depth: number): void {
    if (depth >= MAX_DEPTH) this.#refuse();
    const header = this.#parts.push([]) - 1;
    let count = 0;
    for (; !this.#accept(isKeyed ? '}' : ']'); count++) {
      if (count > 0 && !this.#accept(', ')) this.#refuse();
      if (isKeyed) {
        this.#string(this.#accept("'") ? this.#quoted() : (this.#match(KEY) ?? this.#refuse()));
        if (!this.#accept(': ')) this.#refuse();
      }
      this.#value(depth + 1);
    }
    // These have no form with a length of one byte.
    const long = tagged(isKeyed ? 0xdd : 0xdb, count, Math.max(count, 0x100));
    this.#parts[header] = count < 16 ? [(isKeyed ? 0x80 : 0x90) + count] : long;
  }
}

export function argumentFromText(text: string): Uint8Array {
  return new Parser(text).whole();
}
