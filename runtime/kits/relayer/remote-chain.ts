import { setTimeout as sleep } from 'node:timers/promises';
import { addressOfKey } from '../../chain/auth/accounts.ts';
import { toCoin } from '../../chain/bank/coins.ts';
import { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { signTransaction } from '../../chain/transactions/sign.ts';
import { Addresses } from '../../codec/address.ts';
import { EMPTY_BYTES, upperHex } from '../../codec/bytes.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { queries, type Query, type Question } from '../../codec/queries.ts';
import * as auth from '../../codec/schemas/auth.ts';
import type { Any } from '../../codec/schemas/base.ts';
import type { SignedHeader, ValidatorSet } from '../../codec/schemas/tendermint.ts';
import { TxRaw } from '../../codec/schemas/tx.ts';
import { secp256k1PublicKey } from '../../codec/signatures.ts';
import { Unavailable } from '../../node/limits.ts';
import type { Occasion } from '../../node/remote/history.ts';
import { RemoteNode, type Executed } from '../../node/remote/remote-node.ts';
import { fromKey, type Key } from '../../store/types.ts';
import { packMessage, readResult, type Message, type TransactionResult } from '../transactions.ts';
import {
  readProven,
  SignerRefused,
  type Dialect,
  type Proven,
  type RunningChain,
  type Signer,
} from './chain.ts';
import { probe, type Facts } from './probe.ts';

export interface RemoteOptions {
  readonly url: string;
  readonly privateKey: Uint8Array;
  /** Refuses a node of any other chain. */
  readonly chainId?: string | undefined;
  /** Without it no fee is paid: a node's own figure is never trusted with the relayer's funds. */
  readonly gasPrice?: string | undefined;
  /** For one transaction. */
  readonly maxGas?: bigint | undefined;
  readonly store?: string | undefined;
  /** For a chain that has no staking module to ask. */
  readonly unbondingSeconds?: bigint | undefined;
  readonly pollMilliseconds: number;
}

/** For a block to be made, and for a transaction to reach one. */
const WAIT_MILLISECONDS = 120_000;
/** A transaction is given up once both have passed. */
const INCLUSION_BLOCKS = 5n;
const INCLUSION_MILLISECONDS = 20_000;
/** The state may change between the simulation and the block. */
const GAS_MARGIN_PERCENT = 140n;
const SEQUENCE_ATTEMPTS = 6;
/** Every release of the Cosmos SDK has these words, but in a simulation not always their number. */
const MISMATCH =
  /^(?:rpc error: code = \w+ desc = |failed to simulate tx: )?account sequence mismatch, expected (\d+), got \d+/;
const ABOUT_THE_SIGNER = ['UNAUTHORIZED', 'INSUFFICIENT_FUNDS', 'UNKNOWN_ADDRESS', 'INSUFFICIENT_FEE'];

/** Any Cosmos SDK chain, or a Portcullis chain, over one node's RPC. */
export class RemoteChain implements RunningChain {
  readonly chainId: string;
  readonly accounts: readonly [Signer];
  readonly unbondingPeriod: bigint;
  readonly dialect: Dialect;
  height = 0n;
  time = 0n;
  readonly #node: RemoteNode;
  readonly #prices: GasPrices;
  readonly #maxGas: bigint;
  readonly #pause: () => Promise<void>;
  /** As of `height`. */
  readonly #values = new Map<string, Uint8Array | undefined>();
  #lastSubmission: Promise<unknown> = Promise.resolve();

  private constructor(node: RemoteNode, facts: Facts, options: RemoteOptions, stopping: AbortSignal) {
    const { privateKey } = options;
    const address = new Addresses(facts.addressPrefix).encode(addressOfKey(secp256k1PublicKey(privateKey)));
    this.chainId = node.chainId;
    this.accounts = [{ address, privateKey }];
    this.unbondingPeriod = facts.unbondingPeriod;
    this.dialect = facts.dialect;
    this.#node = node;
    this.#prices = new GasPrices(options.gasPrice ?? '');
    this.#maxGas = facts.maxGas;
    this.#pause = () => sleep(options.pollMilliseconds, undefined, { signal: stopping });
  }

  static async connect(options: RemoteOptions, stopping: AbortSignal): Promise<RemoteChain> {
    const node = await RemoteNode.connect(options.url, stopping);
    node.requireChain(options.chainId);
    const chain = new RemoteChain(node, await probe(node, options), options, stopping);
    await chain.refresh();
    await chain.#account();
    return chain;
  }

  get nextBlockTime(): bigint {
    return this.time;
  }

  async refresh(): Promise<void> {
    const latest = await this.#node.latest();
    if (latest.height <= this.height) return;
    const committed = await this.#node.committedHeight();
    const height = committed < latest.height ? committed : latest.height;
    if (height <= this.height) return;
    [this.height, this.time] = [height, latest.time];
    this.#values.clear();
  }

  nextBlock(): Promise<void> {
    return this.#reach(this.height + 1n);
  }

  advanceTime(): Promise<void> {
    return this.nextBlock();
  }

  signedHeader(height: bigint): Promise<SignedHeader> {
    return this.#node.signedHeader(height);
  }

  validators(height: bigint): Promise<ValidatorSet> {
    return this.#node.validators(height);
  }

  search(type: string, attributes: Readonly<Record<string, string>>): AsyncIterable<Occasion> {
    return this.#node.search(type, attributes);
  }

  async read(store: string, key: Key): Promise<Uint8Array | undefined> {
    const name = `${this.height} ${store} ${key}`;
    if (this.#values.has(name)) return this.#values.get(name);
    const value = await this.#node.read(store, key, this.height);
    this.#values.set(name, value);
    return value;
  }

  async prove(store: string, key: Key, height: bigint): Promise<Proven> {
    return readProven(await this.#node.query(`/store/${store}/key`, fromKey(key), height, true));
  }

  queryService<Request, Response>(
    query: Query<Request, Response>,
    request: Question<Request>,
  ): Promise<Response> {
    return this.#node.queryService(query, request, this.height);
  }

  /** Each waits for the one before it, whose sequence number it would otherwise take. */
  submit(messages: readonly Message[]): Promise<TransactionResult<unknown[]>> {
    const result = this.#lastSubmission.then(async () => {
      const packed = messages.map(packMessage);
      const gasLimit = await this.#estimate(packed);
      const first = await this.#send(packed, gasLimit);
      const isShort = first.error?.code === 'OUT_OF_GAS' && gasLimit < this.#maxGas;
      return isShort ? this.#send(packed, this.#capped(gasLimit * 2n)) : first;
    });
    this.#lastSubmission = result.catch(() => {});
    return result;
  }

  #capped(gas: bigint): bigint {
    return gas < this.#maxGas ? gas : this.#maxGas;
  }

  async #estimate(messages: readonly Any[]): Promise<bigint> {
    const gas = await this.#withSigned(messages, 0n, (transaction) =>
      this.#node.simulate(TxRaw.encode({ ...TxRaw.decode(transaction), signatures: [EMPTY_BYTES] })),
    );
    if (gas > this.#maxGas)
      fail('OUT_OF_GAS', `it takes ${gas} gas, and the most to pay for is ${this.#maxGas}`);
    return this.#capped((gas * GAS_MARGIN_PERCENT) / 100n);
  }

  async #send(messages: readonly Any[], gasLimit: bigint): Promise<TransactionResult<unknown[]>> {
    const hash = await this.#withSigned(messages, gasLimit, async (transaction) => {
      await this.#node.broadcast(transaction);
      return upperHex(sha256(transaction));
    }).catch((error: unknown) => {
      if (!(error instanceof ChainError && ABOUT_THE_SIGNER.includes(error.code))) throw error;
      const advice = error.code === 'INSUFFICIENT_FEE' ? '; give a higher gas price for this chain' : '';
      throw new SignerRefused(error.code, `${this.#who} cannot send: ${error.message}${advice}`);
    });
    const found = await this.#inclusionOf(hash);
    await this.#reach(found.height);
    // Before Cosmos SDK 0.50, nothing marks the events that are a message's.
    return { ...readResult(found.height, { ...found, gasUsed: found.gas_used }), events: found.events };
  }

  /** A mempool tells no one when it drops a transaction, as it does once another relayer has made that redundant. */
  #inclusionOf(hash: string): Promise<Executed> {
    const [height, time] = [this.height + INCLUSION_BLOCKS, performance.now() + INCLUSION_MILLISECONDS];
    return this.#await(`transaction ${hash} is in no block`, async () => {
      const found = await this.#node.transaction(hash);
      if (found !== undefined || performance.now() < time) return found;
      await this.refresh();
      if (this.height < height) return undefined;
      throw new Unavailable(
        `transaction ${hash} is in none of ${INCLUSION_BLOCKS} blocks of ${this.chainId}`,
      );
    });
  }

  /** Someone else may be signing with the same account, and then the node says which sequence is next. */
  async #withSigned<Result>(
    messages: readonly Any[],
    gasLimit: bigint,
    use: (transaction: Uint8Array) => Promise<Result>,
  ): Promise<Result> {
    // Paying takes gas too, so a simulation has the least fee that there is.
    const fee = this.#prices
      .fees(gasLimit || 1n)
      .slice(0, 1)
      .map(toCoin);
    const { accountNumber, sequence: first } = await this.#account();
    for (let attempt = 1, sequence = first; ; attempt++) {
      const signers = [{ privateKey: this.accounts[0].privateKey, accountNumber, sequence }];
      try {
        return await use(signTransaction({ chainId: this.chainId, messages, gasLimit, fee, signers }));
      } catch (error) {
        const expected = error instanceof ChainError ? MISMATCH.exec(error.message)?.[1] : undefined;
        if (expected === undefined) throw error;
        if (attempt === SEQUENCE_ATTEMPTS)
          throw new SignerRefused('WRONG_SEQUENCE', `something else keeps signing as ${this.#who}`);
        sequence = BigInt(expected);
      }
    }
  }

  get #who(): string {
    return `${this.accounts[0].address} on ${this.chainId}`;
  }

  async #account(): Promise<auth.BaseAccount> {
    const request = { address: this.accounts[0].address };
    try {
      const { account } = await this.#node.queryService(queries.auth.Account, request);
      if (account?.typeUrl === auth.BaseAccount.typeUrl) return auth.BaseAccount.unpack(account);
      // Such as a vesting account.
      const { info } = await this.#node.queryService(queries.auth.AccountInfo, request);
      return auth.BaseAccount.create(info);
    } catch (error) {
      if (!(error instanceof ChainError && /not found/.test(error.message))) throw error;
      throw new SignerRefused(
        'UNKNOWN_ADDRESS',
        `there is no account ${this.#who}: send it some tokens first`,
      );
    }
  }

  async #reach(height: bigint): Promise<void> {
    await this.#await(`there is no block ${height}`, async () => {
      if (this.height < height) await this.refresh();
      return this.height >= height || undefined;
    });
  }

  async #await<Found>(absence: string, look: () => Promise<Found | undefined>): Promise<Found> {
    for (
      const deadline = performance.now() + WAIT_MILLISECONDS;
      performance.now() < deadline;
      await this.#pause()
    ) {
      const found = await look();
      if (found !== undefined) return found;
    }
    throw new Unavailable(`${absence} of ${this.chainId} after ${WAIT_MILLISECONDS / 1000} s`);
  }
}
