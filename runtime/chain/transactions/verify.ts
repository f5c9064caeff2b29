import type { AminoDocument, SignerData } from '../../codec/amino/sign-doc.ts';
import { concatBytes, equalBytes, toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { SignDoc, SignMode } from '../../codec/schemas/tx.ts';
import { verifySecp256k1 } from '../../codec/signatures.ts';
import type { GasMeter } from '../../store/gas.ts';
import { packKey, type PublicKey } from '../auth/keys.ts';
import type { Signer, Transaction } from './decode.ts';
import { splitSignatures, type Signed } from './multisig.ts';
import type { Recent } from './recent.ts';

const { SIGN_MODE_DIRECT, SIGN_MODE_LEGACY_AMINO_JSON } = SignMode.values;

export interface Verification extends SignerData {
  readonly transaction: Transaction;
  readonly amino: AminoDocument | undefined;
  readonly goodSignatures: Recent;
  readonly gas: GasMeter;
}

/** What `signer` signs in a mode. */
function signBytes(verification: Verification, signer: Signer, key: PublicKey, mode?: number): Uint8Array {
  const { transaction, amino, chainId, accountNumber } = verification;
  const { bodyBytes, authInfoBytes } = transaction.raw;
  if (mode === SIGN_MODE_DIRECT) return SignDoc.encode({ bodyBytes, authInfoBytes, chainId, accountNumber });
  if (mode !== SIGN_MODE_LEGACY_AMINO_JSON || amino === undefined)
    fail('NOT_SUPPORTED', 'only SIGN_MODE_DIRECT and SIGN_MODE_LEGACY_AMINO_JSON are supported');
  // The sign doc leaves the key out, so anyone could otherwise strip it or pad it.
  const given = signer.info.publicKey;
  if (given === undefined || !equalBytes(given.value, packKey(key).value))
    fail('INVALID_PUBLIC_KEY', `with Amino, ${signer.address} must give a public key, encoded canonically`);
  return toUtf8(amino.textFor(verification));
}

function refuse({ amino, accountNumber, sequence, chainId }: Verification, mode: number | undefined): never {
  const isAmino = mode === SIGN_MODE_LEGACY_AMINO_JSON;
  const checks = `account number (${accountNumber})${isAmino ? `, sequence (${sequence})` : ''} and chain-id (${chainId})`;
  const hasSeparator = isAmino && /\\u202[89]/.test(amino!.textFor({ accountNumber, sequence, chainId }));
  const hint = hasSeparator
    ? '; U+2028 and U+2029 must be escaped in a sign doc, which CosmJS does not do'
    : '';
  return fail('UNAUTHORIZED', `signature verification failed; please verify ${checks}${hint}`);
}

/** Checks every signature that a signer gives, and returns the claims that it found good. */
export function verifySigner(verification: Verification, signer: Signer, key: PublicKey): Uint8Array[] {
  const digests = new Map<number | undefined, Uint8Array>();
  const verify = (signed: Signed): Uint8Array[] => {
    const { key: member, modeInfo, signature } = signed;
    if (!(member instanceof Uint8Array)) return splitSignatures(member, signed).flatMap(verify);
    if (modeInfo?.multi !== undefined) fail('UNAUTHORIZED', 'a single key cannot sign with the mode `multi`');
    const mode = modeInfo?.single?.mode;
    const digest = digests.get(mode) ?? sha256(signBytes(verification, signer, key, mode));
    digests.set(mode, digest);
    // The first two have fixed lengths, so no other three give the same bytes.
    const claim = concatBytes(digest, member, signature);
    if (
      !verification.goodSignatures.has(claim) &&
      !verifySecp256k1(verification.gas, member, digest, signature)
    )
      refuse(verification, mode);
    return [claim];
  };
  return verify({ key, modeInfo: signer.info.modeInfo, signature: signer.signature });
}
