// Cosmos SDK transactions and their results.
import { enumeration, message, type Infer, type MessageType } from '../protobuf.ts';
import { Event } from './abci.ts';
import { Any, Coin } from './base.ts';
import { CompactBitArray } from './multisig.ts';

export const SignMode = enumeration('cosmos.tx.signing.v1beta1.SignMode', {
  SIGN_MODE_UNSPECIFIED: 0,
  SIGN_MODE_DIRECT: 1,
  SIGN_MODE_TEXTUAL: 2,
  SIGN_MODE_DIRECT_AUX: 3,
  SIGN_MODE_LEGACY_AMINO_JSON: 127,
  SIGN_MODE_EIP_191: 191,
});

export const Secp256k1PubKey = message('cosmos.crypto.secp256k1.PubKey', { key: [1, 'bytes'] });

export const TxBody = message('cosmos.tx.v1beta1.TxBody', {
  messages: [1, Any, 'repeated'],
  memo: [2, 'string'],
  timeoutHeight: [3, 'uint64'],
  extensionOptions: [1023, Any, 'repeated'],
  nonCriticalExtensionOptions: [2047, Any, 'repeated'],
});
export type TxBody = Infer<typeof TxBody>;

/** One of the two. */
export interface ModeInfo {
  single: { mode: number } | undefined;
  multi: { bitarray: CompactBitArray | undefined; modeInfos: ModeInfo[] } | undefined;
}
export const ModeInfo: MessageType<ModeInfo> = message('cosmos.tx.v1beta1.ModeInfo', {
  single: [1, message('cosmos.tx.v1beta1.ModeInfo.Single', { mode: [1, SignMode] }), 'optional'],
  multi: [
    2,
    message('cosmos.tx.v1beta1.ModeInfo.Multi', {
      /** Which keys signed. */
      bitarray: [1, CompactBitArray],
      modeInfos: [2, (): MessageType<ModeInfo> => ModeInfo, 'repeated'],
    }),
    'optional',
  ],
});

export const SignerInfo = message('cosmos.tx.v1beta1.SignerInfo', {
  publicKey: [1, Any],
  modeInfo: [2, ModeInfo],
  sequence: [3, 'uint64'],
});
export type SignerInfo = Infer<typeof SignerInfo>;

export const Fee = message('cosmos.tx.v1beta1.Fee', {
  amount: [1, Coin, 'repeated'],
  gasLimit: [2, 'uint64'],
  payer: [3, 'string'],
  granter: [4, 'string'],
});
export type Fee = Infer<typeof Fee>;

const Tip = message('cosmos.tx.v1beta1.Tip', { amount: [1, Coin, 'repeated'], tipper: [2, 'string'] });

export const AuthInfo = message('cosmos.tx.v1beta1.AuthInfo', {
  signerInfos: [1, SignerInfo, 'repeated'],
  fee: [2, Fee],
  tip: [3, Tip],
});
export type AuthInfo = Infer<typeof AuthInfo>;

/** On the wire the same as Tx, with the signed parts left as bytes. */
export const TxRaw = message('cosmos.tx.v1beta1.TxRaw', {
  bodyBytes: [1, 'bytes'],
  authInfoBytes: [2, 'bytes'],
  signatures: [3, 'bytes', 'repeated'],
});
export type TxRaw = Infer<typeof TxRaw>;

export const Tx = message('cosmos.tx.v1beta1.Tx', {
  body: [1, TxBody],
  authInfo: [2, AuthInfo],
  signatures: [3, 'bytes', 'repeated'],
});
export type Tx = Infer<typeof Tx>;

export const SignDoc = message('cosmos.tx.v1beta1.SignDoc', {
  bodyBytes: [1, 'bytes'],
  authInfoBytes: [2, 'bytes'],
  chainId: [3, 'string'],
  accountNumber: [4, 'uint64'],
});

/** The `data` of a transaction's result. */
export const TxMsgData = message('cosmos.base.abci.v1beta1.TxMsgData', {
  msgResponses: [2, Any, 'repeated'],
});

export const SimulateRequest = message('cosmos.tx.v1beta1.SimulateRequest', {
  tx: [1, Tx],
  txBytes: [2, 'bytes'],
});
export const SimulateResponse = message('cosmos.tx.v1beta1.SimulateResponse', {
  gasInfo: [
    1,
    message('cosmos.base.abci.v1beta1.GasInfo', { gasWanted: [1, 'uint64'], gasUsed: [2, 'uint64'] }),
  ],
  result: [
    2,
    message('cosmos.base.abci.v1beta1.Result', {
      data: [1, 'bytes'],
      log: [2, 'string'],
      events: [3, Event, 'repeated'],
      msgResponses: [4, Any, 'repeated'],
    }),
  ],
});
