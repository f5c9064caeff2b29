import type { OfflineSigner } from '@cosmjs/proto-signing';
import type { ModuleDefinition } from '../../../sdk/module.ts';
import { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { fail, quote } from '../../codec/errors.ts';
import { queries } from '../../codec/queries.ts';
import { MsgSend, type Metadata } from '../../codec/schemas/bank.ts';
import type { Holding } from '../../codec/schemas/capability.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import * as modules from '../../codec/schemas/module.ts';
import type { Journey } from '../../node/remote/journey.ts';
import {
  DEPLOY_OPTIONS,
  deployMessage,
  prepareUpload,
  type Deployment,
  type ModuleCode,
  type UnknownModule,
  type Uploaded,
} from '../modules.ts';
import { allPages } from '../pages.ts';
import { describePolicy, policyMessage, type ModulePolicy, type PolicyChange } from '../policy.ts';
import { mapValue, toCoins, type Coins, type Message } from '../transactions.ts';
import {
  firstPacketOf,
  TRANSFER_OPTIONS,
  transferMessages,
  UNWIND_OPTIONS,
  unwindMessages,
  type TransferRequest,
  type UnwindRequest,
} from '../transfers.ts';
import { warnOfUnknown } from '../unknown-options.ts';
import { Connection, ConnectionError, type Receipt } from './connection.ts';
import { waitForTransfer, type TransferWaitOptions } from './endings.ts';
import { followPackets, type FollowOptions } from './follow.ts';
import { ModuleClient, readCode, type ExecuteOptions } from './module-client.ts';
import {
  queryParams,
  Sender,
  TRANSACTION_OPTIONS,
  type Submitter,
  type TransactionOptions,
} from './sender.ts';
import { VerifiedQueries, type TrustOptions } from './verified.ts';

export interface ClientOptions {
  /** Any CosmJS signer, direct or Amino, or a function that makes one for the chain's address prefix. Without it, only queries work. */
  readonly signer?: OfflineSigner | ((prefix: string) => Promise<OfflineSigner>) | undefined;
  /** Which of the signer's accounts to use. The default is its first. */
  readonly address?: string | undefined;
  /** Such as `0.025stake`. Without it no fee is paid: a node's own figure is never trusted with your funds. */
  readonly gasPrice?: string | undefined;
  /** Refuses a node of any other chain. */
  readonly chainId?: string | undefined;
  /** For each request, and for a transaction to reach a block. */
  readonly timeoutMilliseconds?: number | undefined;
}

export interface DeployOptions<Definition extends ModuleDefinition = UnknownModule>
  extends Deployment<Definition>, ExecuteOptions {}

export interface TransferOptions extends TransactionOptions, TransferRequest {}

const DEFAULT_TIMEOUT_MILLISECONDS = 60_000;
/** Something answered, and not as an RPC does. */
const ANOTHER_PROTOCOL = /does not answer as CometBFT|and no JSON|does not match the HTTP/;

async function createSender(
  connection: Connection,
  params: Params,
  options: ClientOptions,
): Promise<Sender | undefined> {
  const prices = new GasPrices(options.gasPrice ?? '');
  const signer =
    typeof options.signer === 'function' ? await options.signer(params.addressPrefix) : options.signer;
  if (signer === undefined) return undefined;
  if (typeof signer?.getAccounts !== 'function')
    fail(
      'INVALID_ARGUMENT',
      "the signer is not one of CosmJS's, which have getAccounts; if it is a promise, await it",
    );
  const account =
    (await signer.getAccounts()).find(({ address }) => address === (options.address ?? address)) ??
    fail('INVALID_ARGUMENT', `the signer has no account ${options.address ?? 'at all'}`);
  return new Sender(connection, params, signer, account, prices);
}

/** A transaction that ran and failed is a result. One that was never accepted is thrown, with the chain's `code`. */
export class PortcullisClient {
  /** The chain's id, address prefix, authority and limits, as they were when this client connected. */
  readonly params: Params;
  readonly #connection: Connection;
  readonly #sender: Submitter | undefined;

  private constructor(connection: Connection, params: Params, sender: Submitter | undefined) {
    this.params = params;
    this.#connection = connection;
    this.#sender = sender;
  }

  /** `url` is a node's RPC address. Only a subscription keeps a connection open, so a client needs no closing. */
  static async connect(url: string, options: ClientOptions = {}): Promise<PortcullisClient> {
    warnOfUnknown('connect', options, ['signer', 'address', 'gasPrice', 'chainId', 'timeoutMilliseconds']);
    const connection = new Connection(url, options.timeoutMilliseconds ?? DEFAULT_TIMEOUT_MILLISECONDS);
    const params = await queryParams(connection).catch((error: unknown) => {
      if (!(error instanceof ConnectionError && ANOTHER_PROTOCOL.test(error.message))) throw error;
      const advice = "; check that this is a node's RPC (port 26657 by default), not its REST or gRPC";
      throw new ConnectionError(error.code, error.message + advice, error.cause);
    });
    if (options.chainId !== undefined && options.chainId !== params.chainId) {
      fail('INVALID_CHAIN_ID', `the node runs ${quote(params.chainId)}, not ${quote(options.chainId)}`);
    }
    return new PortcullisClient(connection, params, await createSender(connection, params, options));
  }

  /** @internal */
  get connection(): Connection {
    return this.#connection;
  }

  /** @internal A client of the same node, whose messages go to `submitter`. */
  through(submitter: Submitter): PortcullisClient {
    return new PortcullisClient(this.#connection, this.params, submitter);
  }

  /** The address that signs. */
  get address(): string {
    return this.#requireSender().address;
  }

  module<Definition extends ModuleDefinition = UnknownModule>(name: string): ModuleClient<Definition> {
    return new ModuleClient(name, this.#connection, this.params.chainId, () => this.#requireSender());
  }

  /** Any of the chain's messages in one transaction. The value is their responses. */
  async submit(messages: readonly Message[], options: TransactionOptions = {}): Promise<Receipt<unknown[]>> {
    return this.#requireSender().submit(messages, options);
  }

  async deploy<Definition extends ModuleDefinition = UnknownModule>(
    options: DeployOptions<Definition>,
  ): Promise<Receipt<Uploaded & { address: string }>> {
    warnOfUnknown('deploy', options, [...DEPLOY_OPTIONS, ...TRANSACTION_OPTIONS]);
    return this.#requireSender().submitOne(await deployMessage(this.address, options), options);
  }

  /** Stores code without deploying it, for a `codeHash` to name. */
  async storeCode(
    options: Omit<ModuleCode, 'codeHash'> & TransactionOptions,
  ): Promise<Receipt<{ codeHash: string }>> {
    const { code } = await prepareUpload(options);
    return this.#requireSender().submitOne(
      modules.MsgStoreCode.pack({ sender: this.address, code }),
      options,
    );
  }

  /** The stored code that has this hash. */
  code(codeHash: string): Promise<string> {
    return readCode(this.#connection, codeHash);
  }

  async policy(): Promise<ModulePolicy> {
    const { policy } = await this.#connection.query(queries.module.Policy, {});
    return describePolicy(policy);
  }

  /** For the authority. What is left out stays as it is. */
  async setPolicy(change: PolicyChange, options: TransactionOptions = {}): Promise<Receipt> {
    return this.#requireSender().submitOne(policyMessage(this.address, await this.policy(), change), options);
  }

  /** For the authority. Anyone may then run this code on `jit`, and the modules that have it move there. */
  async approveCode(codeHash: string, options: TransactionOptions = {}): Promise<Receipt> {
    const message = modules.MsgApproveCode.pack({ authority: this.address, codeHash });
    return this.#requireSender().submitOne(message, options);
  }

  /** For the authority. Every module that has this code moves to the interpreter. */
  async withdrawCode(codeHash: string, options: TransactionOptions = {}): Promise<Receipt> {
    const message = modules.MsgWithdrawCode.pack({ authority: this.address, codeHash });
    return this.#requireSender().submitOne(message, options);
  }

  /** All the code that the authority has approved or withdrawn. */
  async rulings(): Promise<modules.Ruling[]> {
    const pages = await allPages((key) =>
      this.#connection.query(queries.module.Rulings, { pagination: { key } }),
    );
    return pages.flatMap((page) => page.rulings);
  }

  /** Sends tokens to an address of this chain. */
  async send(toAddress: string, amount: Coins, options: TransactionOptions = {}): Promise<Receipt> {
    const message = { fromAddress: this.address, toAddress, amount: toCoins(amount) };
    return this.#requireSender().submitOne(MsgSend.pack(message), options);
  }

  /** Sends tokens to another chain over ICS-20. */
  async transfer(options: TransferOptions): Promise<Receipt<{ sequence: bigint }>> {
    warnOfUnknown('transfer', options, [...TRANSFER_OPTIONS, ...TRANSACTION_OPTIONS]);
    const messages = transferMessages(this.address, await this.#connection.time(), options);
    return mapValue(await this.submit(messages, options), ([first]) => first as { sequence: bigint });
  }

  /** Sends a voucher home the way that it came, and on from there. The value names the first packet. */
  async unwind(
    options: TransactionOptions & UnwindRequest,
  ): Promise<Receipt<{ channel: string; sequence: bigint }>> {
    const messages = await unwindMessages(this, this.address, await this.#connection.time(), options);
    warnOfUnknown('unwind', options, [...UNWIND_OPTIONS, ...TRANSACTION_OPTIONS]);
    return mapValue(await this.submit(messages, options), firstPacketOf);
  }

  /** The journey of each packet that a transaction sent, with where and why it failed if it did. */
  follow(hash: string, options: FollowOptions = {}): Promise<Journey[]> {
    return followPackets(this.#connection.url, hash, options);
  }

  /** Waits until the one packet that a transaction sent is acknowledged or has timed out here. */
  waitForTransfer(hash: string, options: TransferWaitOptions = {}): Promise<Journey> {
    return waitForTransfer(this.#connection.url, hash, options);
  }

  /** Queries that are proved against headers which follow from one that you trust. */
  verified(trust: TrustOptions): Promise<VerifiedQueries> {
    return VerifiedQueries.open(this.#connection, this.params, trust);
  }

  async balance(address: string, denom = this.params.denom): Promise<bigint> {
    const { balance } = await this.#connection.query(queries.bank.Balance, { address, denom });
    return BigInt(balance?.amount ?? 0);
  }

  /** Throws NOT_FOUND if the token's issuer has set none. */
  async denomMetadata(denom: string): Promise<Metadata> {
    return (await this.#connection.query(queries.bank.DenomMetadata, { denom })).metadata;
  }

  /** The upgrade that the authority has planned, if any. */
  async upgradePlan(): Promise<{ name: string; height: bigint; info: string } | undefined> {
    const { plan } = await this.#connection.query(queries.upgrade.CurrentPlan, {});
    return plan && { name: plan.name, height: plan.height, info: plan.info };
  }

  /** Who holds what: every capability, those of one module, or those with authority over one resource. */
  async holdings({
    module,
    resource,
  }: { module?: string | undefined; resource?: string | undefined } = {}): Promise<Holding[]> {
    const pages = await allPages((key) =>
      resource === undefined
        ? this.#connection.query(queries.capability.Holdings, { module, pagination: { key } })
        : this.#connection.query(queries.capability.Authority, { resource, pagination: { key } }),
    );
    return pages
      .flatMap((page) => page.holdings)
      .filter((holding) => holding.module === (module ?? holding.module));
  }

  #requireSender(): Submitter {
    return this.#sender ?? fail('INVALID_ARGUMENT', 'this client has no signer');
  }
}
