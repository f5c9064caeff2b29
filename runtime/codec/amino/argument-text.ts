// A module's argument as a signer reads it: one line of printable ASCII, much as JavaScript would spell it.
//
//   {to: 'caf\u{e9}', amount: 5n, share: 0.5, key: bytes(0aff), 'a b': [null, undefined, true]}
//
// It is one string, since wallets sort the keys of a sign doc and a module can see their order. Bytes have a text only
// if that text is read back as the very same bytes, so no two byte strings share one.
import { hex } from '@scure/base';
import { fail, quote } from '../errors.ts';
import { argumentFromText, IDENTIFIER, MAX_BIGINT_BYTES, MAX_DEPTH } from './argument-parser.ts';

const BARE_KEY = new RegExp(`^${IDENTIFIER}$`);
const WORDS: Readonly<Record<number, string>> = { 0xc0: 'null', 0xc2: 'false', 0xc3: 'true' };
const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function refuse(reason: string): never {
  return fail('INVALID_ENCODING', `the argument has no Amino form: ${reason}`);
}

function spell(text: string): string {
  const escape = (character: string): string =>
    character === "'" || character === '\\'
      ? `\\${character}`
      : `\\u{${character.codePointAt(0)!.toString(16)}}`;
  return `'${text.replace(/[^ -~]|['\\]/gu, escape)}'`;
}

/** Reads the MessagePack that ../values.ts describes. */
class Speller {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #position = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  whole(): string {
    const text = this.#value(0);
    return this.#position === this.#bytes.length ? text : refuse('bytes follow the value');
  }

  /** Passes over `length` bytes and returns where they start. */
  #skip(length: number): number {
    if (length > this.#bytes.length - this.#position) refuse('it ends too soon');
    return (this.#position += length) - length;
  }

  #take(length: number): Uint8Array {
    return this.#bytes.subarray(this.#skip(length), this.#position);
  }

  #unsigned(width: number): number {
    let value = 0;
    for (let at = this.#skip(width); at < this.#position; at++) value = value * 256 + this.#bytes[at]!;
    return value;
  }

  #value(depth: number): string {
    const tag = this.#unsigned(1);
    if (tag < 0x80 || tag >= 0xe0) return String((tag << 24) >> 24);
    if (tag < 0x90) return this.#object(tag - 0x80, depth);
    if (tag < 0xa0) return this.#array(tag - 0x90, depth);
    if (tag < 0xc0 || (tag >= 0xd9 && tag <= 0xdb)) return spell(this.#text(tag));
    if (tag >= 0xde) return this.#object(this.#unsigned(2 << (tag & 1)), depth);
    if (tag >= 0xdc) return this.#array(this.#unsigned(2 << (tag & 1)), depth);
    if (tag >= 0xd4) return this.#extension(1 << (tag - 0xd4));
    if (tag === 0xd3) return `${this.#view.getBigInt64(this.#skip(8))}n`;
    if (tag === 0xcf) return `${this.#view.getBigUint64(this.#skip(8))}n`;
    if (tag >= 0xcc) {
      const width = 1 << (tag & 3);
      const [value, spare] = [this.#unsigned(width), 32 - 8 * width];
      return String(tag < 0xd0 ? value : (value << spare) >> spare);
    }
    if (tag === 0xcb) return String(this.#view.getFloat64(this.#skip(8)));
    if (tag >= 0xc7 && tag <= 0xc9) return this.#extension(this.#unsigned(1 << (tag - 0xc7)));
    if (tag >= 0xc4 && tag <= 0xc6)
      return `bytes(${hex.encode(this.#take(this.#unsigned(1 << (tag - 0xc4))))})`;
    return WORDS[tag] ?? refuse(`the type 0x${tag.toString(16)} is not used`);
  }

  #items(length: number, depth: number, item: () => string): string {
    if (depth >= MAX_DEPTH) refuse(`it is nested deeper than ${MAX_DEPTH}`);
    const items: string[] = [];
    while (items.length < length) items.push(item());
    return items.join(', ');
  }

  #array(length: number, depth: number): string {
    return `[${this.#items(length, depth, () => this.#value(depth + 1))}]`;
  }

  #object(length: number, depth: number): string {
    const keys = new Set<string>();
    const entry = (): string => {
      const key = this.#text(this.#unsigned(1));
      // The signer could heed the first, and the module would get the last.
      if (keys.has(key)) refuse(`the key ${quote(key)} comes twice`);
      keys.add(key);
      return `${BARE_KEY.test(key) ? key : spell(key)}: ${this.#value(depth + 1)}`;
    };
    return `{${this.#items(length, depth, entry)}}`;
  }

  #text(tag: number): string {
    if (tag >> 5 !== 0b101 && (tag < 0xd9 || tag > 0xdb)) refuse('a key is not a string');
    const bytes = this.#take(tag < 0xc0 ? tag - 0xa0 : this.#unsigned(1 << (tag - 0xd9)));
    try {
      return utf8.decode(bytes);
    } catch {
      return refuse('a string is not valid UTF-8');
    }
  }

  #extension(length: number): string {
    const [type, data] = [this.#unsigned(1), this.#take(length)];
    if (type === 0x00) return 'undefined';
    if (type !== 0x42 || length === 0) refuse(`the extension ${type} is not used in a transaction`);
    if (length > MAX_BIGINT_BYTES) refuse(`a bigint is over ${MAX_BIGINT_BYTES} bytes`);
    return `${BigInt.asIntN(8 * length, BigInt(`0x${hex.encode(data)}`))}n`;
  }
}

export function argumentToText(bytes: Uint8Array): string {
  const text = new Speller(bytes).whole();
  const canonical = argumentFromText(text);
  const at = bytes.findIndex((byte, index) => byte !== canonical[index]);
  if (at >= 0 || bytes.length !== canonical.length)
    refuse(`its MessagePack is not canonical at byte ${at}; encode it with encodeValue`);
  return text;
}
