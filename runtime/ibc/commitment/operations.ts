// The two steps that an ICS-23 proof is made of.
import { Buffer } from '../../codec/buffer.ts';
import { concatBytes } from '../../codec/bytes.ts';
import { digest, preimage, sha256 } from '../../codec/hash.ts';
import { HashOp, LengthOp, type InnerOp, type LeafOp } from '../../codec/schemas/ics23.ts';
import { refuse } from './errors.ts';

const { NO_HASH, SHA256, SHA512, RIPEMD160, BITCOIN, SHA512_256, BLAKE2B_512, BLAKE2S_256 } = HashOp.values;

type Transform = (data: Uint8Array) => Uint8Array;

const native =
  (algorithm: string): Transform =>
  (data) =>
    digest(algorithm, data);

/** Those that ibc-go's verifier has. */
const HASHES = new Map<number, Transform>([
  [SHA256, sha256],
  [SHA512, native('sha512')],
  [RIPEMD160, native('ripemd160')],
  [BITCOIN, (data) => applyHash(RIPEMD160, applyHash(SHA256, data))],
  [SHA512_256, native('sha512-256')],
  [BLAKE2B_512, native('blake2b512')],
  [BLAKE2S_256, native('blake2s256')],
]);

function withVarintLength(data: Uint8Array): Uint8Array {
  const framed = Buffer.allocUnsafe(data.length + Math.ceil((32 - Math.clz32(data.length | 1)) / 7));
  let offset = 0;
  let rest = data.length;
  for (; rest >= 0x80; rest >>>= 7) framed[offset++] = (rest & 0x7f) | 0x80;
  framed[offset] = rest;
  framed.set(data, offset + 1);
  return framed;
}

const withFixedLength =
  (width: number, order: 'big' | 'little'): Transform =>
  (data) => {
    const length = Buffer.alloc(width);
    length.writeUInt32LE(data.length);
    return concatBytes(order === 'big' ? length.reverse() : length, data);
  };

const requireLength =
  (length: number): Transform =>
  (data) =>
    data.length === length ? data : refuse(`a leaf has a part of ${data.length} bytes, not ${length}`);

const LENGTHS = new Map<number, Transform>([
  [LengthOp.values.NO_PREFIX, (data) => data],
  [LengthOp.values.VAR_PROTO, withVarintLength],
  [LengthOp.values.FIXED32_BIG, withFixedLength(4, 'big')],
  [LengthOp.values.FIXED32_LITTLE, withFixedLength(4, 'little')],
  [LengthOp.values.FIXED64_BIG, withFixedLength(8, 'big')],
  [LengthOp.values.FIXED64_LITTLE, withFixedLength(8, 'little')],
  [LengthOp.values.REQUIRE_32_BYTES, requireLength(32)],
  [LengthOp.values.REQUIRE_64_BYTES, requireLength(64)],
]);

export function applyHash(operation: number, data: Uint8Array): Uint8Array {
  return (HASHES.get(operation) ?? refuse(`the hash operation ${operation} is not supported`))(data);
}

export function prehash(operation: number, data: Uint8Array): Uint8Array {
  return operation === NO_HASH ? data : applyHash(operation, data);
}

export function applyLeaf(leaf: LeafOp, key: Uint8Array, value: Uint8Array): Uint8Array {
  if (key.length === 0) refuse('a leaf has no key');
  if (value.length === 0) refuse('a leaf has no value');
  const frame = LENGTHS.get(leaf.length) ?? refuse(`the length operation ${leaf.length} is not supported`);
  const framedKey = frame(prehash(leaf.prehashKey, key));
  return applyHash(leaf.hash, preimage(leaf.prefix, framedKey, frame(prehash(leaf.prehashValue, value))));
}

export function applyInner(step: InnerOp, child: Uint8Array): Uint8Array {
  if (child.length === 0) refuse('an inner step has no child');
  return applyHash(step.hash, preimage(step.prefix, child, step.suffix));
}
