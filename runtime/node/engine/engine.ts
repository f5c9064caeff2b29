import { EventEmitter } from 'node:events';
import { framedSize, TRANSACTION_LIMITS } from '../../chain/transactions/limits.ts';
import { fail, NodeFault } from '../../codec/errors.ts';
import { ProposalStatus, type RequestInitChain, type ResponseCheckTx } from '../../codec/schemas/abci.ts';
import type { ProducerState } from '../../codec/schemas/blocks.ts';
import { MILLISECOND, toNanoseconds } from '../../codec/time.ts';
import type { ApplicationProcess } from '../application/process.ts';
import { BlockProducer, blockRequest, roomForTransactions } from '../blocks/producer.ts';
import { Unavailable } from '../limits.ts';
import { reasonOf, type Log } from '../log.ts';
import { BatchSize } from './batch-size.ts';
import { executedBlock, type BlockStore, type ExecutedBlock } from './block-store.ts';
import { Mempool } from './mempool.ts';
import { recover } from './recovery.ts';

/** Far more than a block's gas allows: an application that takes this long is stuck. */
const STUCK_MILLISECONDS = 120_000;
const RESTART_MILLISECONDS = { first: 50, most: 5000 };
/** The Cosmos SDK's words for a stop at an upgrade plan and at a halt height. */
const PLANNED_STOP = /^(UPGRADE ".*" NEEDED at height|halt per configuration height)/;

export interface EngineOptions {
  readonly store: BlockStore;
  readonly genesis: RequestInitChain;
  readonly validatorSeed: Uint8Array;
  readonly blockMilliseconds: number;
  readonly keepBlocks: number;
  readonly log: Log;
  launch(): ApplicationProcess;
}

interface EngineEvents {
  /** The block is on disk, and the application has committed it. */
  block: [block: ExecutedBlock];
  evicted: [hash: string, reason: string];
  /** Why no block can be made for now. The next block ends it. */
  trouble: [reason: string];
  /** The application has stopped on purpose, and would again. The engine makes no more blocks. */
  ended: [reason: string];
}

/**
 * A consensus engine for one validator, with no network. It holds the key, and is an ABCI client like CometBFT.
 *
 * A block is executed, then saved, then committed by the application, and only then shown to anyone. So after a
 * crash the application is at most one block behind the store, and never ahead of it.
 */
export class Engine extends EventEmitter<EngineEvents> {
  readonly store: BlockStore;
  readonly mempool: Mempool;
  readonly #options: EngineOptions;
  readonly #batchSize = new BatchSize();
  /** The latest process, which is `#application` too once it has caught up. */
  #process: ApplicationProcess | undefined;
  #application: ApplicationProcess | undefined;
  #state: ProducerState | undefined;
  #running: Promise<void> | undefined;
  #haltReason: string | undefined;
  /** Why the application last stopped. */
  #failure = 'it is starting';
  #restarts = 0;
  #isStopping = false;
  #isHurried = false;
  #wake: (() => void) | undefined;

  constructor(options: EngineOptions) {
    super();
    this.#options = options;
    this.store = options.store;
    this.mempool = new Mempool({
      isCommitted: (hash) => this.store.find('tx', hash) !== undefined,
      onEvicted: (hash, reason) => {
        options.log.info('dropped a transaction', { hash: hash.toUpperCase(), reason });
        this.emit('evicted', hash, reason);
      },
    });
  }

