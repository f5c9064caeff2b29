import type { ModuleDefinition } from '../../../sdk/module.ts';
import type { Application } from '../../chain/application.ts';
import { fail } from '../../codec/errors.ts';
import { queries, type Query, type Question } from '../../codec/queries.ts';
import type { Metadata } from '../../codec/schemas/bank.ts';
import { MsgUpdateValidators, type Params } from '../../codec/schemas/chain.ts';
import * as modules from '../../codec/schemas/module.ts';
import type { SignedHeader, ValidatorSet } from '../../codec/schemas/tendermint.ts';
import { ed25519PublicKey } from '../../codec/signatures.ts';
import { SECOND, toNanoseconds } from '../../codec/time.ts';
import type { BlockProducer } from '../../node/blocks/producer.ts';
import type { EngineName } from '../../sandbox/types.ts';
import type { ChainEvent } from '../../store/context.ts';
import type { Key } from '../../store/types.ts';
import { prepareUpload, type ModuleCode, type UnknownModule } from '../modules.ts';
import { describePolicy, policyMessage, type ModulePolicy, type PolicyChange } from '../policy.ts';
import { proofRequest, readProven, type Proven } from '../relayer/chain.ts';
import { readScheduledResult, type ScheduledResult } from '../schedule.ts';
import {
  mapValue,
  readResult,
  requireSuccess,
  type Message,
  type TransactionResult,
} from '../transactions.ts';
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
import type { TestAccount } from './accounts.ts';
import { DeployedModule, deployModule, type DeployOptions } from './deployed-module.ts';
import { Engine } from './engine.ts';
import { EventLog } from './event-log.ts';
import { ModuleLog } from './module-log.ts';
import {
  accountsOf,
  CHAIN_OPTIONS,
  DEFAULT_GAS_LIMIT,
  INNER_OPTIONS,
  initRequestOf,
  powersOf,
  SUBMIT_OPTIONS,
  validatorSeed,
  type SubmitOptions,
  type TestChainOptions,
} from './options.ts';
import { ask, askService, signFor } from './requests.ts';

const BLOCK_INTERVAL = SECOND;

type Signed = SubmitOptions & { readonly signer?: TestAccount | undefined };

export interface Snapshot {
  /** Returns to the moment of the snapshot. Any snapshot can be restored, any number of times and in any order. */
  restore(): Promise<void>;
}

/** A whole chain in this process. It makes a block only when asked to, and its clock moves only with its blocks. */
export class TestChain {
  /** Funded, and the same on every test chain. */
  readonly accounts: readonly [TestAccount, ...TestAccount[]];
  /** Funded too. It is none of `accounts`, unless the genesis names one. */
  readonly authority: TestAccount;
  readonly #options: TestChainOptions;
  readonly #engine: Engine;
  readonly #log: ModuleLog;
  readonly #companions: TestChain[] = [];
  readonly #emitted = new EventLog();
  #powers: readonly bigint[] = [];

  private constructor(options: TestChainOptions, engine: Engine, log: ModuleLog) {
    ({ accounts: this.accounts, authority: this.authority } = accountsOf(options));
    this.#options = options;
    this.#engine = engine;
    this.#log = log;
    this.#adoptValidators(powersOf(options));
  }

  static async create(options: TestChainOptions = {}): Promise<TestChain> {
    warnOfUnknown('TestChain.create', options, CHAIN_OPTIONS, INNER_OPTIONS);
    const chain = await TestChain.#start(options);
    chain.#run([], chain.time);
    return chain;
  }

