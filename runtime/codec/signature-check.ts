// The native libraries' verdict on a signature: a pure function, which any thread may work out.
import secp256k1 from 'secp256k1';
import sodium from 'sodium-native';

/** A key of 32 bytes is Ed25519's. One of 33 is secp256k1's, whose message is a digest. A signature has 64 bytes. */
export function holdsNatively(key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
  // libsodium's wrapper takes any view, though its types say otherwise.
  if (key.length === 32)
    return sodium.crypto_sign_verify_detached(signature as Buffer, message as Buffer, key as Buffer);
  try {
    return secp256k1.ecdsaVerify(signature, message, key);
  } catch {
    // The library throws for a key that is not on the curve, and for r or s out of range.
    return false;
  }
}