  /** After the last block that clients may see. */
  get state(): ProducerState {
    if (this.#state === undefined) throw new Unavailable('the node is starting');
    return this.#state;
  }

  get height(): number {
    return Number(this.state.nextHeight - 1n);
  }

  get application(): ApplicationProcess {
    if (this.#application === undefined)
      throw new Unavailable(`the application is not running (${this.#failure}); try again`);
    return this.#application;
  }

  get restarts(): number {
    return this.#restarts;
  }

  async applicationMetrics(): Promise<string> {
    return (await this.#application?.metrics()) ?? '';
  }

  async submit(transaction: Uint8Array): Promise<ResponseCheckTx> {
    if (this.#haltReason !== undefined) throw new Unavailable(`the chain has halted: ${this.#haltReason}`);
    // CometBFT too refuses one that no block has room for before the application sees it.
    const room = Number(roomForTransactions(this.state));
    const most = Math.min(TRANSACTION_LIMITS.bytes, room - (framedSize(room) - room));
    if (transaction.length > most)
      fail('TX_TOO_LARGE', `Tx too large. Max size is ${most}, but got ${transaction.length}`);
    return this.mempool.add(this.application.mempool, transaction);
  }

  /** Returns once there is a block, since clients cannot read the status of a chain without one. */
  async start(): Promise<void> {
    await this.#connect();
    // A fresh block also gives relayers a header of the present time, after a long stop.
    await this.#makeBlock();
    if (this.store.earliest === 0) throw new NodeFault(`cannot make the first block: ${this.#haltReason}`);
    this.#running = this.#run();
  }

  /** Makes the next block without waiting for its time. */
  hurry(): void {
    this.#isHurried = true;
    if (this.#application !== undefined) this.#wake?.();
  }

  /** Finishes the block that it is on. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#wake?.();
    if (this.#application !== undefined) await this.#running;
    await this.#disconnect();
    await this.#running;
  }

  async #run(): Promise<void> {
    const { blockMilliseconds, log } = this.#options;
    let [pause, retry] = [blockMilliseconds, RESTART_MILLISECONDS.first];
    while (await this.#wait(pause)) {
      const start = performance.now();
      try {
        if (this.#application === undefined) {
          this.#restarts++;
          await this.#connect();
        }
        await this.#makeBlock();
        if (this.application.hasEnded) throw new Unavailable('the application process has stopped');
        [pause, retry] = [
          Math.max(0, blockMilliseconds - (performance.now() - start)),
          RESTART_MILLISECONDS.first,
        ];
      } catch (error) {
        this.#failure = reasonOf(error);
        const ending = await this.#disconnect();
        if (this.#isStopping) return;
        // The process knows best why it ended, if it was the one to fail.
        if (ending?.startsWith(this.#failure) || error instanceof Unavailable)
          this.#failure = ending ?? this.#failure;
        if (PLANNED_STOP.test(this.#failure)) return void this.emit('ended', this.#failure);
        this.emit('trouble', this.#failure);
        log.error('restarting the application', { reason: this.#failure, inMilliseconds: retry });
        [pause, retry] = [retry, Math.min(retry * 2, RESTART_MILLISECONDS.most)];
      }
    }
  }

  /** Ends early if the application dies. False if the engine is to stop. */
  async #wait(milliseconds: number): Promise<boolean> {
    if (this.#isStopping) return false;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(
        resolve,
        this.#isHurried && this.#application !== undefined ? 0 : milliseconds,
      );
      this.#wake = () => resolve(clearTimeout(timer));
    });
    this.#isHurried = false;
    return !this.#isStopping;
  }

  async #connect(): Promise<void> {
    const { genesis, log, launch } = this.#options;
    const application = (this.#process = launch());
    await application.ready;
    await this.mempool.recheckAfter(application.mempool, async () => {
      const state = await recover(application.consensus, this.store, genesis, log);
      // The last process may have died after a block was saved and before it was announced.
      const missed =
        this.#state && state.nextHeight > this.#state.nextHeight
          ? this.store.block(Number(this.#state.nextHeight))
          : undefined;
      this.#state = state;
      if (missed !== undefined) this.#announce(missed);
    });
    this.#application = application;
    void application.ended.then(() => this.#application === application && this.#wake?.());
    log.info('the application is running', { pid: application.pid, height: this.height });
  }

  async #disconnect(): Promise<string | undefined> {
    const application = this.#process;
    this.#application = this.#process = undefined;
    await application?.stop();
    return application?.ended;
  }

  async #makeBlock(): Promise<void> {
    const { application, state } = this;
    const producer = new BlockProducer(state, [this.#options.validatorSeed]);
    if (!producer.hasQuorum)
      return this.#halt("this node's key does not hold more than two thirds of the voting power");
    const watchdog = setTimeout(() => application.kill(), STUCK_MILLISECONDS);
    try {
      const block = await this.#execute(application, producer);
      if (block === undefined)
        return this.#halt('the application refuses further blocks, as it does at the height of an upgrade');
      const start = performance.now();
      this.store.save(block, producer.state, this.#options.keepBlocks);
      const saveMilliseconds = Math.round(performance.now() - start);
      await this.mempool.recheckAfter(application.mempool, async () => {
        await application.consensus.call('commit', {});
        this.#state = producer.state;
        this.#announce(block, saveMilliseconds);
      });
    } finally {
      clearTimeout(watchdog);
    }
  }

  /** Gives nothing if the application rejects the block. */
  async #execute(
    { consensus }: ApplicationProcess,
    producer: BlockProducer,
  ): Promise<ExecutedBlock | undefined> {
    const before = producer.state;
    const [now, earliest] = [BigInt(Date.now()) * MILLISECOND, toNanoseconds(before.time) + MILLISECOND];
    const time = now > earliest ? now : earliest;
    const request = producer.prepareRequest([], time);
    // A process that died while it was idle is found out here, so that no transaction takes the blame.
    await consensus.call('echo', {});
    const batch = this.mempool.reap({
      count: this.#batchSize.limit,
      bytes: Number(request.maxTxBytes),
      gas: before.params.block?.maxGas ?? -1n,
    });
    try {
      const { txs } = await consensus.call('prepareProposal', { ...request, txs: batch });
      const signed = producer.propose(txs, time);
      const decided = blockRequest(signed);
      if ((await consensus.call('processProposal', decided)).status !== ProposalStatus.values.ACCEPT)
        return undefined;
      const response = await consensus.call('finalizeBlock', decided);
      producer.advance(signed, response);
      this.#batchSize.recordSuccess();
      return executedBlock(signed, response, before);
    } catch (error) {
      const culprit = this.#batchSize.recordCrash(batch);
      if (culprit !== undefined)
        this.mempool.evict(culprit, 'the application stopped each time that it ran this transaction');
      throw error;
    }
  }

  #announce(block: ExecutedBlock, saveMilliseconds?: number): void {
    const { transactions, record } = block;
    this.#haltReason = undefined;
    for (const { tx } of transactions) this.mempool.remove(tx);
    const level = transactions.length > 0 ? 'info' : 'debug';
    this.#options.log[level]('committed a block', {
      height: record.header.height,
      transactions: transactions.length,
      saveMilliseconds,
    });
    this.emit('block', block);
  }

  #halt(reason: string): void {
    if (this.#haltReason !== reason)
      this.#options.log.warn('the chain has halted', { height: this.height, reason });
    this.#haltReason = reason;
    this.emit('trouble', reason);
  }
}
