import { once } from 'node:events';
import { toCoin } from '../../chain/bank/coins.ts';
import { throwIfRefused } from '../../chain/results.ts';
import type { FixedParams } from '../../chain/params/params.ts';
import { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { signTransaction } from '../../chain/transactions/sign.ts';
import { toHex } from '../../codec/bytes.ts';
import { ChainError, fail, NodeFault } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Input } from '../../codec/protobuf.ts';
import { queries, type Query, type Question } from '../../codec/queries.ts';
import type { RequestQuery, ResponseQuery, TxResult } from '../../codec/schemas/abci.ts';
import type { BlockRecord } from '../../codec/schemas/blocks.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import type { SignedHeader, ValidatorSet } from '../../codec/schemas/tendermint.ts';
import { MILLISECOND, SECOND, toNanoseconds } from '../../codec/time.ts';
import { proofRequest, readProven, type Proven, type RunningChain } from '../../kits/relayer/chain.ts';
import type { TestAccount } from '../../kits/testing/accounts.ts';
import { packMessage, readResult, type Message, type TransactionResult } from '../../kits/transactions.ts';
import { validatorSetAt } from '../../node/blocks/validators.ts';
import type { Engine } from '../../node/engine/engine.ts';
import { search } from '../../node/engine/search.ts';
import { parseQuery } from '../../node/events/query.ts';
import type { Home } from '../../node/home/home.ts';
import { searchText, type Occasion } from '../../node/remote/history.ts';
import type { Key } from '../../store/types.ts';

const BLOCK_WAIT_MILLISECONDS = 120_000;
/** A simulation runs at the time of the last block, and would take a fresh header for one from the future. */
const STALE = 5n * SECOND;
/** The state may change between the simulation and the block. */
const GAS_MARGIN = 2n;
const SEQUENCE_ATTEMPTS = 5;

/** A dev node in this process, as the relayer and the watcher use it. It has a block made whenever it needs one. */
export class LiveChain implements RunningChain {
  readonly accounts: readonly TestAccount[];
  readonly #engine: Engine;
  readonly #prices: GasPrices;
  readonly #stopping: AbortSignal;
  #params!: FixedParams;

  private constructor(engine: Engine, home: Home, accounts: readonly TestAccount[], stopping: AbortSignal) {
    this.accounts = accounts;
    this.#engine = engine;
    this.#prices = new GasPrices(home.settings.minimumGasPrices);
    this.#stopping = stopping;
  }

  static async open(
    engine: Engine,
    home: Home,
    accounts: readonly TestAccount[],
    stopping: AbortSignal,
  ): Promise<LiveChain> {
    const chain = new LiveChain(engine, home, accounts, stopping);
    chain.#params = await chain.#queryParams();
    return chain;
  }

  get chainId(): string {
    return this.#params.chainId;
  }

