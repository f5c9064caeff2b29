// Signing a transaction that is held whole, as in a file.
import { packKey } from '../../chain/auth/keys.ts';
import { splitSignatures, type Signed } from '../../chain/transactions/multisig.ts';
import { AminoDocument, type SignerData } from '../../codec/amino/sign-doc.ts';
import { EMPTY_BYTES, toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { AuthInfo, ModeInfo, SignDoc, SignMode, TxBody, type Fee } from '../../codec/schemas/tx.ts';
import { secp256k1PublicKey, signSecp256k1, verifySecp256k1 } from '../../codec/signatures.ts';
import { GasMeter } from '../../store/gas.ts';
import type { SignModeName } from './options.ts';

const { SIGN_MODE_DIRECT, SIGN_MODE_LEGACY_AMINO_JSON } = SignMode.values;

/** A `Tx` that lacks no part. */
export interface Transaction {
  readonly body: TxBody;
  readonly authInfo: AuthInfo & { readonly fee: Fee };
  readonly signatures: Uint8Array[];
}

export function modeInfoOf(name: SignModeName): ModeInfo {
  return ModeInfo.create({
    single: { mode: name === 'direct' ? SIGN_MODE_DIRECT : SIGN_MODE_LEGACY_AMINO_JSON },
  });
}

export function isAmino(modeInfo: ModeInfo | undefined): boolean {
  return modeInfo?.multi?.modeInfos.every(isAmino) ?? modeInfo?.single?.mode === SIGN_MODE_LEGACY_AMINO_JSON;
}

export function withoutSigners({ body, authInfo }: Transaction): Transaction {
  return { body, authInfo: { ...authInfo, signerInfos: [] }, signatures: [] };
}

/** Adds a signer after those that it has. */
export function withSigner(
  { body, authInfo, signatures }: Transaction,
  { key, modeInfo, signature = EMPTY_BYTES }: { [Part in keyof Signed]?: Signed[Part] | undefined },
  sequence: bigint,
): Transaction {
  const signerInfos = [...authInfo.signerInfos, { publicKey: key && packKey(key), modeInfo, sequence }];
  return { body, authInfo: { ...authInfo, signerInfos }, signatures: [...signatures, signature] };
}

function aminoDigest({ body, authInfo }: Transaction, signer: SignerData): Uint8Array {
  return sha256(toUtf8(new AminoDocument(body, authInfo.fee).textFor(signer)));
}

function directDigest({ body, authInfo }: Transaction, signer: SignerData): Uint8Array {
  const parts = { bodyBytes: TxBody.encode(body), authInfoBytes: AuthInfo.encode(authInfo) };
  return sha256(SignDoc.encode({ ...parts, chainId: signer.chainId, accountNumber: signer.accountNumber }));
}

/** The signature of one who comes after the signers that it has. */
export function sign(
  transaction: Transaction,
  privateKey: Uint8Array,
  mode: SignModeName,
  signer: SignerData,
): Signed {
  const part = { key: secp256k1PublicKey(privateKey), modeInfo: modeInfoOf(mode) };
  const digest =
    mode === 'direct'
      ? directDigest(withSigner(transaction, part, signer.sequence), signer)
      : aminoDigest(transaction, signer);
  return { ...part, signature: signSecp256k1(privateKey, digest) };
}

/** Throws unless a multisig's member, which may be a multisig too, has signed just this. */
export function verifyMember(transaction: Transaction, member: Signed, signer: SignerData): void {
  if (!isAmino(member.modeInfo)) fail('UNAUTHORIZED', "a multisig's member must sign in amino-json");
  const [digest, gas] = [aminoDigest(transaction, signer), new GasMeter(Number.MAX_SAFE_INTEGER)];
  const holds = (signed: Signed): boolean =>
    signed.key instanceof Uint8Array
      ? verifySecp256k1(gas, signed.key, digest, signed.signature)
      : splitSignatures(signed.key, signed).every(holds);
  if (holds(member)) return;
  const { chainId, accountNumber, sequence } = signer;
  fail(
    'UNAUTHORIZED',
    `the signature is not of this transaction, for account number ${accountNumber} and sequence ${sequence} on ${chainId}`,
  );
}
