import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { AuthInfo, TxBody, TxRaw, type SignerInfo } from '../../codec/schemas/tx.ts';
import { withCarried } from '../authz/carried.ts';
import { parseCoins, type Amount } from '../bank/coins.ts';
import type { Machine } from '../machine.ts';
import type { RoutedMessage } from '../router.ts';
import { TRANSACTION_LIMITS as LIMITS } from './limits.ts';

export interface Signer {
  readonly address: string;
  readonly info: SignerInfo;
  readonly signature: Uint8Array;
}

export interface Transaction {
  readonly raw: TxRaw;
  readonly body: TxBody;
  readonly authInfo: AuthInfo;
  readonly size: number;
  readonly messages: readonly RoutedMessage[];
  /** With those that a MsgExec carries. */
  readonly allMessages: readonly RoutedMessage[];
  readonly signers: readonly Signer[];
  readonly gasLimit: number;
  readonly fee: readonly Amount[];
  /** Always one of the signers. */
  readonly payer: string;
  /** Pays in the payer's place, and does not sign for that. */
  readonly granter: string | undefined;
}

function decodeEnvelope(bytes: Uint8Array): TxRaw {
  if (bytes.length > LIMITS.bytes) {
    fail('TX_TOO_LARGE', `the transaction has ${bytes.length} bytes; the limit is ${LIMITS.bytes}`);
  }
  const raw = TxRaw.decode(bytes, { strict: true });
  // No signature covers the envelope, so anyone could otherwise give a transaction another hash, or pad it.
  if (!equalBytes(TxRaw.encode(raw), bytes))
    fail('INVALID_ENCODING', 'the transaction is not encoded canonically');
  return raw;
}

function decodeBody(bytes: Uint8Array): TxBody {
  const body = TxBody.decode(bytes, { strict: true });
  if (body.messages.length === 0) fail('INVALID_REQUEST', 'the transaction has no message');
  if (body.messages.length > LIMITS.messages) {
    fail(
      'TX_TOO_LARGE',
      `the transaction has ${body.messages.length} messages; the limit is ${LIMITS.messages}`,
    );
  }
  if (Buffer.byteLength(body.memo) > LIMITS.memoBytes) {
    fail(
      'MEMO_TOO_LARGE',
      `the memo has ${Buffer.byteLength(body.memo)} bytes; the limit is ${LIMITS.memoBytes}`,
    );
  }
  if (body.extensionOptions.length + body.nonCriticalExtensionOptions.length > 0) {
    fail('NOT_SUPPORTED', 'extension options are not supported');
  }
  return body;
}

function pairSigners(
  addresses: readonly string[],
  infos: readonly SignerInfo[],
  signatures: readonly Uint8Array[],
): Signer[] {
  if (signatures.length === 0) fail('NO_SIGNATURES', 'the transaction is not signed');
  if (addresses.length > LIMITS.signers) {
    fail(
      'TOO_MANY_SIGNATURES',
      `the transaction needs ${addresses.length} signers; the limit is ${LIMITS.signers}`,
    );
  }
  if (infos.length !== addresses.length || signatures.length !== addresses.length) {
    fail(
      'UNAUTHORIZED',
      `wrong number of signers: expected ${addresses.length}, got ${infos.length} with ${signatures.length} signatures`,
    );
  }
  return addresses.map((address, index) => ({ address, info: infos[index]!, signature: signatures[index]! }));
}

/** Makes every check that needs no state but the parameters. */
export function decodeTransaction(
  { router, addresses }: Machine,
  params: Params,
  bytes: Uint8Array,
): Transaction {
  const raw = decodeEnvelope(bytes);
  const body = decodeBody(raw.bodyBytes);
  const authInfo = AuthInfo.decode(raw.authInfoBytes, { strict: true });
  const { signerInfos, fee, tip } = authInfo;
  if (fee === undefined) fail('INVALID_REQUEST', 'the transaction has no fee field, and so no gas limit');
  if (tip !== undefined) fail('NOT_SUPPORTED', 'tips are not supported');
  if (fee.gasLimit > params.maxBlockGas) {
    fail('INVALID_GAS_LIMIT', `the gas limit ${fee.gasLimit} is above a block's ${params.maxBlockGas}`);
  }
  if (fee.amount.length > LIMITS.feeCoins)
    fail('INVALID_COINS', `a fee has at most ${LIMITS.feeCoins} coins`);

  const messages = body.messages.map((message) => router.decode(message));
  const senders = messages.map(({ route, request }) => route.signer(request));
  const payer = fee.payer || senders[0]!;
  const granter = fee.granter === '' || fee.granter === payer ? undefined : fee.granter;
  if (granter !== undefined) addresses.decode(granter);
  const signers = pairSigners([...new Set([...senders, payer])], signerInfos, raw.signatures);
  for (const { address } of signers) addresses.decode(address);

  return {
    raw,
    body,
    authInfo,
    size: bytes.length,
    messages,
    allMessages: withCarried(router, messages),
    signers,
    gasLimit: Number(fee.gasLimit),
    // Wallets write a fee of nothing as a coin of zero.
    fee: parseCoins(fee.amount.filter(({ amount }) => amount !== '0')),
    payer,
    granter,
  };
}
