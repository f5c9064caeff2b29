import { message, type Infer } from '../protobuf.ts';
import { Any } from './base.ts';

export const LegacyAminoPubKey = message('cosmos.crypto.multisig.LegacyAminoPubKey', {
  threshold: [1, 'uint32'],
  publicKeys: [2, Any, 'repeated'],
});

/** In the order of the keys that signed. */
export const MultiSignature = message('cosmos.crypto.multisig.v1beta1.MultiSignature', {
  signatures: [1, 'bytes', 'repeated'],
});

/** The first bit is the highest of the first byte. */
export const CompactBitArray = message('cosmos.crypto.multisig.v1beta1.CompactBitArray', {
  /** How many bits the last byte holds, or 0 if it is full. */
  extraBitsStored: [1, 'uint32'],
  elems: [2, 'bytes'],
});
export type CompactBitArray = Infer<typeof CompactBitArray>;
