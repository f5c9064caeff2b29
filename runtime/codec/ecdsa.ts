// ECDSA as modules get it. Transactions and validators' votes keep to the one form that signatures.ts takes.
import { p256 } from '@noble/curves/nist.js';
import secp256k1 from 'secp256k1';
import { compareBytes, fromHex } from './bytes.ts';
import { SECP256K1_HIGHEST_S, SIGNATURE_PRICES } from './signatures.ts';

export interface SignedDigest {
  readonly digest: Uint8Array;
  /** r and s, in 32 bytes each. */
  readonly signature: Uint8Array;
  /** Unset, it is the curve's custom. */
  readonly allowHighS: boolean | undefined;
}

export interface Curve {
  readonly price: number;
  /** Half the order of its group, rounded down. */
  readonly highestS: Uint8Array;
  /** Whether its signers commonly leave s as it comes. */
  readonly allowsHighS: boolean;
  /** Takes only what has no flaw. */
  verify(key: Uint8Array, signed: SignedDigest): boolean;
}

/** libsecp256k1's wrapper throws for a point that is not on the curve, and for r or s out of range. */
function unlessInvalid<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export const SECP256K1: Curve = {
  price: SIGNATURE_PRICES.secp256k1,
  highestS: SECP256K1_HIGHEST_S,
  allowsHighS: false,
  // The library verifies only a low s, and lowers one in place.
  verify: (key, { digest, signature }) =>
    unlessInvalid(() =>
      secp256k1.ecdsaVerify(secp256k1.signatureNormalize(Uint8Array.from(signature)), digest, key),
    ) ?? false,
};

export const P256: Curve = {
  price: SIGNATURE_PRICES.p256,
  highestS: fromHex('7fffffff800000007fffffffffffffffde737d56d38bcf4279dce5617e3192a8'),
  allowsHighS: true,
  // OpenSSL is faster, but Node cannot give it a digest.
  verify: (key, { digest, signature }) =>
    p256.verify(signature, digest, key, { prehash: false, lowS: false }),
};

/** Why this is no key in SEC 1's two forms. libsecp256k1 would take a third, the hybrid one. */
export function flawOfKey(key: Uint8Array): string | undefined {
  if (key.length === 33 ? key[0] === 2 || key[0] === 3 : key.length === 65 && key[0] === 4) return undefined;
  return `a key is 33 bytes that start with 02 or 03, or 65 that start with 04, and these ${key.length} are neither`;
}

/** Why no key could have made this signature, as far as its form tells. */
export function flawOfSignature(curve: Curve, signed: SignedDigest): string | undefined {
  const { digest, signature, allowHighS = curve.allowsHighS } = signed;
  if (digest.length !== 32) return `a digest has 32 bytes, not ${digest.length}; hash the message first`;
  if (signature.length !== 64)
    return `a signature is r and s in 64 bytes, not ${signature.length}, with no DER and no recovery byte`;
  if (!allowHighS && compareBytes(signature.subarray(32), curve.highestS) > 0)
    return 'the signature has a high s, which is taken only with { allowHighS: true }';
  return undefined;
}

/** Takes a signature that has no flaw, and a recovery id from 0 to 3. */
export function recoverSecp256k1(
  { digest, signature }: SignedDigest,
  recovery: number,
  compressed: boolean,
): Uint8Array | undefined {
  return unlessInvalid(() => secp256k1.ecdsaRecover(signature, recovery, digest, compressed));
}
