import type { AccountData, OfflineSigner } from '@cosmjs/proto-signing';
import { toCoin } from '../../chain/bank/coins.ts';
import type { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import { queries } from '../../codec/queries.ts';
import { BaseAccount } from '../../codec/schemas/auth.ts';
import { MsgSend } from '../../codec/schemas/bank.ts';
import type { Any } from '../../codec/schemas/base.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { MsgApproveCode, MsgDeploy, MsgUpgrade } from '../../codec/schemas/module.ts';
import { Fee, TxBody } from '../../codec/schemas/tx.ts';
import { mapValue, packMessage, toCoins, type Coins, type Message } from '../transactions.ts';
import type { Connection, Receipt } from './connection.ts';
import { leaveUnsigned, sign, type Draft } from './signing.ts';

export interface TransactionOptions {
  /** By default the transaction is simulated, and a simulation that fails is thrown. */
  readonly gasLimit?: bigint | undefined;
  /** By default the gas limit at the client's gas price. */
  readonly fee?: Coins | undefined;
  /** An account that has granted the signer an allowance, and pays the fee from it. */
  readonly granter?: string | undefined;
  readonly memo?: string | undefined;
  /** Told the hash once the node has taken the transaction, before it is in a block. */
  readonly onAccepted?: ((hash: string) => void) | undefined;
}

export const TRANSACTION_OPTIONS = ['gasLimit', 'fee', 'granter', 'memo', 'onAccepted'];

/** The state may change between the simulation and the block. */
const GAS_MARGIN_THOUSANDTHS = 1300n;
/** Any more wait for one of these to reach a block. */
const MAX_IN_FLIGHT = 64;
const BRINGING_CODE = [MsgDeploy, MsgUpgrade, MsgApproveCode].map(({ typeUrl }) => typeUrl);

type Place = Pick<Draft, 'accountNumber' | 'sequence'>;

export async function queryParams(connection: Connection): Promise<Params> {
  return (await connection.query(queries.chain.Params, {})).params;
}

export async function queryAccount(connection: Connection, address: string): Promise<BaseAccount> {
  const { info } = await connection.query(queries.auth.AccountInfo, { address }).catch((error: unknown) => {
    if (!(error instanceof ChainError) || error.code !== 'NOT_FOUND') throw error;
    return fail('NOT_FOUND', `account ${address} not found; send it some tokens first`);
  });
  return info ?? BaseAccount.create({ address });
}

/** A node simulates new code on jit only for a sender who has signed for it. */
async function bringsCodeToJit(
  connection: Connection,
  sender: string,
  messages: readonly Any[],
  { authority }: Params,
): Promise<boolean> {
  if (!messages.some(({ typeUrl }) => BRINGING_CODE.includes(typeUrl))) return false;
  if (sender === authority) return true;
  const { policy } = await connection.query(queries.module.Policy, {});
  return policy.jit?.addresses.includes(sender) ?? false;
}

/** `write` gives the transaction with a gas limit of zero, so that no block would take it. */
export async function estimateGas(
  connection: Connection,
  sender: string,
  messages: readonly Any[],
  write: (mustSign: boolean) => Uint8Array | Promise<Uint8Array>,
  marginThousandths = GAS_MARGIN_THOUSANDTHS,
): Promise<bigint> {
  // The authority may have changed them since the client connected.
  const params = await queryParams(connection);
  const { gasInfo } = await connection.query(queries.tx.Simulate, {
    txBytes: await write(await bringsCodeToJit(connection, sender, messages, params)),
  });
  const gas = ((gasInfo?.gasUsed ?? 0n) * marginThousandths) / 1000n;
  return gas < params.maxBlockGas ? gas : params.maxBlockGas;
}

/** Whatever takes a client's messages to a block. */
export abstract class Submitter {
  abstract readonly address: string;

  abstract submit(messages: readonly Message[], options: TransactionOptions): Promise<Receipt<unknown[]>>;

  /** The value is the message's response. */
  async submitOne<Response>(message: Message, options: TransactionOptions): Promise<Receipt<Response>> {
    return mapValue(await this.submit([message], options), ([response]) => response as Response);
  }
}

/** Sends for one account, and counts its sequence itself while any of its transactions is on the way to a block. */
export class Sender extends Submitter {
  readonly address: string;
  readonly #connection: Connection;
  readonly #params: Params;
  readonly #signer: OfflineSigner;
  readonly #account: AccountData;
  readonly #prices: GasPrices;
  readonly #inFlight = new Set<Promise<unknown>>();
  /** What follows the last in flight. Undefined if that is in doubt. */
  #next: Place | undefined;
  #last: Promise<unknown> = Promise.resolve();

  constructor(
    connection: Connection,
    params: Params,
    signer: OfflineSigner,
    account: AccountData,
    prices: GasPrices,
  ) {
    super();
    this.address = account.address;
    this.#connection = connection;
    this.#params = params;
    this.#signer = signer;
    this.#account = account;
    this.#prices = prices;
  }

  /** Each is signed once the node has taken the one before it, so a refusal leaves no gap in the sequence. */
  async submit(messages: readonly Message[], options: TransactionOptions): Promise<Receipt<unknown[]>> {
    const body = TxBody.create({ messages: messages.map(packMessage), memo: options.memo });
    const accepted = this.#last.then(() => this.#send(body, options));
    this.#last = accepted.catch(() => undefined);
    const { hash, receipt } = await accepted;
    options.onAccepted?.(hash);
    return receipt;
  }

  async #send(
    body: TxBody,
    options: TransactionOptions,
  ): Promise<{ hash: string; receipt: Promise<Receipt<unknown[]>> }> {
    if (this.#inFlight.size >= MAX_IN_FLIGHT) await Promise.race(this.#inFlight);
    const draft = await this.#prepare(body, options);
    const transaction = await sign(this.#signer, this.#account, draft);
    const hash = await this.#connection.broadcast(transaction).catch((error: unknown) => {
      if (!(error instanceof ChainError) || error.code === 'WRONG_SEQUENCE') this.#next = undefined;
      // It is never signed again with another sequence: a node that lied could then have both run.
      throw error;
    });
    this.#next = { accountNumber: draft.accountNumber, sequence: draft.sequence + 1n };
    const receipt = this.#connection.receipt(hash);
    const landed: Promise<unknown> = receipt
      .catch(() => (this.#next = undefined))
      .then(() => this.#inFlight.delete(landed));
    this.#inFlight.add(landed);
    return { hash, receipt };
  }

  async #prepare(body: TxBody, options: TransactionOptions): Promise<Draft> {
    // A simulation does not see what those in flight will do, and that can change the gas of anything but a send.
    const canGoAhead =
      options.gasLimit !== undefined || body.messages.every(({ typeUrl }) => typeUrl === MsgSend.typeUrl);
    if (canGoAhead && this.#inFlight.size > 0 && this.#next !== undefined) {
      try {
        return await this.#price(body, this.#next, options);
      } catch (error) {
        // They may bring the tokens that this one sends.
        if (!(error instanceof ChainError)) throw error;
      }
    }
    await Promise.all(this.#inFlight);
    const { accountNumber, sequence } = await queryAccount(this.#connection, this.address);
    return this.#price(body, { accountNumber, sequence }, options);
  }

  async #price(body: TxBody, place: Place, options: TransactionOptions): Promise<Draft> {
    const free = Fee.create({ granter: options.granter });
    const draft = { ...place, chainId: this.#params.chainId, body, fee: free };
    const gasLimit = BigInt(options.gasLimit ?? (await this.#estimate(draft)));
    const amount =
      options.fee === undefined ? this.#prices.fees(gasLimit).slice(0, 1).map(toCoin) : toCoins(options.fee);
    return { ...draft, fee: { ...free, amount, gasLimit } };
  }

  #estimate(draft: Draft): Promise<bigint> {
    return estimateGas(this.#connection, this.address, draft.body.messages, (mustSign) =>
      (mustSign ? sign : leaveUnsigned)(this.#signer, this.#account, draft),
    );
  }
}
