import { join } from 'node:path';
import { EMPTY_BYTES } from '../codec/bytes.ts';
import { ChainError, errors, fail, NodeFault } from '../codec/errors.ts';
import { RELEASE } from '../codec/release.ts';
import * as abci from '../codec/schemas/abci.ts';
import type { Params } from '../codec/schemas/chain.ts';
import { parseTime, toNanoseconds } from '../codec/time.ts';
import type { BlockInfo } from '../store/context.ts';
import { MultiStore } from '../store/multistore.ts';
import type { Branch } from '../store/types.ts';
import { blockInfo, BlockRun, type BlockRequest } from './block.ts';
import { collectGenesis, exportState, type LazyGenesis } from './genesis/exported.ts';
import { genesisParams, initState } from './genesis/init.ts';
import { parseGenesis, type Genesis } from './genesis/schema.ts';
import { createMachine, freeContext, type Machine } from './machine.ts';
import { withDefaults, type ApplicationOptions, type Settings } from './options.ts';
import { readParams, readTime, STATE_FORMAT } from './params/params.ts';
import { runQuery, SIMULATE_PATH } from './queries.ts';
import { asNodeFault, faultFailure, toFailure } from './results.ts';
import { SnapshotArchive } from './snapshots/archive.ts';
import { SnapshotRestorer } from './snapshots/restorer.ts';
import { STORE_NAMES } from './stores.ts';
import { GasPrices } from './transactions/gas-prices.ts';
import { TRANSACTION_FRAMING_BYTES } from './transactions/limits.ts';
import { Barred } from './transactions/quarantine.ts';
import { runTransaction, type Mode } from './transactions/run.ts';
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
  #machine: Machine | undefined;
  /** Kept until the first commit, since until then the genesis state is only in memory. */
  #genesis: abci.RequestInitChain | undefined;
  /** Of the block at which that genesis was exported. */
  #exportedTime: bigint | undefined;
  /** The last block that this node ran in full as a proposal. */
  #proposal: BlockRun | undefined;
  /** Whether the working state holds a block that awaits its commit. */
  #finalized = false;
  /** The committed state, with the fees and sequences of the mempool's transactions. */
  #mempoolState: Branch | undefined;

  private constructor(settings: Settings, prices: GasPrices, store: MultiStore) {
    const { directory, snapshotsKept } = settings;
    this.#settings = settings;
    this.#prices = prices;
    this.#store = store;
    this.#archive =
      directory === undefined ? undefined : new SnapshotArchive(join(directory, 'snapshots'), snapshotsKept);
    this.#restorer = new SnapshotRestorer(store);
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

  /** @internal Makes a committed height the latest again. */
  rollback(height: bigint): void {
    this.#forgetUncommitted();
    this.#store.rollback(Number(height));
  }

  /** The gRPC methods that `query` answers. Empty until the chain has a genesis or a snapshot. */
  get queryPaths(): string[] {
    return this.#machine === undefined ? [] : [...this.#machine.router.queryPaths, SIMULATE_PATH];
  }

  info(): abci.ResponseInfo {
    const { version } = this.#store;
    return {
      data: 'portcullis',
      version: RELEASE,
      appVersion: BigInt(STATE_FORMAT),
      lastBlockHeight: BigInt(version),
      lastBlockAppHash: version === 0 ? EMPTY_BYTES : this.#store.rootHash,
    };
  }

  /** May come again until the first block is committed. Throws a ChainError that names the genesis's mistake. */
  initChain(request: abci.RequestInitChain): abci.ResponseInitChain {
    const genesis = parseGenesis(request.appStateBytes);
    const params = genesisParams(genesis, request);
    const height = request.initialHeight || 1n;
    this.#store.startAt(Number(height));
    this.#forgetUncommitted();
    this.#setMachine(params);
    const state = this.#store.working();
    try {
      const block = { chainId: params.chainId, height, time: toNanoseconds(request.time) };
      const storage = { stateFile: this.#settings.genesisStateFile, spill: () => this.#store.spill() };
      initState(this.machine, freeContext(block, state), genesis, request, storage);
    } catch (error) {
      this.#store.discard();
      this.#setMachine(undefined);
      throw error;
    }
    this.#genesis = { ...request, initialHeight: height };
    this.#exportedTime = genesis.exported && parseTime(genesis.exported.time);
    this.#mempoolState = state.branch();
    const block = request.consensusParams?.block;
    return abci.ResponseInitChain.create({
      consensusParams: {
        block: block && { ...block, maxGas: params.maxBlockGas },
        version: { app: BigInt(STATE_FORMAT) },
      },
      validators: validatorChanges([], readValidators(state)),
      appHash: this.#store.hash(),
    });
  }

  checkTx({ tx, type }: abci.RequestCheckTx): abci.ResponseCheckTx {
    if (this.#machine === undefined) return abci.ResponseCheckTx.create(NOT_STARTED);
    const kind = type === abci.CheckTxType.values.RECHECK ? 'recheck' : 'check';
    return this.#surviving(
      () => this.#runAhead(tx, { kind, prices: this.#prices }),
      (fault) => abci.ResponseCheckTx.create(faultFailure(fault)),
    );
  }

  query(request: abci.RequestQuery): abci.ResponseQuery {
    const machine = this.#machine;
    if (machine === undefined) return abci.ResponseQuery.create(NOT_STARTED);
    const { queryGasLimit, simulationGasLimit } = this.#settings;
    const gasLimit = Math.min(simulationGasLimit, Number(machine.params.maxBlockGas));
    const simulate = (transaction: Uint8Array): abci.ExecTxResult =>
      this.#runAhead(transaction, { kind: 'simulate', gasLimit });
    return this.#surviving(
      () => runQuery({ machine, store: this.#store, gasLimit: queryGasLimit, simulate }, request),
      (fault) => abci.ResponseQuery.create(faultFailure(fault)),
    );
  }

  /** Runs the transactions, and leaves out any that faults, does not fit, or is refused before it pays its fee. */
  prepareProposal(request: abci.RequestPrepareProposal): abci.ResponsePrepareProposal {
    const deadline = performance.now() + this.#settings.proposalMilliseconds;
    const run = this.#surviving(
      () => this.#beginProposal(request),
      () => undefined,
    );
    if (run === undefined) return { txs: [] };
    let room = Number(request.maxTxBytes);
    for (const transaction of request.txs) {
      const size = transaction.length + TRANSACTION_FRAMING_BYTES;
      if (size > room) continue;
      const added = this.#surviving(
        () => run.propose(transaction, { own: true }),
        () => false,
      );
      if (added) room -= size;
      if (performance.now() > deadline) break;
    }
    this.#proposal = run;
    return { txs: [...run.transactions] };
  }

  /** Rejects a block that this node could not have proposed itself. */
  processProposal(request: abci.RequestProcessProposal): abci.ResponseProcessProposal {
    const isSound = (): boolean => {
      if (this.#proposal?.matches(request)) return true;
      const run = this.#beginProposal(request);
      if (run === undefined || !request.txs.every((transaction) => run.propose(transaction, { own: false })))
        return false;
      this.#proposal = run;
      return true;
    };
    return { status: this.#surviving(isSound, () => false) ? ACCEPT : REJECT };
  }

  extendVote(): abci.ResponseExtendVote {
    return { voteExtension: EMPTY_BYTES };
  }

  verifyVoteExtension({ voteExtension }: abci.RequestVerifyVoteExtension): abci.ResponseVerifyVoteExtension {
    return { status: voteExtension.length === 0 ? ACCEPT : REJECT };
  }

  /** A transaction that faults is run once more, on a fresh isolate. A second fault is thrown, and nothing is kept. */
  finalizeBlock(request: abci.RequestFinalizeBlock): abci.ResponseFinalizeBlock {
    try {
      const run = this.#proposal?.matches(request) ? this.#proposal : this.#runDecided(request);
      this.#proposal = undefined;
      const validatorUpdates = run.apply();
      this.#finalized = true;
      const appHash = this.#store.hash();
      return {
        events: run.events,
        txResults: run.results,
        validatorUpdates,
        consensusParamUpdates: undefined,
        appHash,
      };
    } catch (error) {
      throw asNodeFault(error);
    }
  }

  commit(): abci.ResponseCommit {
    if (!this.#finalized) throw new NodeFault('there is no finalized block to commit');
    this.#forgetUncommitted();
    this.#store.commit();
    const { snapshotInterval } = this.#settings;
    if (snapshotInterval > 0 && this.#store.version % snapshotInterval === 0) {
      this.#archive?.save(this.#store, (error) => this.#settings.onFault?.(asNodeFault(error)));
    }
    return { retainHeight: 0n };
  }

  listSnapshots(): abci.ResponseListSnapshots {
    return {
      snapshots:
        this.#surviving(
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
        this.#surviving(
          () => this.#archive?.chunk(height, format, chunk),
          () => undefined,
        ) ?? EMPTY_BYTES,
    };
  }

  offerSnapshot(request: abci.RequestOfferSnapshot): abci.ResponseOfferSnapshot {
    const { ABORT } = abci.OfferSnapshotResult.values;
    const result = this.#surviving(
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
    return this.#surviving(apply, () => abci.ResponseApplySnapshotChunk.create({ result }));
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

  #loadMachine(): void {
    const { version } = this.#store;
    if (version > 0) this.#setMachine(readParams(this.#store.at(version)));
  }

  #setMachine(params: Params | undefined): void {
    this.#machine?.extensions.close();
    this.#machine = params && createMachine(params, this.#settings);
  }

  #forgetUncommitted(): void {
    this.#genesis = this.#exportedTime = this.#proposal = this.#mempoolState = undefined;
    this.#finalized = false;
  }

  /** The state that the block starts from. An engine that restarts between finalizing and committing repeats a block. */
  #stateBefore({ height }: BlockRequest): Branch {
    if (height !== this.#nextHeight)
      throw new NodeFault(`the next block is ${this.#nextHeight}, not ${height}`);
    if (this.#finalized && this.#genesis !== undefined) this.initChain(this.#genesis);
    else if (this.#finalized) this.#store.discard();
    this.#finalized = false;
    return this.#store.working();
  }

  /** Undefined if an upgrade has ended the chain. */
  #beginProposal(request: BlockRequest): BlockRun | undefined {
    const state = this.#stateBefore(request);
    const { machine } = this;
    // Two headers of one time are evidence with which anyone can freeze this chain's clients.
    if (this.#exportedTime !== undefined && toNanoseconds(request.time) <= this.#exportedTime)
      throw new NodeFault('the first block must be later than the exported one; give a later genesis_time');
    if (machine.extensions.isHalted(freeContext(blockInfo(machine, request), state))) return undefined;
    return new BlockRun(machine, state, request);
  }

  #runDecided(request: BlockRequest): BlockRun {
    const state = this.#stateBefore(request);
    const run = new BlockRun(this.machine, state, request);
    for (const transaction of request.txs) {
      const include = (): void => run.include(transaction);
      this.#surviving(include, include);
    }
    return run;
  }

  /** Runs a transaction as if in the next block, after those in the mempool. A simulation leaves no trace even there. */
  #runAhead(transaction: Uint8Array, mode: Mode): abci.ExecTxResult {
    const state = (this.#mempoolState ??= this.#store.at(this.#store.version));
    const block = { chainId: this.machine.params.chainId, height: this.#nextHeight, time: readTime(state) };
    const branch = mode.kind === 'simulate' ? state.branch() : state;
    return this.machine.quarantine.screen(transaction, block.time, (onAdmitted) =>
      runTransaction(this.machine, branch, block, transaction, mode, onAdmitted),
    ).result;
  }

  #surviving<Result, Fallback>(
    work: () => Result,
    fallback: (fault: NodeFault) => Fallback,
  ): Result | Fallback {
    try {
      return work();
    } catch (error) {
      const fault = asNodeFault(error);
      if (!(fault instanceof Barred)) this.#settings.onFault?.(fault);
      return fallback(fault);
    }
  }
}
