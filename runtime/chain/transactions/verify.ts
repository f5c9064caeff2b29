import type { AminoDocument, SignerData } from '../../codec/amino/sign-doc.ts';
import { equalBytes, toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { BaseAccount } from '../../codec/schemas/auth.ts';
import type { Any } from '../../codec/schemas/base.ts';
import { SignDoc, SignMode } from '../../codec/schemas/tx.ts';
import { verifySecp256k1 } from '../../codec/signatures.ts';
import type { GasMeter } from '../../store/gas.ts';
import { toKey } from '../../store/types.ts';
import { packKey, type Multisig, type PublicKey } from '../auth/keys.ts';
import type { Signer, Transaction } from './decode.ts';
import { splitSignatures, type Signed } from './multisig.ts';

const { SIGN_MODE_DIRECT, SIGN_MODE_LEGACY_AMINO_JSON } = SignMode.values;

export interface Signing extends SignerData {
  readonly transaction: Transaction;
  readonly amino: AminoDocument | undefined;
}

/** That of a single key, which may be a multisig's member. */
export interface Signature {
  readonly key: Uint8Array;
  readonly digest: Uint8Array;
  readonly signature: Uint8Array;
  readonly mode: number | undefined;
}

/** What `signaturesOf` gave for a signer who had these terms. */
export interface Listed {
  readonly terms: string;
  readonly signatures: readonly Signature[];
}

/** What `signer` signs in a mode. */
function signBytes(signing: Signing, signer: Signer, key: PublicKey, mode?: number): Uint8Array {
  const { transaction, amino, chainId, accountNumber } = signing;
  const { bodyBytes, authInfoBytes } = transaction.raw;
  if (mode === SIGN_MODE_DIRECT) return SignDoc.encode({ bodyBytes, authInfoBytes, chainId, accountNumber });
  if (mode !== SIGN_MODE_LEGACY_AMINO_JSON || amino === undefined)
    fail('NOT_SUPPORTED', 'only SIGN_MODE_DIRECT and SIGN_MODE_LEGACY_AMINO_JSON are supported');
  // The sign doc leaves the key out, so anyone could otherwise strip it or pad it.
  const given = signer.info.publicKey;
  if (given === undefined || !equalBytes(given.value, packKey(key).value))
    fail('INVALID_PUBLIC_KEY', `with Amino, ${signer.address} must give a public key, encoded canonically`);
  return toUtf8(amino.textFor(signing));
}

function refuse({ amino, accountNumber, sequence, chainId }: Signing, mode: number | undefined): never {
  const isAmino = mode === SIGN_MODE_LEGACY_AMINO_JSON;
  const checks = `account number (${accountNumber})${isAmino ? `, sequence (${sequence})` : ''} and chain-id (${chainId})`;
  const hasSeparator = isAmino && /\\u202[89]/.test(amino!.textFor({ accountNumber, sequence, chainId }));
  const hint = hasSeparator
    ? '; U+2028 and U+2029 must be escaped in a sign doc, which CosmJS does not do'
    : '';
  return fail('UNAUTHORIZED', `signature verification failed; please verify ${checks}${hint}`);
}

/** The key that the transaction brings or, failing that, the one the account has. */
export function packedKeyOf({ info, address }: Signer, { pubKey }: BaseAccount): Any {
  return info.publicKey ?? pubKey ?? fail('INVALID_PUBLIC_KEY', `${address} must give a public key`);
}

/** All that the verdict on a signer's signatures rests on, beside the transaction's bytes and the chain's id. */
export function termsOf({ info }: Signer, { accountNumber, pubKey }: BaseAccount): string {
  const storedKey = info.publicKey === undefined && pubKey !== undefined ? toKey(pubKey.value) : '';
  return `${accountNumber}/${storedKey}`;
}

/** Every signature that a signer gives. It is lazy, so that a flaw is met only after the signatures before it. */
export function signaturesOf(signing: Signing, signer: Signer, key: PublicKey): Iterable<Signature> {
  const digests = new Map<number | undefined, Uint8Array>();
  const single = (member: Uint8Array, { modeInfo, signature }: Signed): Signature => {
    if (modeInfo?.multi !== undefined) fail('UNAUTHORIZED', 'a single key cannot sign with the mode `multi`');
    const mode = modeInfo?.single?.mode;
    const digest = digests.get(mode) ?? sha256(signBytes(signing, signer, key, mode));
    digests.set(mode, digest);
    return { key: member, digest, signature, mode };
  };
  const whole = { key, modeInfo: signer.info.modeInfo, signature: signer.signature };
  return key instanceof Uint8Array ? [single(key, whole)] : membersOf(key, whole, single);
}

function* membersOf(
  key: Multisig,
  signed: Signed,
  single: (key: Uint8Array, signed: Signed) => Signature,
): Generator<Signature> {
  for (const part of splitSignatures(key, signed)) {
    if (part.key instanceof Uint8Array) yield single(part.key, part);
    else yield* membersOf(part.key, part, single);
  }
}

export function checkSignatures(gas: GasMeter, signing: Signing, signatures: Iterable<Signature>): void {
  for (const { key, digest, signature, mode } of signatures)
    if (!verifySecp256k1(gas, key, digest, signature)) refuse(signing, mode);
}
