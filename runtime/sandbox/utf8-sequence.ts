// UTF-8, as the Encoding Standard has it. An isolate has no TextDecoder of its own.

/** How many bytes of a valid sequence start here: all of it if positive, and a broken-off part if negative. */
export function sequenceAt(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] as number;
  if (first < 0x80) return 1;
  if (first < 0xc2 || first > 0xf4) return -1;
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  for (let index = 1; index < length; index++) {
    const lowest = index > 1 ? 0x80 : first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
    const highest = index > 1 ? 0xbf : first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
    const byte = start + index < end ? (bytes[start + index] as number) : 0;
    if (byte < lowest || byte > highest) return -index;
  }
  return length;
}

/** Where a sequence starts that the end of the bytes cuts short, or their length. */
export function unfinishedStart(bytes: Uint8Array, length: number): number {
  for (let start = length < 3 ? 0 : length - 3; start < length; start++) {
    const first = bytes[start] as number;
    if (first >= 0xc2 && first <= 0xf4 && sequenceAt(bytes, start, length) === start - length) return start;
  }
  return length;
}
