// Module values (arguments, results, what is stored) are this subset of MessagePack:
//
//   null, boolean, string   as in the specification; a string is well-formed UTF-8
//   number                  the shortest integer form from -2^31 to 2^32-1 (-0 is 0), otherwise float64,
//                           with NaN as 7ff8000000000000
//   bigint                  int64 if it fits, else uint64 if it fits, else extension 0x42: two's complement,
//                           big-endian, in the fewest whole 8-byte words. So 64-bit forms always mean bigint.
//   Uint8Array              bin
//   array, plain object     array; map with string keys in the object's own order, never "__proto__"
//   undefined               d4 00 00
//   handle                  d6 48, then kind and index as two big-endian 16-bit numbers
//
// Writers use the shortest header. Nothing else is a value. The limits are VALUE_LIMITS.
import { addExtension, Packr } from 'msgpackr';
import { Buffer } from './buffer.ts';
import { asBuffer } from './bytes.ts';
import { fail } from './errors.ts';
import { HANDLE_TYPE, scanValue, VALUE_LIMITS, type EncodedValue } from './value-scan.ts';

export { scanParameters, scanValue, VALUE_LIMITS, type EncodedValue } from './value-scan.ts';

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

addExtension({
  Class: HandleReference,
  type: HANDLE_TYPE,
  pack: (reference: HandleReference) => reference.write(Buffer.allocUnsafe(4), 0),
  unpack: (bytes: Uint8Array) => HandleReference.read(bytes, 0),
});

const options = {
  useRecords: false,
  variableMapSize: true,
  useBigIntExtension: true,
  useToJSON: false,
  int64AsType: 'bigint',
  copyBuffers: true,
} as const;
const packr = new Packr(options);

/** For values that the host made itself. A user's go through `encodeUserValue`. */
export function encodeValue(value: unknown): Uint8Array {
  return packr.pack(value);
}

function checkPlain(value: unknown, path: string, depth: number): void {
  const refuse = (what: string): never =>
    fail('INVALID_ARGUMENT', `${path} is ${what}, which is not a value`);
  if (typeof value === 'function' || typeof value === 'symbol') refuse(`a ${typeof value}`);
  if (typeof value === 'string' && !value.isWellFormed()) refuse('a string with a lone surrogate');
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return;
  if (depth >= VALUE_LIMITS.depth) fail('LIMIT', `a value is nested deeper than ${VALUE_LIMITS.depth}`);
  const prototype: unknown = Object.getPrototypeOf(value);
  if (!Array.isArray(value) && prototype !== Object.prototype && prototype !== null) {
    refuse(`a ${value.constructor.name}`);
  }
  for (const [key, item] of Object.entries(value)) {
    checkPlain(key, `a key of ${path}`, depth);
    checkPlain(item, `${path}.${key}`, depth + 1);
  }
}

/** Encodes a value from a user's program, refusing what would not come back as it went in. */
export function encodeUserValue(value: unknown, name = 'the argument'): Uint8Array {
  checkPlain(value, name, 0);
  return Buffer.from(scanValue(encodeValue(value)).bytes);
}

/** Decodes what a scan has checked. */
export function decodeScanned(value: EncodedValue): unknown {
  const { bytes } = value;
  // Setting the library up costs more than reading the commonest parameters: a short string, or a handle.
  const tag = bytes[0] as number;
  if (tag >> 5 === 0b101 || tag === 0xd9) return asBuffer(bytes).toString(undefined, tag === 0xd9 ? 2 : 1);
  return tag === 0xd6 && bytes[1] === HANDLE_TYPE ? HandleReference.read(bytes, 2) : packr.unpack(bytes);
}

/** Checks and decodes hostile bytes. Bytes in the value are plain Uint8Arrays, as they are in a module. */
export function decodeValue(bytes: Uint8Array): unknown {
  const checked = scanValue(bytes).bytes;
  return packr.unpack(new Uint8Array(checked));
}

/** An array of values that are already encoded. */
export function joinValues(items: readonly Uint8Array[]): Uint8Array {
  const { length } = items;
  if (length > 0xffff) throw new RangeError(`cannot join ${length} values`);
  const head = length < 16 ? [0x90 + length] : [0xdc, length >> 8, length & 0xff];
  return Buffer.concat([Uint8Array.from(head), ...items]);
}

/** An array of `items` and then one more value, which is already encoded. */
export function encodeWithTail(items: readonly unknown[], tail: Uint8Array): Uint8Array {
  return replaceLast([...items, null], tail);
}

/** An object of `fields` and then one more, whose value is already encoded. */
export function encodeWithField(fields: object, name: string, value: Uint8Array): Uint8Array {
  return replaceLast({ ...fields, [name]: null }, value);
}

/** `value` ends with null. That takes one byte, which `tail` overwrites. */
function replaceLast(value: object, tail: Uint8Array): Uint8Array {
  const head = encodeValue(value);
  const bytes = Buffer.allocUnsafe(head.length - 1 + tail.length);
  bytes.set(head);
  bytes.set(tail, head.length - 1);
  return bytes;
}
