// Signing with keys at hand, and in steps for signers who are apart: `aminoSignText`, `signText`, then for a multisig
// `joinSignatures`, and `assembleTransaction`.
import { AminoDocument, type SignerData } from '../../codec/amino/sign-doc.ts';
import { toUtf8 } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Any, Coin } from '../../codec/schemas/base.ts';
import { AuthInfo, Fee, ModeInfo, SignDoc, SignMode, TxBody, TxRaw } from '../../codec/schemas/tx.ts';
import { secp256k1PublicKey, signSecp256k1 } from '../../codec/signatures.ts';
import { packKey } from '../auth/keys.ts';
import type { Signed } from './multisig.ts';

export interface Draft {
  readonly messages: readonly Any[];
  readonly gasLimit: bigint;
  readonly fee?: readonly Coin[] | undefined;
  readonly payer?: string | undefined;
  /** Pays the fee, out of its allowance to the payer. */
  readonly granter?: string | undefined;
  readonly memo?: string | undefined;
  readonly timeoutHeight?: bigint | undefined;
}

export interface UnsignedTransaction extends Draft {
  readonly chainId: string;
  /** In the order in which the messages first name them, and last the payer if it is another. */
  readonly signers: readonly { privateKey: Uint8Array; accountNumber: bigint; sequence: bigint }[];
  /** The default is `direct`. */
  readonly mode?: 'direct' | 'amino' | undefined;
}

type Placed = Omit<Signed, 'signature'> & { readonly sequence: bigint };

const DIRECT = ModeInfo.create({ single: { mode: SignMode.values.SIGN_MODE_DIRECT } });
const AMINO = ModeInfo.create({ single: { mode: SignMode.values.SIGN_MODE_LEGACY_AMINO_JSON } });

const bodyOf = ({ messages, memo, timeoutHeight }: Draft): TxBody =>
  TxBody.create({ messages, memo, timeoutHeight });
const feeOf = ({ fee, gasLimit, payer, granter }: Draft): Fee =>
  Fee.create({ amount: fee, gasLimit, payer, granter });

function encodeParts(draft: Draft, signers: readonly Placed[]): Omit<TxRaw, 'signatures'> {
  const signerInfos = signers.map(({ key, modeInfo, sequence }) => ({
    publicKey: packKey(key),
    modeInfo,
    sequence,
  }));
  return {
    bodyBytes: TxBody.encode(bodyOf(draft)),
    authInfoBytes: AuthInfo.encode({ signerInfos, fee: feeOf(draft) }),
  };
}

/** The sign doc of SIGN_MODE_LEGACY_AMINO_JSON. A multisig's members all sign that of its account. */
export function aminoSignText(draft: Draft, signer: SignerData): string {
  return new AminoDocument(bodyOf(draft), feeOf(draft)).textFor(signer);
}

export function signText(privateKey: Uint8Array, aminoText: string): Signed {
  const signature = signSecp256k1(privateKey, sha256(toUtf8(aminoText)));
  return { key: secp256k1PublicKey(privateKey), modeInfo: AMINO, signature };
}

/** The bytes to broadcast. The signers are in the order of `UnsignedTransaction.signers`. */
export function assembleTransaction(draft: Draft, signers: readonly (Signed & Placed)[]): Uint8Array {
  return TxRaw.encode({
    ...encodeParts(draft, signers),
    signatures: signers.map(({ signature }) => signature),
  });
}

/** The bytes to broadcast. */
export function signTransaction(transaction: UnsignedTransaction): Uint8Array {
  const { chainId, signers } = transaction;
  if (transaction.mode === 'amino') {
    const signed = signers.map(({ privateKey, accountNumber, sequence }) => ({
      ...signText(privateKey, aminoSignText(transaction, { chainId, accountNumber, sequence })),
      sequence,
    }));
    return assembleTransaction(transaction, signed);
  }
  const parts = encodeParts(
    transaction,
    signers.map(({ privateKey, sequence }) => ({
      key: secp256k1PublicKey(privateKey),
      modeInfo: DIRECT,
      sequence,
    })),
  );
  const signatures = signers.map(({ privateKey, accountNumber }) =>
    signSecp256k1(privateKey, sha256(SignDoc.encode({ ...parts, chainId, accountNumber }))),
  );
  return TxRaw.encode({ ...parts, signatures });
}
