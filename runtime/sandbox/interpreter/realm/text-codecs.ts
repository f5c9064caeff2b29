// TextEncoder and TextDecoder, for UTF-8 alone.
import { sequenceAt, unfinishedStart } from '../../utf8-sequence.ts';
import type { Natives } from '../natives.ts';

const NONE = new Uint8Array(0);
const LABELS = ['utf-8', 'utf8', 'UTF-8', 'UTF8'];

function bytesOf(input: unknown): Uint8Array {
  if (input instanceof Uint8Array) return input;
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  throw new TypeError('expected an ArrayBuffer or a view of one');
}

export function makeTextCodecs({ encodeText, findInvalid, decodeText }: Natives): object {
  class TextEncoder {
    get encoding(): string {
      return 'utf-8';
    }

    encode(text: unknown = ''): Uint8Array {
      return encodeText(`${text}`.toWellFormed());
    }

    encodeInto(text: unknown, target: Uint8Array): { read: number; written: number } {
      const bytes = this.encode(`${text}`);
      if (!(target instanceof Uint8Array)) throw new TypeError('expected a Uint8Array');
      const written = unfinishedStart(bytes, Math.min(bytes.length, target.length));
      target.set(bytes.subarray(0, written));
      return { read: decodeText(bytes, 0, written).length, written };
    }
  }

  class TextDecoder {
    readonly #isFatal: boolean;
    readonly #keepsMark: boolean;
    #held: Uint8Array = NONE;
    #isAtStart = true;

    constructor(label: unknown = 'utf-8', options?: { fatal?: unknown; ignoreBOM?: unknown }) {
      if (!LABELS.includes(`${label}`)) throw new RangeError('TextDecoder reads only UTF-8');
      this.#isFatal = !!options?.fatal;
      this.#keepsMark = !!options?.ignoreBOM;
    }

    get encoding(): string {
      return 'utf-8';
    }

    get fatal(): boolean {
      return this.#isFatal;
    }

    get ignoreBOM(): boolean {
      return this.#keepsMark;
    }

    decode(input: unknown = NONE, options?: { stream?: unknown }): string {
      const isStream = !!options?.stream;
      const bytes =
        this.#held.length === 0 ? bytesOf(input) : Uint8Array.from([...this.#held, ...bytesOf(input)]);
      const end = isStream ? unfinishedStart(bytes, bytes.length) : bytes.length;
      this.#held = end < bytes.length ? bytes.slice(end) : NONE;
      const dropsMark =
        this.#isAtStart &&
        !this.#keepsMark &&
        end >= 3 &&
        bytes[0] === 0xef &&
        bytes[1] === 0xbb &&
        bytes[2] === 0xbf;
      this.#isAtStart = !isStream || (this.#isAtStart && end === 0);
      for (let text = '', at = dropsMark ? 3 : 0; ; text += '\ufffd') {
        const invalid = findInvalid(bytes, at, end);
        text += decodeText(bytes, at, invalid);
        if (invalid >= end) return text;
        if (this.#isFatal) throw new TypeError('the bytes are not valid UTF-8');
        at = invalid - sequenceAt(bytes, invalid, end);
      }
    }
  }

  for (const { prototype, name } of [TextEncoder, TextDecoder])
    Object.defineProperty(prototype, Symbol.toStringTag, { value: name });
  return { TextEncoder, TextDecoder };
}
