// In a page, this stands in for codec/buffer.ts: as much of Node's Buffer as the client's code calls.
// The `browser` field of package.json lists each file of this folder beside the one that it replaces.
import { base64, hex } from '@scure/base';

type Encoding = 'utf8' | 'latin1' | 'hex' | 'base64';

const encoder = new TextEncoder();
const lenientDecoder = new TextDecoder('utf-8', { ignoreBOM: true });
const strictDecoder = new TextDecoder('utf-8', { fatal: true });

const FROM_TEXT: Record<Encoding, (text: string) => Uint8Array> = {
  utf8: (text) => encoder.encode(text),
  latin1: (text) => Uint8Array.from({ length: text.length }, (_, index) => text.charCodeAt(index)),
  hex: (text) => hex.decode(text),
  base64: (text) => FROM_TEXT.latin1(atob(text.replace(/=+$/, '').replaceAll('-', '+').replaceAll('_', '/'))),
};

const TO_TEXT: Record<Encoding, (bytes: Uint8Array) => string> = {
  utf8: (bytes) => lenientDecoder.decode(bytes),
  latin1: (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''),
  hex: (bytes) => hex.encode(bytes),
  base64: (bytes) => base64.encode(bytes),
};

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    strictDecoder.decode(bytes);
    return true;
  } catch {
    return false;
  }
}

class Bytes extends Uint8Array {
  override toString(encoding: Encoding = 'utf8', start = 0, end = this.length): string {
    return TO_TEXT[encoding](new Uint8Array(this.buffer, this.byteOffset, this.length).subarray(start, end));
  }

  readUIntBE(offset: number, width: number): number {
    const view = this.#view();
    let value = 0;
    for (let index = 0; index < width; index++) value = value * 256 + view.getUint8(offset + index);
    return value;
  }

  readUInt16BE(offset = 0): number {
    return this.#view().getUint16(offset);
  }

  readDoubleBE(offset = 0): number {
    return this.#view().getFloat64(offset);
  }

  readBigUInt64BE(offset = 0): bigint {
    return this.#view().getBigUint64(offset);
  }

  writeUInt32BE(value: number, offset = 0): void {
    this.#view().setUint32(offset, value);
  }

  writeUInt32LE(value: number, offset = 0): void {
    this.#view().setUint32(offset, value, true);
  }

  writeBigUInt64BE(value: bigint, offset = 0): void {
    this.#view().setBigUint64(offset, value);
  }

  #view(): DataView {
    return new DataView(this.buffer, this.byteOffset, this.length);
  }
}

const alloc = (length: number): Bytes => new Bytes(length);

export const Buffer = {
  [Symbol.hasInstance]: (value: unknown): boolean => value instanceof Bytes,
  alloc,
  allocUnsafe: alloc,
  byteLength: (text: string): number => encoder.encode(text).length,

  from(source: string | Uint8Array | ArrayBuffer, detail?: Encoding | number, length?: number): Bytes {
    if (typeof source === 'string') return new Bytes(FROM_TEXT[(detail ?? 'utf8') as Encoding](source));
    return ArrayBuffer.isView(source) ? new Bytes(source) : new Bytes(source, detail as number, length);
  },

  concat(parts: readonly Uint8Array[]): Bytes {
    const whole = alloc(parts.reduce((sum, { length }) => sum + length, 0));
    let offset = 0;
    for (const part of parts) {
      whole.set(part, offset);
      offset += part.length;
    }
    return whole;
  },

  compare(left: Uint8Array, right: Uint8Array): number {
    const index = left.findIndex((byte, place) => byte !== right[place]);
    if (index < 0) return Math.sign(left.length - right.length);
    return Math.sign((left[index] as number) - (right[index] ?? -1));
  },
};
