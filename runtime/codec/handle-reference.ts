import { asBuffer } from './bytes.ts';

/** A handle as it crosses the mailbox: a place in the table of one call. */
export class HandleReference {
  readonly kind: number;
  readonly index: number;

  constructor(kind: number, index: number) {
    this.kind = kind;
    this.index = index;
  }

  static read(bytes: Uint8Array, offset: number): HandleReference {
    const buffer = asBuffer(bytes);
    return new HandleReference(buffer.readUInt16BE(offset), buffer.readUInt16BE(offset + 2));
  }

  write(bytes: Uint8Array, offset: number): Uint8Array {
    asBuffer(bytes).writeUInt32BE(this.kind * 0x10000 + this.index, offset);
    return bytes;
  }
}
