// An account's public key: secp256k1, or the Cosmos SDK's legacy multisig over such keys and other multisigs.
import { concatBytes, fromHex } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { MessageType } from '../../codec/protobuf.ts';
import type { Any } from '../../codec/schemas/base.ts';
import { LegacyAminoPubKey } from '../../codec/schemas/multisig.ts';
import { Secp256k1PubKey } from '../../codec/schemas/tx.ts';
import { TRANSACTION_LIMITS as LIMITS } from '../transactions/limits.ts';
import { addressOfKey } from './accounts.ts';

export interface Multisig {
  readonly threshold: number;
  readonly members: readonly PublicKey[];
}

/** Bytes are a compressed secp256k1 key. */
export type PublicKey = Uint8Array | Multisig;

/** What binary Amino puts before each, the first with the key's length. */
const PREFIXES = { secp256k1: fromHex('eb5ae98721'), multisig: fromHex('22c1f7e2') };
const AminoMultisig = new MessageType<{ threshold: number; members: Uint8Array[] }>('a multisig key', {
  threshold: [1, 'uint32'],
  members: [2, 'bytes', 'repeated'],
});

/** Of secp256k1, whether they sign or not. */
export function countKeys(key: PublicKey): number {
  return key instanceof Uint8Array ? 1 : key.members.reduce((sum, member) => sum + countKeys(member), 0);
}

export function checkKeyCount(count: number): void {
  if (count > LIMITS.signers)
    fail('TOO_MANY_SIGNATURES', `there are ${count} keys, and a transaction has at most ${LIMITS.signers}`);
}

export function unpackKey({ typeUrl, value }: Any, depth = 0): PublicKey {
  if (typeUrl === Secp256k1PubKey.typeUrl) {
    const { key } = Secp256k1PubKey.decode(value, { strict: true });
    return key.length === 33 ? key : fail('INVALID_PUBLIC_KEY', 'a secp256k1 key has 33 bytes');
  }
  if (typeUrl !== LegacyAminoPubKey.typeUrl) {
    const types = `${Secp256k1PubKey.typeUrl} or ${LegacyAminoPubKey.typeUrl}`;
    fail('INVALID_PUBLIC_KEY', `a public key must be of the type ${types}, not ${quote(typeUrl)}`);
  }
  if (depth >= LIMITS.multisigDepth)
    fail('INVALID_PUBLIC_KEY', `multisig keys are nested at most ${LIMITS.multisigDepth} deep`);
  const { threshold, publicKeys } = LegacyAminoPubKey.decode(value, { strict: true });
  checkKeyCount(publicKeys.length);
  if (threshold < 1 || threshold > publicKeys.length)
    fail(
      'INVALID_PUBLIC_KEY',
      `a multisig of ${publicKeys.length} keys cannot have the threshold ${threshold}`,
    );
  const multisig = { threshold, members: publicKeys.map((member) => unpackKey(member, depth + 1)) };
  checkKeyCount(countKeys(multisig));
  return multisig;
}

export function packKey(key: PublicKey): Any {
  if (key instanceof Uint8Array) return Secp256k1PubKey.pack({ key });
  return LegacyAminoPubKey.pack({ threshold: key.threshold, publicKeys: key.members.map(packKey) });
}

function aminoBytes(key: PublicKey): Uint8Array {
  if (key instanceof Uint8Array) return concatBytes(PREFIXES.secp256k1, key);
  const members = key.members.map(aminoBytes);
  return concatBytes(PREFIXES.multisig, AminoMultisig.encode({ threshold: key.threshold, members }));
}

/** A multisig's depends on the order of its members. */
export function addressOfPublicKey(key: PublicKey): Uint8Array {
  return key instanceof Uint8Array ? addressOfKey(key) : sha256(aminoBytes(key)).subarray(0, 20);
}