  get height(): bigint {
    return BigInt(this.#engine.height);
  }

  get time(): bigint {
    return toNanoseconds(this.#engine.state.time);
  }

  get nextBlockTime(): bigint {
    return BigInt(Date.now()) * MILLISECOND;
  }

  get unbondingPeriod(): bigint {
    return this.#params.unbondingSeconds * SECOND;
  }

  /** The engine's own height is always up to date. */
  async refresh(): Promise<void> {}

  async nextBlock(): Promise<void> {
    const made = once(this.#engine, 'block', {
      signal: AbortSignal.any([this.#stopping, AbortSignal.timeout(BLOCK_WAIT_MILLISECONDS)]),
    });
    this.#engine.hurry();
    await made.catch(() => {
      throw new NodeFault(`${this.chainId} has stopped making blocks`);
    });
  }

  /** Its clock is the real one, so it can only catch up with that. */
  advanceTime(): Promise<void> {
    return this.nextBlock();
  }

  signedHeader(height: bigint): SignedHeader {
    const { header, commit } = this.#engine.store.record(Number(height)) as BlockRecord;
    return { header, commit };
  }

  /** The present ones stand in for those of the next block, and of one that has been pruned. */
  validators(height: bigint): ValidatorSet {
    const { validators } = this.#engine.store.record(Number(height)) ?? this.#engine.state;
    return validatorSetAt(validators, height);
  }

  async *search(type: string, attributes: Readonly<Record<string, string>>): AsyncIterable<Occasion> {
    const { store, height } = this.#engine;
    const conditions = parseQuery(searchText(type, attributes));
    for (const place of await search(store, 'tx', conditions, height)) {
      const found = store.transaction(place);
      if (found?.result.code === 0) yield { ...found.result, height: found.height };
    }
    for (const place of await search(store, 'block', conditions, height))
      yield {
        events: store.record(place.height)?.response.events ?? [],
        height: BigInt(place.height),
        log: '',
      };
  }

  async read(store: string, key: Key): Promise<Uint8Array | undefined> {
    return readProven(await this.#query({ ...proofRequest(store, key, this.height), prove: false })).value;
  }

  async prove(store: string, key: Key, height: bigint): Promise<Proven> {
    return readProven(await this.#query(proofRequest(store, key, height)));
  }

  /** A failure is thrown, with its `code`. */
  async queryService<Request, Response>(
    query: Query<Request, Response>,
    request: Question<Request>,
  ): Promise<Response> {
    const { path } = query;
    const height = path === queries.tx.Simulate.path ? 0n : this.height;
    return query.response.decode(
      (await this.#query({ path, data: query.request.encode(request), height })).value,
    );
  }

  /** A gas limit for the messages. If they would fail, that is thrown. */
  async estimate(messages: readonly Message[], signer: TestAccount): Promise<bigint> {
    if (this.nextBlockTime - this.time > STALE) await this.nextBlock();
    const { maxBlockGas } = await this.#queryParams();
    const { gasInfo } = await this.#withSigned(messages, signer, maxBlockGas, (txBytes) =>
      this.queryService(queries.tx.Simulate, { txBytes }),
    );
    const gas = (gasInfo?.gasUsed ?? 0n) * GAS_MARGIN;
    return gas < maxBlockGas ? gas : maxBlockGas;
  }

  /** What fails in a simulation is thrown, so that trying again and again does not fill the chain with failures. */
  async submit(
    messages: readonly Message[],
    { signer, gasLimit }: Parameters<RunningChain['submit']>[1],
  ): Promise<TransactionResult<unknown[]>> {
    const engine = this.#engine;
    const evictions = new Map<string, string>();
    const onEvicted = (hash: string, reason: string): unknown => evictions.set(hash, reason);
    engine.on('evicted', onEvicted);
    try {
      const limit = gasLimit ?? (await this.estimate(messages, signer));
      const hash = await this.#withSigned(messages, signer, limit, async (transaction) => {
        throwIfRefused(await engine.submit(transaction));
        return sha256(transaction);
      });
      for (;;) {
        const place = engine.store.find('tx', hash);
        if (place !== undefined && place.height <= engine.height)
          return readResult(BigInt(place.height), (engine.store.transaction(place) as TxResult).result);
        const reason = evictions.get(toHex(hash));
        if (reason !== undefined) fail('INVALID_REQUEST', `the transaction was dropped: ${reason}`);
        await this.nextBlock();
      }
    } finally {
      engine.off('evicted', onEvicted);
    }
  }

  /** The user may be signing with the same account, and then the sequence is right again after a block. */
  async #withSigned<Result>(
    messages: readonly Message[],
    { address, privateKey }: TestAccount,
    gasLimit: bigint,
    use: (transaction: Uint8Array) => Promise<Result>,
  ): Promise<Result> {
    const floor = new GasPrices((await this.#queryParams()).gasPriceFloor);
    const fee = this.#prices.atLeast(floor).fees(gasLimit).slice(0, 1).map(toCoin);
    const unsigned = { chainId: this.chainId, messages: messages.map(packMessage), gasLimit, fee };
    for (let attempt = 1; ; attempt++) {
      const { info } = await this.queryService(queries.auth.AccountInfo, { address });
      const { accountNumber = 0n, sequence = 0n } = info ?? {};
      try {
        return await use(
          signTransaction({ ...unsigned, signers: [{ privateKey, accountNumber, sequence }] }),
        );
      } catch (error) {
        const isOutOfTurn = error instanceof ChainError && error.code === 'WRONG_SEQUENCE';
        if (!isOutOfTurn || attempt === SEQUENCE_ATTEMPTS) throw error;
        await this.nextBlock();
      }
    }
  }

  async #queryParams(): Promise<Params> {
    return (await this.queryService(queries.chain.Params, {})).params;
  }

  /** Not by the application's `query`, whose answers are shown to the user. */
  async #query(request: Input<RequestQuery>): Promise<ResponseQuery> {
    this.#stopping.throwIfAborted();
    return throwIfRefused(await this.#engine.application.queries.call('query', request));
  }
}
