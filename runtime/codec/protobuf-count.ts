// How many values decoding would make, found without making any.
import protobuf from 'protobufjs/minimal.js';
import { DELIMITED, wireTypeOf } from './protobuf-wire.ts';
import type { MessageType } from './protobuf.ts';

/** Beyond what a decoder takes. */
const MAX_DEPTH = 64;

/** It stops once the count is above `most`, and where the bytes are malformed, as decoding does. */
export function countValues(type: MessageType<unknown>, bytes: Uint8Array, most: number): number {
  const reader = new protobuf.Reader(bytes);
  let count = 0;
  function scan({ fields }: MessageType<unknown>, end: number, depth: number): void {
    while (reader.pos < end && ++count <= most) {
      const tag = reader.uint32();
      const field = fields.find(({ number }) => number === tag >>> 3);
      if (field === undefined || (tag & 7) !== DELIMITED) {
        reader.skipType(tag & 7);
        continue;
      }
      const length = reader.uint32();
      const fieldEnd = reader.pos + length;
      if (fieldEnd > end || depth > MAX_DEPTH) throw new RangeError('malformed');
      if (typeof field.type !== 'string') scan(field.type, fieldEnd, depth + 1);
      // A packed list has an item in each byte at most.
      else if (wireTypeOf(field.type) !== DELIMITED) count += length;
      reader.pos = fieldEnd;
    }
  }
  try {
    scan(type, bytes.length, 0);
  } catch {
    // The decoder says what is wrong.
  }
  return count;
}
