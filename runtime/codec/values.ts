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
import { fail } from './errors.ts';
import { HandleReference } from './handle-reference.ts';
import { objectOf } from './objects.ts';
import { decodePlain } from './value-decoder.ts';
import { HANDLE_TYPE, scanValue, VALUE_LIMITS } from './value-scan.ts';

export { HandleReference } from './handle-reference.ts';
export { decodeEntries, decodeScanned } from './value-decoder.ts';
export { scanParameters, scanValue, VALUE_LIMITS, type EncodedValue } from './value-scan.ts';

addExtension({
  Class: HandleReference,
  type: HANDLE_TYPE,
  pack: (reference: HandleReference) => reference.write(Buffer.allocUnsafe(4), 0),
});

const options = {
  useRecords: false,
  variableMapSize: true,
  useBigIntExtension: true,
  useToJSON: false,
} as const;
const packr = new Packr(options);

/** For values that the host made itself. A user's go through `encodeUserValue`. */
export function encodeValue(value: unknown): Uint8Array {
  return packr.pack(value);
}

/** A copy, in which every NaN has the same bits. Arithmetic gives them as the processor likes. */
function toPlain(value: unknown, path: string, depth: number): unknown {
  const refuse = (what: string): never =>
    fail('INVALID_ARGUMENT', `${path} is ${what}, which is not a value`);
  if (typeof value === 'function' || typeof value === 'symbol') refuse(`a ${typeof value}`);
  if (typeof value === 'string' && !value.isWellFormed()) refuse('a string with a lone surrogate');
  if (Number.isNaN(value)) return NaN;
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  if (depth >= VALUE_LIMITS.depth) fail('LIMIT', `a value is nested deeper than ${VALUE_LIMITS.depth}`);
  const member = (item: unknown, key: string | number): unknown => toPlain(item, `${path}.${key}`, depth + 1);
  if (Array.isArray(value)) return Array.from(value, member);
  const prototype = Object.getPrototypeOf(value) as { constructor?: { name?: string } } | null;
  if (prototype !== Object.prototype && prototype !== null)
    refuse(`a ${prototype.constructor?.name ?? 'child of another object'}`);
  return objectOf(
    Object.entries(value).map(([key, item]) => [
      toPlain(key, `a key of ${path}`, depth) as string,
      member(item, key),
    ]),
  );
}

/** Encodes a value from a user's program, refusing what would not come back as it went in. */
export function encodeUserValue(value: unknown, name = 'the argument'): Uint8Array {
  return Buffer.from(scanValue(encodeValue(toPlain(value, name, 0))).bytes);
}

/** Checks and decodes hostile bytes. Bytes in the value are plain Uint8Arrays, as they are in a module. */
export function decodeValue(bytes: Uint8Array): unknown {
  return decodePlain(scanValue(bytes));
}

/** An array of values that are already encoded. */
export function joinValues(items: readonly Uint8Array[]): Uint8Array {
  const { length } = items;
  if (length > 0xffff) throw new RangeError(`cannot join ${length} values`);
  const head = length < 16 ? [0x90 + length] : [0xdc, length >> 8, length & 0xff];
  return Buffer.concat([Uint8Array.from(head), ...items]);
}

/** An object of `fields` and then one more, whose value is already encoded. */
export function encodeWithField(fields: object, name: string, value: Uint8Array): Uint8Array {
  // Null takes one byte, which the value replaces.
  return Buffer.concat([encodeValue({ ...fields, [name]: null }).subarray(0, -1), value]);
}

/** An array of a few names and then one more value, which is already encoded. Every call of a module starts so. */
export function encodeWithTail(names: readonly string[], tail: Uint8Array): Uint8Array {
  let size = 1 + tail.length;
  for (const name of names) size += (name.length < 32 ? 1 : 2) + name.length;
  const bytes = Buffer.allocUnsafe(size);
  let at = 0;
  bytes[at++] = 0x91 + names.length;
  for (const name of names) {
    const { length } = name;
    if (length >= 32) bytes[at++] = 0xd9;
    bytes[at++] = length < 32 ? 0xa0 + length : length;
    let bits = 0;
    for (let index = 0; index < length; index++) bits |= bytes[at++] = name.charCodeAt(index);
    // Only short names in ASCII are written by hand.
    if (bits > 0x7f || length > 0xff) return joinValues([...names.map(encodeValue), tail]);
  }
  bytes.set(tail, at);
  return bytes;
}
