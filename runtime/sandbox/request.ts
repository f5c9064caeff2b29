// What a module is called with: an array of the entry, the method, the sender and the arguments.
import { asBuffer } from '../codec/bytes.ts';
import { encodeWithTail } from '../codec/values.ts';

const ARRAY_OF_THREE = 0x93;

/** `args` are already encoded. */
export function encodeRequest(entry: string, method: string, sender: string, args: Uint8Array): Uint8Array {
  return encodeWithTail([entry, method, sender], args);
}

/** Where the string that starts at `at` ends. */
function skipString(bytes: Buffer, at: number): number {
  const head = bytes[at]!;
  if (head < 0xd9) return at + 1 + (head - 0xa0);
  const width = 2 ** (head - 0xd9);
  return at + 1 + width + bytes.readUIntBE(at + 1, width);
}

/** The array of the other three. The arguments are not read, so this refuses nothing. */
export function withoutSender(request: Uint8Array): Uint8Array {
  const bytes = asBuffer(request);
  const sender = skipString(bytes, skipString(bytes, 1));
  const args = skipString(bytes, sender);
  return Buffer.concat([Buffer.of(ARRAY_OF_THREE), bytes.subarray(1, sender), bytes.subarray(args)]);
}
