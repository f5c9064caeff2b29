import { join } from 'node:path';
import { EMPTY_BYTES } from '../codec/bytes.ts';
import { ChainError, errors, fail, NodeFault } from '../codec/errors.ts';
import { RELEASE } from '../codec/release.ts';
import * as abci from '../codec/schemas/abci.ts';
import { parseTime, toNanoseconds } from '../codec/time.ts';
import type { BlockInfo } from '../store/context.ts';
import { MultiStore } from '../store/multistore.ts';
import type { Branch } from '../store/types.ts';
import { collectGenesis, exportState, type LazyGenesis } from './genesis/exported.ts';
import { initState } from './genesis/init.ts';
import { genesisParams } from './genesis/params.ts';
import { parseGenesis, type Genesis } from './genesis/schema.ts';
import { createMachine, freeContext, type Machine } from './machine.ts';
import { MempoolState, usualInterval, type MempoolNews, type MempoolPlace } from './mempool.ts';
import { surviving, withDefaults, type ApplicationOptions, type Settings } from './options.ts';
import { readParams, readTime, writeParams, type FixedParams } from './params/params.ts';
import type { Rules } from './params/rules.ts';
import { runQuery, SIMULATE_PATH } from './queries.ts';
import { asNodeFault, faultFailure, toFailure } from './results.ts';
import { retainHeight } from './retention.ts';
import { Sequencer, type NextBlock } from './sequencer.ts';
import { SnapshotArchive } from './snapshots/archive.ts';
import { SnapshotRestorer } from './snapshots/restorer.ts';
import { STORE_NAMES } from './stores.ts';
import { GasPrices } from './transactions/gas-prices.ts';
import { Halt } from './upgrade/halt.ts';
import { rulesOfBuild } from './upgrade/release.ts';
import { readValidators, validatorChanges } from './validators/validators.ts';

export type { ApplicationOptions };

const { ACCEPT, REJECT } = abci.ProposalStatus.values;
const NOT_STARTED = toFailure(new ChainError(errors.INVALID_HEIGHT, 'the chain has not started'));

/**
 * The state machine, as an ABCI 2.0 application. Only `initChain`, `finalizeBlock` and `commit` throw, and then the
 * node must stop: every other failure is an answer.
 */
export class Application {
  readonly #settings: Settings;
  readonly #store: MultiStore;
  readonly #prices: GasPrices;
  readonly #archive: SnapshotArchive | undefined;
  readonly #restorer: SnapshotRestorer;
  readonly #sequencer: Sequencer;
  #machine: Machine | undefined;
  /** Kept until the first commit, since until then the genesis state is only in memory. */
  #genesis: abci.RequestInitChain | undefined;
  /** Of the block at which that genesis was exported. */
  #exportedTime: bigint | undefined;
  /** Whether the working state holds a block that awaits its commit. */
  #finalized = false;
  #mempoolState: MempoolState | undefined;

  private constructor(settings: Settings, prices: GasPrices, store: MultiStore) {
    const { directory, snapshotsKept } = settings;
    this.#settings = settings;
    this.#prices = prices;
    this.#store = store;
    this.#archive =
      directory === undefined ? undefined : new SnapshotArchive(join(directory, 'snapshots'), snapshotsKept);
    this.#restorer = new SnapshotRestorer(store);
    this.#sequencer = new Sequencer(settings, (height) => this.#openBlock(height));
    this.#loadMachine();
  }

  static open(options: ApplicationOptions = {}): Application {
    const settings = withDefaults(options);
    const prices = new GasPrices(options.minimumGasPrices ?? '');
    const store = MultiStore.open({
      directory: options.directory,
      stores: STORE_NAMES,
      keepRecent: options.keepRecent,
    });
    try {
      return new Application(settings, prices, store);
    } catch (error) {
      void store.close();
      throw error;
    }
  }

  /** @internal The chain's routes and services, for tests that run a message without a signature. */
  get machine(): Machine {
    return this.#machine ?? fail('INVALID_HEIGHT', 'the chain has not started');
  }

  /** @internal A branch of the committed state that is never saved, for tests and benchmarks. */
  scratchState(): Branch {
    return this.#store.at(this.#store.version);
  }

