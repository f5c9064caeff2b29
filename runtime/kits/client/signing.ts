// Has a CosmJS signer sign. The bytes are written here, since CosmJS corrupts integers from 2^31 to 2^32-1.
import type { AccountData, OfflineSigner } from '@cosmjs/proto-signing';
import { AminoDocument, type SignerData } from '../../codec/amino/sign-doc.ts';
import { EMPTY_BYTES, fromBase64 } from '../../codec/bytes.ts';
import { AuthInfo, Fee, Secp256k1PubKey, SignMode, TxBody, TxRaw } from '../../codec/schemas/tx.ts';

const { SIGN_MODE_DIRECT, SIGN_MODE_LEGACY_AMINO_JSON } = SignMode.values;

export interface Draft extends SignerData {
  readonly body: TxBody;
  readonly fee: Fee;
}

function encodeParts(
  signer: OfflineSigner,
  { pubkey }: AccountData,
  draft: Draft,
): Omit<TxRaw, 'signatures'> {
  const mode = 'signDirect' in signer ? SIGN_MODE_DIRECT : SIGN_MODE_LEGACY_AMINO_JSON;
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

/** A wallet may let its user change the fee and the memo, so what it signed is what is sent. */
export async function sign(signer: OfflineSigner, account: AccountData, draft: Draft): Promise<Uint8Array> {
  if ('signDirect' in signer) {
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
  const agreed = { ...draft, body: { ...draft.body, memo: signed.memo }, fee };
  return TxRaw.encode({
    ...encodeParts(signer, account, agreed),
    signatures: [fromBase64(signature.signature)],
  });
}
