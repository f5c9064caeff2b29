// A gRPC message comes after one byte that says whether it is compressed, and four that give its length.
import type { Readable } from 'node:stream';
import { fail } from '../../codec/errors.ts';

const HEAD_BYTES = 5;

export function unframe(body: Buffer): Uint8Array {
  if (body.length < HEAD_BYTES || body.readUInt32BE(1) !== body.length - HEAD_BYTES)
    fail('INVALID_REQUEST', 'a call has exactly one message');
  if (body[0] !== 0) fail('UNKNOWN_REQUEST', 'compression is not supported');
  return body.subarray(HEAD_BYTES);
}

export function frame(message: Uint8Array): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUInt32BE(message.length, 1);
  return Buffer.concat([head, message]);
}

/** The messages of a stream, as they come. It is left open, so that a refusal can still be sent. */
export async function* readFrames(stream: Readable, maxBytes: number): AsyncGenerator<Uint8Array> {
  let held = Buffer.alloc(0);
  for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    held = Buffer.concat([held, chunk]);
    while (held.length >= HEAD_BYTES) {
      const end = HEAD_BYTES + held.readUInt32BE(1);
      if (end > HEAD_BYTES + maxBytes)
        fail('LIMIT', `a message of this stream may have at most ${maxBytes} bytes`);
      if (held.length < end) break;
      yield unframe(held.subarray(0, end));
      held = held.subarray(end);
    }
  }
  if (held.length > 0) fail('INVALID_REQUEST', 'the stream ends within a message');
}