  static async #start(options: TestChainOptions): Promise<TestChain> {
    const log = new ModuleLog(options.onLog);
    const settings = { queryGasLimit: Number(DEFAULT_GAS_LIMIT), ...options, onLog: log.write };
    return new TestChain(options, await Engine.start(settings, initRequestOf(options)), log);
  }

  get chainId(): string {
    return this.#engine.producer.state.chainId;
  }

  /** Of the latest block. */
  get height(): bigint {
    return this.#engine.height;
  }

  /** Of the latest block, in nanoseconds. */
  get time(): bigint {
    return this.#engine.time;
  }

  /** After the latest block. */
  get appHash(): Uint8Array {
    return Uint8Array.from(this.#engine.producer.state.appHash);
  }

  /** All that blocks and their successful transactions have emitted, oldest first. */
  get events(): readonly (ChainEvent & { readonly height: bigint })[] {
    return this.#emitted.events;
  }

  /** How each scheduled call has ended, oldest first. */
  get scheduledResults(): (ScheduledResult & { readonly height: bigint })[] {
    return this.events.flatMap((event) => {
      const result = readScheduledResult(event);
      return result === undefined ? [] : [{ ...result, height: event.height }];
    });
  }

  /** Bundles and stores code without deploying it, and gives its hash. A failure is thrown, with its `code`. */
  async storeCode(options: Omit<ModuleCode, 'codeHash'> & Signed): Promise<string> {
    const { code } = await prepareUpload(options, this.forcedEngine);
    const message = modules.MsgStoreCode.pack({ sender: (options.signer ?? this.accounts[0]).address, code });
    const [response] = requireSuccess(await this.submit([message], options)).value;
    return (response as { codeHash: string }).codeHash;
  }

  /** Bundles and deploys a module. A failure is thrown, with its `code`. */
  deploy<Definition extends ModuleDefinition = UnknownModule>(
    options: DeployOptions<Definition>,
  ): Promise<DeployedModule<Definition>> {
    return deployModule(this, options);
  }

  /** A module that is already there, such as `transfer`. */
  module<Definition extends ModuleDefinition = UnknownModule>(name: string): DeployedModule<Definition> {
    return new DeployedModule(this, name);
  }

  /** Signs the messages as one transaction and runs it in a block of its own. The value is their responses. */
  async submit(
    messages: readonly Message[],
    options: SubmitOptions = {},
  ): Promise<TransactionResult<unknown[]>> {
    return this.#run([this.sign(messages, options)], this.nextBlockTime)[0]!;
  }

  /** Sends tokens to another chain over ICS-20. */
  async transfer(options: TransferRequest & Signed): Promise<TransactionResult<{ sequence: bigint }>> {
    warnOfUnknown('transfer', options, [...TRANSFER_OPTIONS, ...SUBMIT_OPTIONS]);
    const messages = transferMessages((options.signer ?? this.accounts[0]).address, this.time, options);
    return mapValue(await this.submit(messages, options), ([first]) => first as { sequence: bigint });
  }

  /** Sends a voucher home the way that it came, and on from there. The value names the first packet. */
  async unwind(
    options: UnwindRequest & Signed,
  ): Promise<TransactionResult<{ channel: string; sequence: bigint }>> {
    const { address } = options.signer ?? this.accounts[0];
    const messages = await unwindMessages(this, address, this.time, options);
    warnOfUnknown('unwind', options, [...UNWIND_OPTIONS, ...SUBMIT_OPTIONS]);
    return mapValue(await this.submit(messages, options), firstPacketOf);
  }

  /** Makes an empty block, one second after the last. */
  async nextBlock(): Promise<void> {
    return this.advanceTime(BLOCK_INTERVAL);
  }

  /** Makes an empty block, this many nanoseconds after the last. */
  async advanceTime(nanoseconds: bigint): Promise<void> {
    if (typeof nanoseconds !== 'bigint') fail('INVALID_ARGUMENT', 'give the nanoseconds as a bigint');
    this.#run([], this.time + nanoseconds);
  }

  balance(address: string, denom = this.application.machine.params.denom): bigint {
    const { balance } = this.queryService(queries.bank.Balance, { address, denom });
    return BigInt(balance?.amount ?? 0);
  }

  /** Throws NOT_FOUND if the token's issuer has set none. */
  denomMetadata(denom: string): Metadata {
    return this.queryService(queries.bank.DenomMetadata, { denom }).metadata;
  }

  /** As they are now. `authority` is the address that governs, which need not be the kit's own signer. */
  params(): Params {
    return this.queryService(queries.chain.Params, {}).params;
  }

  policy(): ModulePolicy {
    return describePolicy(this.queryService(queries.module.Policy, {}).policy);
  }

  /** Has the authority change the policy. What is left out stays as it is. */
  async setPolicy(change: PolicyChange): Promise<void> {
    await this.#govern(policyMessage(this.authority.address, this.policy(), change));
  }

  /** Has the authority let anyone run this code on `jit`, and move the modules that have it there. */
  async approveCode(codeHash: string): Promise<void> {
    await this.#govern(modules.MsgApproveCode.pack({ authority: this.authority.address, codeHash }));
  }

  /** Has the authority move every module that has this code to the interpreter. */
  async withdrawCode(codeHash: string): Promise<void> {
    await this.#govern(modules.MsgWithdrawCode.pack({ authority: this.authority.address, codeHash }));
  }

  /** Has the authority give validator n the power `powers[n]`, and remove the rest. They sign from two blocks on. */
  async setValidators(powers: readonly (number | bigint)[]): Promise<void> {
    const next = Array.from({ length: Math.max(powers.length, this.#powers.length) }, (_, index) =>
      BigInt(powers[index] ?? 0),
    );
    const updates = next
      .map((power, index) => ({ publicKey: ed25519PublicKey(validatorSeed(index)), power }))
      .filter(({ power }, index) => power !== (this.#powers[index] ?? 0n));
    const message = MsgUpdateValidators.pack({ authority: this.authority.address, updates });
    const { error } = await this.submit([message], { signer: this.authority });
    if (error !== undefined) fail('INVALID_ARGUMENT', error.message);
    this.#adoptValidators(next);
  }

  /** A twin with this chain's past and its validators' keys. Once the two differ, they are evidence of misbehaviour. */
  async fork(): Promise<TestChain> {
    const twin = await TestChain.#start({ ...this.#options, directory: undefined });
    twin.#adoptValidators(this.#powers);
    twin.#log.muted(() => {
      for (const { block } of this.#engine.blocks)
        twin.#run(block.data.txs, toNanoseconds(block.header.time));
    });
    return twin;
  }

  /** Of the state, blocks, clock and events. For a chain that is linked, take the link's. */
  snapshot(): Snapshot {
    const [restoreEngine, restoreEvents, powers] = [this.#engine.save(), this.#emitted.save(), this.#powers];
    return {
      restore: async () => {
        this.#log.muted(restoreEngine);
        restoreEvents();
        this.#powers = powers;
      },
    };
  }

  /** All state, as the options of a chain that goes on from here: `TestChain.create(chain.exportGenesis())`. */
  exportGenesis(): TestChainOptions {
    const { chainId, height, time, genesis } = this.application.exportGenesis();
    const { engine } = this.#options;
    return {
      chainId,
      initialHeight: height + 1n,
      time: time + BLOCK_INTERVAL,
      validators: this.#powers,
      genesis,
      ...(engine && { engine }),
    };
  }

  /** Drops everything in memory, isolates included, and opens the state from disk again. */
  restart(): Promise<void> {
    return this.#engine.restart();
  }

  async close(): Promise<void> {
    await Promise.all([this.#engine, ...this.#companions].map((each) => each.close()));
  }

  /** @internal */
  closeAlong(companion: TestChain): void {
    this.#companions.push(companion);
  }

  /** @internal */
  get forcedEngine(): EngineName | undefined {
    return this.#options.engine;
  }

  /** @internal */
  get nextBlockTime(): bigint {
    return this.time + BLOCK_INTERVAL;
  }

  /** @internal */
  get unbondingPeriod(): bigint {
    return this.application.machine.params.unbondingSeconds * SECOND;
  }

  /** @internal */
  get application(): Application {
    return this.#engine.application;
  }

  /** @internal Signs any header as this chain's validators. */
  get producer(): BlockProducer {
    return this.#engine.producer;
  }

  /** @internal The bytes that `submit` would run. */
  sign(messages: readonly Message[], options: SubmitOptions = {}): Uint8Array {
    const { signer = this.accounts[0] } = options;
    return signFor(this.application, [signer].flat(), messages, options);
  }

  /** @internal Header h holds the app hash of block h-1. */
  signedHeader(height: bigint): SignedHeader {
    return this.#engine.signedHeader(height);
  }

  /** @internal Those who sign a block, up to the next one. */
  validators(height: bigint): ValidatorSet {
    return this.#engine.validators(height);
  }

  /** @internal A failure is thrown, with its `code`. */
  queryService<Request, Response>(query: Query<Request, Response>, request: Question<Request>): Response {
    return askService(this.application, query, request);
  }

  /** @internal Of the transaction that emitted one of `events`, if one did. */
  resultOf(event: ChainEvent): TransactionResult | undefined {
    return this.#emitted.resultOf(event);
  }

  /** @internal */
  async read(store: string, key: Key): Promise<Uint8Array | undefined> {
    return readProven(ask(this.application, { ...proofRequest(store, key, this.height), prove: false }))
      .value;
  }

  /** @internal */
  prove(store: string, key: Key, height: bigint): Proven {
    return readProven(ask(this.application, proofRequest(store, key, height)));
  }

  async #govern(message: Message): Promise<void> {
    requireSuccess(await this.submit([message], { signer: this.authority }));
  }

  #run(transactions: readonly Uint8Array[], time: bigint): TransactionResult<unknown[]>[] {
    const { txResults, events } = this.#engine.run(transactions, time);
    const results = txResults.map((result) => readResult(this.height, result));
    this.#emitted.addBlock(this.height, events, results);
    return results;
  }

  #adoptValidators(powers: readonly bigint[]): void {
    this.#powers = powers;
    powers.forEach((_, index) => this.#engine.producer.addKey(validatorSeed(index)));
  }
}
