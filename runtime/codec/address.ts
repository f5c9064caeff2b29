import { bech32 } from '@scure/base';
import { Buffer } from './buffer.ts';
import { asBuffer, fromLatin1 } from './bytes.ts';
import { ChainError, fail, quote } from './errors.ts';

const PREFIX = /^[a-z][a-z0-9]{0,29}$/;
/** BIP-173's limit, which the longest prefix and the longest address just meet. */
const MAX_LENGTH = 90;
const ADDRESS_BYTES = [20, 32];
/** A transaction spells the same few addresses many times over. */
const REMEMBERED = 256;

/** The bech32 addresses of one chain. Only lower case is accepted, so equal addresses are equal strings. */
export class Addresses {
  readonly prefix: string;
  /** The bytes of an address are kept as a string, one to a character, so that no caller can alter them. */
  readonly #bytesByText = new Map<string, string>();
  readonly #textByBytes = new Map<string, string>();

  constructor(prefix: string) {
    if (!PREFIX.test(prefix)) {
      fail(
        'INVALID_ARGUMENT',
        `an address prefix is up to 30 lower-case letters and digits, not ${quote(prefix)}`,
      );
    }
    this.prefix = prefix;
  }

  encode(bytes: Uint8Array): string {
    return (
      this.#textByBytes.get(asBuffer(bytes).toString('latin1')) ??
      this.#remember(bech32.encode(this.prefix, bech32.toWords(bytes), MAX_LENGTH), bytes)
    );
  }

  decode(text: string): Uint8Array {
    const known = this.#bytesByText.get(text);
    if (known !== undefined) return fromLatin1(known);
    const bytes = Buffer.from(this.#parse(text));
    this.#remember(text, bytes);
    return bytes;
  }

  accepts(text: string): boolean {
    try {
      this.decode(text);
      return true;
    } catch (error) {
      if (error instanceof ChainError) return false;
      throw error;
    }
  }

  #remember(text: string, bytes: Uint8Array): string {
    if (!ADDRESS_BYTES.includes(bytes.length)) return text;
    if (this.#bytesByText.size === REMEMBERED) {
      this.#bytesByText.clear();
      this.#textByBytes.clear();
    }
    const packed = asBuffer(bytes).toString('latin1');
    this.#bytesByText.set(text, packed);
    this.#textByBytes.set(packed, text);
    return text;
  }

  #parse(text: string): Uint8Array {
    const refuse = (reason: string): never =>
      fail('INVALID_ADDRESS', `${quote(text)} is not an address: ${reason}`);
    if (text.length > MAX_LENGTH) refuse('it is too long');
    if (/[A-Z]/.test(text)) refuse('it must be in lower case');
    const decoded = bech32.decodeUnsafe(text, MAX_LENGTH) || refuse('it is not bech32, or is mistyped');
    if (decoded.prefix !== this.prefix) refuse(`it must start with ${this.prefix}1`);
    const bytes = bech32.fromWordsUnsafe(decoded.words);
    return bytes && ADDRESS_BYTES.includes(bytes.length) ? bytes : refuse('it must hold 20 or 32 bytes');
  }
}
