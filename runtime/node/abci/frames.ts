// On an ABCI socket each message follows its length, an unsigned varint.
import type { Writable } from 'node:stream';
import { fail } from '../../codec/errors.ts';

/** CometBFT's largest block is 100 MiB, and a genesis, which also comes in one message, can be larger. */
const MAX_FRAME_BYTES = 2 ** 30;
const MAX_PREFIX_BYTES = 5;

/** Frames that are written before `defer` calls back leave together, since each system call costs as much as a request. */
export function writeFrame(stream: Writable, message: Uint8Array, defer?: (send: () => void) => void): void {
  if (defer !== undefined && stream.writableCorked === 0) {
    stream.cork();
    defer(() => stream.uncork());
  }
  const frame = Buffer.allocUnsafe(MAX_PREFIX_BYTES + message.length);
  let [length, rest] = [0, message.length];
  for (; rest > 0x7f; rest >>>= 7) frame[length++] = (rest & 0x7f) | 0x80;
  frame[length++] = rest;
  frame.set(message, length);
  stream.write(frame.subarray(0, length + message.length));
}

/** Gives together the frames that one read completes. Holds only the bytes that have arrived, whatever a frame claims. */
export async function* readBatches(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer[]> {
  let parts: Buffer[] = [];
  let [missing, prefixBytes, inBody] = [0, 0, false];
  for await (const chunk of stream) {
    const frames: Buffer[] = [];
    for (let offset = 0; offset < chunk.length;) {
      if (inBody) {
        const part = chunk.subarray(offset, offset + missing);
        parts.push(part);
        offset += part.length;
        missing -= part.length;
      } else {
        const byte = chunk[offset++]!;
        missing += (byte & 0x7f) * 128 ** prefixBytes++;
        inBody = byte < 0x80;
        if (missing > MAX_FRAME_BYTES || (!inBody && prefixBytes === MAX_PREFIX_BYTES)) {
          yield frames;
          fail('LIMIT', `an ABCI message may have at most ${MAX_FRAME_BYTES} bytes`);
        }
      }
      if (inBody && missing === 0) {
        frames.push(parts.length === 1 ? parts[0]! : Buffer.concat(parts));
        [parts, prefixBytes, inBody] = [[], 0, false];
      }
    }
    yield frames;
  }
}
