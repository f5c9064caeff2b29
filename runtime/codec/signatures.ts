import { ed25519 } from '@noble/curves/ed25519.js';
import secp256k1 from 'secp256k1';
import sodium from 'sodium-native';
import { asBuffer, compareBytes, fromHex } from './bytes.ts';
import { holdsNatively } from './signature-check.ts';
import { signatureThreads } from './signature-threads.ts';

// Code that the client shares takes it from here, since a page has a stand-in for this file.
export { signatureThreads };

interface Gas {
  consume(amount: number, purpose: string, group: 'crypto'): void;
}

export const SIGNATURE_PRICES = {
  ed25519: 1100,
  /** Added when the native check refuses and the portable one has to decide. */
  ed25519Fallback: 45_000,
  ed25519Byte: 0.03,
  ed25519FallbackByte: 0.2,
  secp256k1: 1200,
  secp256k1Recovery: 1400,
  p256: 45_000,
} as const;

function holds(key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
  return signatureThreads.vouchFor(key, message, signature) || holdsNatively(key, message, signature);
}

/**
 * Gives ZIP-215's verdict, as CometBFT does. libsodium accepts a subset of what ZIP-215 does, which holds every
 * honestly made signature, so the slow check runs only on what libsodium refuses.
 */
export function verifyEd25519(
  gas: Gas,
  key: Uint8Array,
  message: Uint8Array,
  signature: Uint8Array,
): boolean {
  gas.consume(
    SIGNATURE_PRICES.ed25519 + message.length * SIGNATURE_PRICES.ed25519Byte,
    'a signature check',
    'crypto',
  );
  if (key.length !== 32 || signature.length !== 64) return false;
  if (holds(key, message, signature)) return true;
  gas.consume(
    SIGNATURE_PRICES.ed25519Fallback + message.length * SIGNATURE_PRICES.ed25519FallbackByte,
    'a signature check',
    'crypto',
  );
  return ed25519.verify(signature, message, key, { zip215: true });
}

/** Half the order of secp256k1's group, rounded down. */
export const SECP256K1_HIGHEST_S = fromHex(
  '7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0',
);

/** Takes a compressed key, a 32-byte digest, and r and s in 64 bytes. A high s is refused. */
export function verifySecp256k1(
  gas: Gas,
  key: Uint8Array,
  digest: Uint8Array,
  signature: Uint8Array,
): boolean {
  gas.consume(SIGNATURE_PRICES.secp256k1, 'a signature check', 'crypto');
  if (key.length !== 33 || digest.length !== 32 || signature.length !== 64) return false;
  if (compareBytes(signature.subarray(32), SECP256K1_HIGHEST_S) > 0) return false;
  return holds(key, digest, signature);
}

function expandSeed(seed: Uint8Array): { publicKey: Buffer; secretKey: Buffer } {
  const keys = { publicKey: Buffer.alloc(32), secretKey: Buffer.alloc(64) };
  sodium.crypto_sign_seed_keypair(keys.publicKey, keys.secretKey, asBuffer(seed));
  return keys;
}

/** The private key is its 32-byte seed. */
export function ed25519PublicKey(seed: Uint8Array): Uint8Array {
  return expandSeed(seed).publicKey;
}

export function signEd25519(seed: Uint8Array, message: Uint8Array): Uint8Array {
  const signature = Buffer.alloc(64);
  sodium.crypto_sign_detached(signature, asBuffer(message), expandSeed(seed).secretKey);
  return signature;
}

/** In compressed form. */
export function secp256k1PublicKey(privateKey: Uint8Array): Uint8Array {
  return secp256k1.publicKeyCreate(privateKey, true);
}

export function signSecp256k1(privateKey: Uint8Array, digest: Uint8Array): Uint8Array {
  return secp256k1.ecdsaSign(digest, privateKey).signature;
}
