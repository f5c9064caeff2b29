import { Buffer, isUtf8 } from './buffer.ts';
import { fail } from './errors.ts';

export const EMPTY_BYTES: Uint8Array = new Uint8Array(0);

/** A Buffer over the same memory. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function concatBytes(...parts: Uint8Array[]): Uint8Array {
  return Buffer.concat(parts);
}

export function equalBytes(left: Uint8Array, right: Uint8Array): boolean {
  return left.length === right.length && Buffer.compare(left, right) === 0;
}

export function compareBytes(left: Uint8Array, right: Uint8Array): number {
  return Buffer.compare(left, right);
}

export function toHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('hex');
}

/** As CometBFT writes hashes and addresses. */
export function upperHex(bytes: Uint8Array): string {
  return toHex(bytes).toUpperCase();
}

export function fromHex(text: string): Uint8Array {
  if (text.length % 2 !== 0 || /[^0-9a-fA-F]/.test(text)) fail('INVALID_ENCODING', 'not hexadecimal');
  return Buffer.from(text, 'hex');
}

export function toBase64(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('base64');
}

/** Accepts the standard and the URL alphabet, padded or not, as protobuf JSON does. */
export function fromBase64(text: string): Uint8Array {
  if (!/^[\w+/-]*={0,2}$/.test(text) || text.replace(/=+$/, '').length % 4 === 1) {
    fail('INVALID_ENCODING', 'not base64');
  }
  return Buffer.from(text, 'base64');
}

/** The bytes of a string that has one to a character. */
export function fromLatin1(text: string): Uint8Array {
  const { length } = text;
  // Hashes, addresses and balances are too short to be worth a native call.
  if (length > 48) return Buffer.from(text, 'latin1');
  const bytes = Buffer.allocUnsafe(length);
  for (let index = 0; index < length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function toUtf8(text: string): Uint8Array {
  return Buffer.from(text, 'utf8');
}

/** Undefined if the run is not valid UTF-8. A byte-order mark is kept. */
export function readUtf8(bytes: Buffer, start: number, end: number): string | undefined {
  const text = bytes.toString(undefined, start, end);
  // Every fault leaves a replacement character, so text without one needs no second look.
  return !text.includes('\ufffd') || isUtf8(bytes.subarray(start, end)) ? text : undefined;
}

export function fromUtf8(bytes: Uint8Array): string {
  return readUtf8(asBuffer(bytes), 0, bytes.length) ?? fail('INVALID_ENCODING', 'not valid UTF-8');
}

/** Eight bytes, big-endian. */
export function toUint64Bytes(value: bigint): Uint8Array {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigUInt64BE(value);
  return bytes;
}

export function fromUint64Bytes(bytes: Uint8Array): bigint {
  if (bytes.length !== 8) fail('INVALID_ENCODING', `expected 8 bytes, got ${bytes.length}`);
  return asBuffer(bytes).readBigUInt64BE();
}
