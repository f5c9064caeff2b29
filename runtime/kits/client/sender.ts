import type { AccountData, OfflineDirectSigner } from '@cosmjs/proto-signing';
import { toCoin } from '../../chain/bank/coins.ts';
import type { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { EMPTY_BYTES, fromBase64 } from '../../codec/bytes.ts';
import { QueryAccountInfoRequest, QueryAccountInfoResponse } from '../../codec/schemas/auth.ts';
import type { Any, Coin } from '../../codec/schemas/base.ts';
import { QueryParamsRequest, QueryParamsResponse, type Params } from '../../codec/schemas/chain.ts';
import {
  MsgApproveCode,
  MsgDeploy,
  MsgUpgrade,
  QueryPolicyRequest,
  QueryPolicyResponse,
} from '../../codec/schemas/module.ts';
import {
  AuthInfo,
  Secp256k1PubKey,
  SignMode,
  SimulateRequest,
  SimulateResponse,
  TxBody,
  TxRaw,
} from '../../codec/schemas/tx.ts';
import { packMessage, toCoins, type Coins, type Message } from '../transactions.ts';
import type { Connection, Receipt } from './connection.ts';

export interface TransactionOptions {
  /** By default the transaction is simulated, and a simulation that fails is thrown. */
  readonly gasLimit?: bigint | undefined;
  /** By default the gas limit at the client's gas price. */
  readonly fee?: Coins | undefined;
  readonly memo?: string | undefined;
}

/** The state may change between the simulation and the block. */
const GAS_MARGIN_PERCENT = 130n;
const BRINGING_CODE = [MsgDeploy, MsgUpgrade, MsgApproveCode].map(({ typeUrl }) => typeUrl);

/** A transaction before its gas limit and fee are known. */
interface Draft {
  readonly bodyBytes: Uint8Array;
  readonly accountNumber: bigint;
  readonly sequence: bigint;
}

export async function queryParams(connection: Connection): Promise<Params> {
  const path = '/portcullis.chain.v1.Query/Params';
  return (await connection.query(path, QueryParamsRequest, QueryParamsResponse, {})).params;
}

/** Signs for one account. It writes the bytes itself, since CosmJS corrupts integers from 2^31 to 2^32-1. */
export class Sender {
  readonly address: string;
  readonly #connection: Connection;
  readonly #params: Params;
  readonly #signer: OfflineDirectSigner;
  readonly #publicKey: Uint8Array;
  readonly #prices: GasPrices;
  #last: Promise<unknown> = Promise.resolve();

  constructor(
    connection: Connection,
    params: Params,
    signer: OfflineDirectSigner,
    account: AccountData,
    prices: GasPrices,
  ) {
    this.address = account.address;
    this.#connection = connection;
    this.#params = params;
    this.#signer = signer;
    this.#publicKey = account.pubkey;
    this.#prices = prices;
  }

  /** Each waits for the one before it, whose sequence number it would otherwise take. */
  submit(messages: readonly Message[], options: TransactionOptions): Promise<Receipt<unknown[]>> {
    const receipt = this.#last.then(() => this.#send(messages, options));
    this.#last = receipt.catch(() => undefined);
    return receipt;
  }

  /** The value is the message's response. */
  async submitOne<Response>(message: Message, options: TransactionOptions): Promise<Receipt<Response>> {
    const receipt = await this.submit([message], options);
    return receipt.ok ? { ...receipt, value: receipt.value[0] as Response } : receipt;
  }

  async #send(messages: readonly Message[], options: TransactionOptions): Promise<Receipt<unknown[]>> {
    const { address } = this;
    const packed = messages.map(packMessage);
    const bodyBytes = TxBody.encode({ messages: packed, memo: options.memo });
    const { info } = await this.#connection.query(
      '/cosmos.auth.v1beta1.Query/AccountInfo',
      QueryAccountInfoRequest,
      QueryAccountInfoResponse,
      { address },
    );
    const { accountNumber = 0n, sequence = 0n } = info ?? {};
    const draft = { bodyBytes, accountNumber, sequence };
    const gasLimit = options.gasLimit ?? (await this.#estimate(packed, draft));
    const fee =
      options.fee === undefined ? this.#prices.fees(gasLimit).slice(0, 1).map(toCoin) : toCoins(options.fee);
    return this.#connection.broadcast(await this.#sign(draft, gasLimit, fee));
  }

  async #sign(draft: Draft, gasLimit: bigint, fee: readonly Coin[]): Promise<Uint8Array> {
    const { signed, signature } = await this.#signer.signDirect(this.address, {
      bodyBytes: new Uint8Array(draft.bodyBytes),
      authInfoBytes: new Uint8Array(this.#authInfo(draft.sequence, gasLimit, fee)),
      chainId: this.#params.chainId,
      accountNumber: draft.accountNumber,
    });
    // A wallet may let its user change the fee, so what it signed is what is sent.
    return TxRaw.encode({ ...signed, signatures: [fromBase64(signature.signature)] });
  }

  /** A node simulates new code on jit only for a sender who has signed for it. */
  async #bringsCodeToJit(messages: readonly Any[], { authority }: Params): Promise<boolean> {
    if (!messages.some(({ typeUrl }) => BRINGING_CODE.includes(typeUrl))) return false;
    if (this.address === authority) return true;
    const path = '/portcullis.module.v1.Query/Policy';
    const { policy } = await this.#connection.query(path, QueryPolicyRequest, QueryPolicyResponse, {});
    return policy.jit?.addresses.includes(this.address) ?? false;
  }

  async #estimate(messages: readonly Any[], draft: Draft): Promise<bigint> {
    // The authority may have changed them since the client connected.
    const params = await queryParams(this.#connection);
    // With a gas limit of zero, no block would take it.
    const txBytes = (await this.#bringsCodeToJit(messages, params))
      ? await this.#sign(draft, 0n, [])
      : TxRaw.encode({
          bodyBytes: draft.bodyBytes,
          authInfoBytes: this.#authInfo(draft.sequence, 0n, []),
          signatures: [EMPTY_BYTES],
        });
    const { gasInfo } = await this.#connection.query(
      '/cosmos.tx.v1beta1.Service/Simulate',
      SimulateRequest,
      SimulateResponse,
      { txBytes },
    );
    const gas = ((gasInfo?.gasUsed ?? 0n) * GAS_MARGIN_PERCENT) / 100n;
    return gas < params.maxBlockGas ? gas : params.maxBlockGas;
  }

  #authInfo(sequence: bigint, gasLimit: bigint, amount: readonly Coin[]): Uint8Array {
    const publicKey = Secp256k1PubKey.pack({ key: this.#publicKey });
    const modeInfo = { single: { mode: SignMode.values.SIGN_MODE_DIRECT } };
    return AuthInfo.encode({ signerInfos: [{ publicKey, modeInfo, sequence }], fee: { amount, gasLimit } });
  }
}
