// Protobuf for a message whose fields are all strings, numbered from 1. Every transfer pays for the size of this
// module's code, and a general codec is several times as large.
import { utf8 } from 'portcullis/sdk';

export function encodeTexts(texts: readonly string[]): Uint8Array {
  const parts = texts.map((text) => utf8.encode(text));
  const bytes = new Uint8Array(parts.reduce((size, part) => size + part.length + 6, 0));
  let at = 0;
  parts.forEach((part, index) => {
    if (part.length === 0) return;
    bytes[at++] = index * 8 + 10;
    let length = part.length;
    for (; length > 127; length >>= 7) bytes[at++] = length | 128;
    bytes[at++] = length;
    bytes.set(part, at);
    at += part.length;
  });
  return bytes.slice(0, at);
}

/** The fields may come in any order, but each only once. One that is absent is undefined. */
export function decodeTexts(count: number, bytes: Uint8Array): (string | undefined)[] {
  const texts = Array.from<string | undefined>({ length: count });
  for (let at = 0; at < bytes.length;) {
    const index = ((bytes[at++] as number) - 10) / 8;
    if (!(index in texts) || texts[index] !== undefined)
      throw new Error('the packet has an unknown or repeated field');
    let length = 0;
    for (let unit = 1, byte = 128; byte > 127; unit *= 128)
      length += ((byte = bytes[at++] ?? 0) & 127) * unit;
    if (!(at + length <= bytes.length)) throw new Error('the packet is cut short');
    texts[index] = utf8.decode(bytes.subarray(at, (at += length)));
  }
  return texts;
}