  /** The rules that made the committed state, if there is any, and those that this release runs. */
  get rules(): { state: Rules | undefined; release: Rules } {
    const params = this.#store.version === 0 ? undefined : readParams(this.scratchState());
    const state = params && { format: params.format, priceVersion: params.priceVersion };
    return { state, release: rulesOfBuild(this.#settings) };
  }

  /** Throws a Halt if the committed state is not for this release, so that a node can refuse to start. */
  checkRelease(): void {
    if (this.#store.version === 0) return;
    const { params, release } = this.machine;
    const state = this.scratchState();
    try {
      release.check(
        freeContext({ chainId: params.chainId, height: this.#nextHeight, time: readTime(state) }, state),
      );
    } catch (error) {
      // The block at a plan's height must be decided first, and that takes this node's vote.
      if (!(error instanceof Halt && error.reason === 'upgrade')) throw error;
    }
  }

  /** Makes a committed height the latest again, and deletes every later state and snapshot. */
  rollback(height: bigint): void {
    const { oldestVersion: oldest, version: latest } = this.#store;
    if (latest === 0) fail('INVALID_HEIGHT', 'the chain has not started');
    if (!(height >= oldest && height <= latest))
      fail(
        'INVALID_HEIGHT',
        `cannot roll back to height ${height}: this node has the states ${oldest} to ${latest}`,
      );
    this.#forgetUncommitted();
    this.#archive?.dropAbove(Number(height));
    this.#store.rollback(Number(height));
  }

  /** The gRPC methods that `query` answers. Empty until the chain has a genesis or a snapshot. */
  get queryPaths(): string[] {
    return this.#machine === undefined ? [] : [...this.#machine.router.queryPaths, SIMULATE_PATH];
  }

  info(): abci.ResponseInfo {
    const { version } = this.#store;
    const { state, release } = this.rules;
    return {
      data: 'portcullis',
      version: RELEASE,
      appVersion: BigInt((state ?? release).format),
      lastBlockHeight: BigInt(version),
      lastBlockAppHash: version === 0 ? EMPTY_BYTES : this.#store.rootHash,
    };
  }

  /** May come again until the first block is committed. Throws a ChainError that names the genesis's mistake. */
  initChain(request: abci.RequestInitChain): abci.ResponseInitChain {
    const genesis = parseGenesis(request.appStateBytes);
    const params = genesisParams(genesis, request, rulesOfBuild(this.#settings));
    const height = request.initialHeight || 1n;
    this.#store.startAt(Number(height));
    this.#forgetUncommitted();
    this.#setMachine(params);
    const state = this.#store.working();
    try {
      const block = { chainId: params.chainId, height, time: toNanoseconds(request.time) };
      const storage = { stateFile: this.#settings.genesisStateFile, spill: () => this.#store.spill() };
      writeParams(state, params);
      initState(this.machine, freeContext(block, state), genesis, request, storage);
    } catch (error) {
      this.#store.discard();
      this.#setMachine(undefined);
      throw error;
    }
    this.#genesis = { ...request, initialHeight: height };
    this.#exportedTime = genesis.exported && parseTime(genesis.exported.time);
    this.#mempoolState = this.#mempoolOver(state.branch());
    return abci.ResponseInitChain.create({
      consensusParams: {
        block: { maxBytes: params.maxBlockBytes, maxGas: params.maxBlockGas },
        version: { app: BigInt(params.format) },
      },
      validators: validatorChanges([], readValidators(state)),
      appHash: this.#store.hash(),
    });
  }

  /** @internal A hint that `checkTx` is about to be given these very objects. It changes no answer. */
  expectChecks(transactions: readonly Uint8Array[]): void {
    if (this.#machine === undefined) return;
    surviving(
      this.#settings,
      () => this.#mempool.expect(transactions),
      () => undefined,
    );
  }

  checkTx({ tx, type }: abci.RequestCheckTx): abci.ResponseCheckTx {
    if (this.#machine === undefined) return abci.ResponseCheckTx.create(NOT_STARTED);
    const kind = type === abci.CheckTxType.values.RECHECK ? 'recheck' : 'check';
    return abci.ResponseCheckTx.create(
      surviving(this.#settings, () => this.#mempool.check(tx, kind, this.#prices), faultFailure),
    );
  }

  query(request: abci.RequestQuery): abci.ResponseQuery {
    const machine = this.#machine;
    if (machine === undefined) return abci.ResponseQuery.create(NOT_STARTED);
    const { queryGasLimit, simulationGasLimit } = this.#settings;
    const simulate = (transaction: Uint8Array): abci.ExecTxResult =>
      this.#mempool.simulate(transaction, simulationGasLimit);
    return surviving(
      this.#settings,
      () => runQuery({ machine, store: this.#store, gasLimit: queryGasLimit, simulate }, request),
      (fault) => abci.ResponseQuery.create(faultFailure(fault)),
    );
  }

  /** @internal For a `StateReader`, once a block has been committed. */
  mempoolNews(known?: MempoolPlace): MempoolNews {
    return this.#mempool.newsSince(known);
  }

  /** Runs the transactions, and leaves out any that faults, does not fit, or is refused before it pays its fee. */
  prepareProposal(request: abci.RequestPrepareProposal): abci.ResponsePrepareProposal {
    return { txs: this.#sequencer.prepare(request) };
  }

  /** Rejects a block that this node could not have proposed itself. */
  processProposal(request: abci.RequestProcessProposal): abci.ResponseProcessProposal {
    return { status: this.#sequencer.accepts(request) ? ACCEPT : REJECT };
  }

  extendVote(): abci.ResponseExtendVote {
    return { voteExtension: EMPTY_BYTES };
  }

  verifyVoteExtension({ voteExtension }: abci.RequestVerifyVoteExtension): abci.ResponseVerifyVoteExtension {
    return { status: voteExtension.length === 0 ? ACCEPT : REJECT };
  }

  /** A transaction that faults is run once more, on a fresh isolate. A second fault or a Halt is thrown, and nothing is kept. */
  finalizeBlock(request: abci.RequestFinalizeBlock): abci.ResponseFinalizeBlock {
    try {
      const response = this.#sequencer.decide(request);
      this.#finalized = true;
      return { ...response, appHash: this.#store.hash() };
    } catch (error) {
      throw asNodeFault(error);
    }
  }

  commit(): abci.ResponseCommit {
    if (!this.#finalized) throw new NodeFault('there is no finalized block to commit');
    const retain = retainHeight(this.#store, this.#nextHeight, this.#settings, this.#archive);
    this.#forgetUncommitted();
    this.#store.commit();
    const { snapshotInterval } = this.#settings;
    if (snapshotInterval > 0 && this.#store.version % snapshotInterval === 0) {
      this.#archive?.save(this.#store, (error) => this.#settings.onFault?.(asNodeFault(error)));
    }
    return { retainHeight: retain };
  }

  listSnapshots(): abci.ResponseListSnapshots {
    return {
      snapshots:
        surviving(
          this.#settings,
          () => this.#archive?.list(),
          () => undefined,
        ) ?? [],
    };
  }

  loadSnapshotChunk({
    height,
    format,
    chunk,
  }: abci.RequestLoadSnapshotChunk): abci.ResponseLoadSnapshotChunk {
    return {
      chunk:
        surviving(
          this.#settings,
          () => this.#archive?.chunk(height, format, chunk),
          () => undefined,
        ) ?? EMPTY_BYTES,
    };
  }

  offerSnapshot(request: abci.RequestOfferSnapshot): abci.ResponseOfferSnapshot {
    const { ABORT } = abci.OfferSnapshotResult.values;
    const result = surviving(
      this.#settings,
      () => this.#restorer.offer(request),
      () => ABORT,
    );
    if (result === abci.OfferSnapshotResult.values.ACCEPT) {
      this.#forgetUncommitted();
      this.#setMachine(undefined);
    }
    return { result };
  }

  applySnapshotChunk(request: abci.RequestApplySnapshotChunk): abci.ResponseApplySnapshotChunk {
    const apply = (): abci.ResponseApplySnapshotChunk => {
      const response = this.#restorer.apply(request);
      if (this.#machine === undefined) this.#loadMachine();
      return response;
    };
    const result = abci.ApplySnapshotChunkResult.values.ABORT;
    return surviving(this.#settings, apply, () => abci.ResponseApplySnapshotChunk.create({ result }));
  }

  /** All state at a committed height, the latest by default, as the genesis of a chain that goes on from there. */
  exportGenesis(height = BigInt(this.#store.version)): BlockInfo & { genesis: Genesis } {
    const exported = this.exportLazily(height);
    return { ...exported, genesis: collectGenesis(exported.genesis) };
  }

  /** @internal For a state of any size. It must be read before the next commit. */
  exportLazily(height = BigInt(this.#store.version)): BlockInfo & { genesis: LazyGenesis } {
    const { machine } = this;
    const state = this.#store.at(Number(height));
    const block = { chainId: machine.params.chainId, height, time: readTime(state) };
    return { ...block, genesis: exportState(machine, freeContext(block, state)) };
  }

  async close(): Promise<void> {
    this.#setMachine(undefined);
    await this.#archive?.close();
    await this.#store.close();
  }

  get #nextHeight(): bigint {
    return this.#genesis?.initialHeight ?? BigInt(this.#store.version + 1);
  }

  get #mempool(): MempoolState {
    return (this.#mempoolState ??= this.#mempoolOver(this.scratchState()));
  }

  #loadMachine(): void {
    const { version } = this.#store;
    if (version > 0) this.#setMachine(readParams(this.#store.at(version)));
  }

  #setMachine(params: FixedParams | undefined): void {
    this.#machine?.extensions.close();
    this.#machine = params && createMachine(params, this.#settings);
  }

  #forgetUncommitted(): void {
    this.#genesis = this.#exportedTime = this.#mempoolState = undefined;
    this.#sequencer.forget();
    this.#finalized = false;
  }

  /** An engine that restarts between finalizing and committing repeats a block. */
  #openBlock(height: bigint): NextBlock {
    if (height !== this.#nextHeight)
      throw new NodeFault(`the next block is ${this.#nextHeight}, not ${height}`);
    if (this.#finalized && this.#genesis !== undefined) this.initChain(this.#genesis);
    else if (this.#finalized) this.#store.discard();
    this.#finalized = false;
    return { machine: this.machine, state: this.#store.working(), exportedTime: this.#exportedTime };
  }

  #mempoolOver(state: Branch): MempoolState {
    return new MempoolState(this.machine, state, {
      height: this.#nextHeight,
      interval: usualInterval(this.#store),
    });
  }
}
