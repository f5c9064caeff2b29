// In a page, this stands in for codec/signatures.ts: the same verdicts without native code, and with no gas to count.
import { ed25519 } from '@noble/curves/ed25519.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';

/** A page has none. */
export const signatureThreads = { want: (): boolean => false };

export function verifyEd25519(
  _gas: unknown,
  key: Uint8Array,
  message: Uint8Array,
  signature: Uint8Array,
): boolean {
  if (key.length !== 32 || signature.length !== 64) return false;
  return ed25519.verify(signature, message, key, { zip215: true });
}

export function verifySecp256k1(
  _gas: unknown,
  key: Uint8Array,
  digest: Uint8Array,
  signature: Uint8Array,
): boolean {
  if (key.length !== 33 || digest.length !== 32 || signature.length !== 64) return false;
  return secp256k1.verify(signature, digest, key, { prehash: false, lowS: true });
}
