// Has a CosmJS signer sign. The bytes are written here, since CosmJS corrupts integers from 2^31 to 2^32-1.
import type { AccountData, OfflineDirectSigner, OfflineSigner } from '@cosmjs/proto-signing';
import { fromAmino } from '../../codec/amino/json.ts';
import { AminoDocument, type SignerData } from '../../codec/amino/sign-doc.ts';
import { EMPTY_BYTES, fromBase64 } from '../../codec/bytes.ts';
import { Any } from '../../codec/schemas/base.ts';
import { AuthInfo, Fee, Secp256k1PubKey, SignMode, TxBody, TxRaw } from '../../codec/schemas/tx.ts';

const { SIGN_MODE_DIRECT, SIGN_MODE_LEGACY_AMINO_JSON } = SignMode.values;

export interface Draft extends SignerData {
  readonly body: TxBody;
  readonly fee: Fee;
}

/** As CosmJS decides it, so a `signDirect` that is undefined counts as none. */
export function signsDirectly(signer: OfflineSigner): signer is OfflineDirectSigner {
  return (signer as Partial<OfflineDirectSigner>).signDirect !== undefined;
}

function encodeParts(
  signer: OfflineSigner,
  { pubkey }: AccountData,
  draft: Draft,
): Omit<TxRaw, 'signatures'> {
  const mode = signsDirectly(signer) ? SIGN_MODE_DIRECT : SIGN_MODE_LEGACY_AMINO_JSON;
  const publicKey = Secp256k1PubKey.pack({ key: pubkey });
  const signerInfos = [{ publicKey, modeInfo: { single: { mode } }, sequence: draft.sequence }];
  return {
    bodyBytes: TxBody.encode(draft.body),
    authInfoBytes: AuthInfo.encode({ signerInfos, fee: draft.fee }),
  };
}

/** For a simulation. */
export function leaveUnsigned(signer: OfflineSigner, account: AccountData, draft: Draft): Uint8Array {
  return TxRaw.encode({ ...encodeParts(signer, account, draft), signatures: [EMPTY_BYTES] });
}

/** A wallet may let its user change the doc, as a rule its fee or memo, so what it signed is what is sent. */
export async function sign(signer: OfflineSigner, account: AccountData, draft: Draft): Promise<Uint8Array> {
  if (signsDirectly(signer)) {
    const { bodyBytes, authInfoBytes } = encodeParts(signer, account, draft);
    const { signed, signature } = await signer.signDirect(account.address, {
      bodyBytes: new Uint8Array(bodyBytes),
      authInfoBytes: new Uint8Array(authInfoBytes),
      chainId: draft.chainId,
      accountNumber: draft.accountNumber,
    });
    return TxRaw.encode({ ...signed, signatures: [fromBase64(signature.signature)] });
  }
  const text = new AminoDocument(draft.body, draft.fee).textFor(draft);
  const { signed, signature } = await signer.signAmino(account.address, JSON.parse(text));
  const fee = Fee.create({ ...signed.fee, gasLimit: BigInt(signed.fee.gas) });
  const messages = signed.msgs.map((message) => fromAmino(Any, message, 0) as Any);
  const body = { ...draft.body, messages, memo: signed.memo };
  const agreed = { ...draft, body, fee, sequence: BigInt(signed.sequence) };
  return TxRaw.encode({
    ...encodeParts(signer, account, agreed),
    signatures: [fromBase64(signature.signature)],
  });
}
