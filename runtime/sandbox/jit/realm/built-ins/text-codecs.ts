// TextEncoder and TextDecoder, for UTF-8 alone.
import { unfinishedStart } from '../../../utf8-sequence.ts';
import { BYTES } from '../../prices.ts';
import { toText } from '../coerce.ts';
import { allocate, charge } from '../meter.ts';
import { charCodeAt, construct, copyInto, sliceText, typedArrayLength, typedArrayName } from '../natives.ts';
import type { Callable } from '../natives.ts';
import { flatten } from '../text.ts';
import { readUtf8, utf8Length, writeUtf8 } from '../utf8.ts';
import { bytesOf, newBytes } from './buffers.ts';
import { accessor, constant, priced, replaceConstructor } from './table.ts';

class TextEncoder {}

function encode(given: unknown = ''): Uint8Array {
  const text = toText(given);
  charge(text.length * 5);
  const bytes = newBytes(utf8Length(text));
  writeUtf8(text, bytes, 0);
  return bytes;
}

function encodeInto(given: unknown, bytes: Uint8Array): object {
  const text = toText(given);
  if (typedArrayName(bytes) !== 'Uint8Array') throw new TypeError('expected a Uint8Array');
  allocate(BYTES.object + 2 * BYTES.slot);
  let read = 0;
  let written = 0;
  while (read < text.length) {
    charge(30);
    const isPair =
      (charCodeAt(text, read) & 0xfc00) === 0xd800 && (charCodeAt(text, read + 1) & 0xfc00) === 0xdc00;
    const character = sliceText(text, read, read + (isPair ? 2 : 1));
    if (written + utf8Length(character) > typedArrayLength(bytes)) break;
    written = writeUtf8(character, bytes, written);
    read += character.length;
  }
  return { read, written };
}

class TextDecoder {
  readonly #isFatal: boolean;
  readonly #keepsMark: boolean;
  #held: Uint8Array | undefined;
  #isAtStart = true;

  constructor(label: unknown = 'utf-8', options?: { fatal?: unknown; ignoreBOM?: unknown }) {
    const name = toText(label);
    if (name !== 'utf-8' && name !== 'utf8' && name !== 'UTF-8' && name !== 'UTF8') {
      throw new RangeError('TextDecoder reads only UTF-8');
    }
    this.#isFatal = !!options?.fatal;
    this.#keepsMark = !!options?.ignoreBOM;
  }

  static isFatal(this: TextDecoder): boolean {
    return this.#isFatal;
  }

  static keepsMark(this: TextDecoder): boolean {
    return this.#keepsMark;
  }

  #withHeld(input: Uint8Array): Uint8Array {
    const held = this.#held;
    if (held === undefined) return input;
    this.#held = undefined;
    const bytes = newBytes(typedArrayLength(held) + typedArrayLength(input));
    copyInto(bytes, held);
    copyInto(bytes, input, typedArrayLength(held));
    return bytes;
  }

  decode(input?: unknown, options?: { stream?: unknown }): string {
    const isStream = !!options?.stream;
    const bytes = this.#withHeld(input === undefined ? newBytes(0) : bytesOf(input));
    const length = typedArrayLength(bytes);
    const end = isStream ? unfinishedStart(bytes, length) : length;
    if (end < length) this.#held = newBytes(length - end);
    for (let index = end; index < length; index++)
      (this.#held as Uint8Array)[index - end] = bytes[index] as number;
    const hasMark = end >= 3 && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    const start = hasMark && this.#isAtStart && !this.#keepsMark ? 3 : 0;
    this.#isAtStart = !isStream || (this.#isAtStart && end === 0);
    const text = readUtf8(bytes, start, end, this.#isFatal);
    if (text === undefined) throw new TypeError('the bytes are not valid UTF-8');
    return flatten(text);
  }
}

export function installTextCodecs(): Record<string, Callable> {
  const encoding = accessor(5, () => 'utf-8');
  return {
    TextEncoder: replaceConstructor(TextEncoder, {
      ticks: 10,
      construct: (_parameters, newTarget) => construct(TextEncoder, [], newTarget),
      members: {
        encoding,
        encode: priced(20, encode),
        encodeInto: priced(30, encodeInto),
        [Symbol.toStringTag]: constant('TextEncoder'),
      },
    }),
    TextDecoder: replaceConstructor(TextDecoder, {
      ticks: 30,
      construct: (parameters, newTarget) => construct(TextDecoder, parameters, newTarget),
      members: {
        encoding,
        fatal: accessor(5, TextDecoder.isFatal),
        ignoreBOM: accessor(5, TextDecoder.keepsMark),
        decode: priced(30),
        [Symbol.toStringTag]: constant('TextDecoder'),
      },
    }),
  };
}
