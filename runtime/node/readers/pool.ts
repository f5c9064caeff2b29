// Keeps queries and simulations off the thread that runs blocks. Readers are processes, and not threads, because V8's
// last backstops end the whole process, and because a process can be kept from writing the state.
import type { MempoolNews, MempoolPlace } from '../../chain/mempool.ts';
import { asNodeFault, faultFailure } from '../../chain/results.ts';
import type { Input } from '../../codec/protobuf.ts';
import { ResponseQuery, type RequestQuery } from '../../codec/schemas/abci.ts';
import { millisecondsSpentOn, noteTimeLost } from '../abci/spent.ts';
import { Unavailable } from '../limits.ts';
import { reasonOf, type Log } from '../log.ts';
import { ReaderMetrics } from './metrics.ts';
import { Priority } from './priority.ts';
import type { ReaderProcess } from './process.ts';
import { QueryQueue, type Waiting } from './queue.ts';

/** After a reader has failed to start, no other is tried for this long. */
const PAUSE_MILLISECONDS = 60_000;
/** About what it takes to start a reader. */
const START_MILLISECONDS = 1000;
/** A node that keeps few states can prune the one under a simulation before the reader gets to it. */
const SIMULATION_ATTEMPTS = 10;

export interface ReadersOptions {
  /** The most that run at once. */
  readonly count: number;
  readonly log: Log;
  start(): ReaderProcess;
  readonly application: {
    query(request: Input<RequestQuery>): Promise<ResponseQuery>;
    mempoolNews(known: MempoolPlace | undefined): Promise<MempoolNews>;
    noteFault(reason: string): void;
  };
}

export class Readers {
  readonly #options: ReadersOptions;
  readonly #queue = new QueryQueue();
  /** Those that are starting, too. */
  readonly #all = new Set<ReaderProcess>();
  readonly #priorities = new WeakMap<ReaderProcess, Priority>();
  /** Slow queries take from the front and quick ones from the back, so that modules stay warm in the same readers. */
  #idle: ReaderProcess[] = [];
  readonly metrics = new ReaderMetrics({
    sizes: () => Array.from(this.#all, ({ residentBytes }) => residentBytes),
    waiting: () => this.#queue.size,
  });
  #slowCount = 0;
  #isStarting = false;
  #pausedUntil = 0;
  #hasState = false;
  #stopped: Unavailable | undefined;

  constructor(options: ReadersOptions) {
    this.#options = options;
  }

  /** Until the first commit, what state there is lies in the application's memory. */
  noteCommit(): void {
    this.#hasState = true;
  }

  /** A fault is an answer. Rejects with Unavailable. */
  async query(request: Input<RequestQuery>): Promise<ResponseQuery> {
    if (this.#stopped !== undefined) throw this.#stopped;
    if (!this.#hasState || this.#hasNone) return this.#options.application.query(request);
    const response = this.#queue.add(request);
    this.#dispatch();
    return response;
  }

  /** Refuses what is waiting or running with `reason`, and returns once every reader has ended. */
  async stop(reason: Unavailable): Promise<void> {
    this.#stopped ??= reason;
    for (const waiting of this.#queue.takeAll()) waiting.reject(reason);
    await Promise.all(Array.from(this.#all, (reader) => (reader.kill(reason.message), reader.ended)));
  }

  get #mayStart(): boolean {
    return this.#all.size < this.#options.count && performance.now() >= this.#pausedUntil;
  }

  get #hasNone(): boolean {
    return this.#all.size === 0 && !this.#mayStart;
  }

  #dispatch(): void {
    if (this.#hasNone) {
      for (const { request, resolve } of this.#queue.takeAll())
        resolve(this.#options.application.query(request));
    }
    for (;;) {
      // One reader is kept for quick queries, unless it is the only one.
      const mayBeSlow = this.#slowCount < Math.max(1, this.#options.count - 1);
      const waiting = this.#queue.next({ mayBeSlow });
      if (waiting === undefined) return;
      const isSlow = this.#queue.isSlow(waiting.kind);
      const reader = isSlow ? this.#idle.shift() : this.#idle.pop();
      if (reader === undefined) break;
      this.#queue.take(waiting);
      void this.#run(reader, waiting, isSlow);
    }
    if (this.#mayStart && !this.#isStarting) void this.#start();
  }

  async #start(): Promise<void> {
    const { start, log } = this.#options;
    this.#isStarting = true;
    try {
      const reader = start();
      this.#all.add(reader);
      void reader.ended.then((reason) => this.#remove(reader, reason));
      await reader.ready;
      this.#priorities.set(reader, new Priority(reader.pid as number, log));
      this.#idle.push(reader);
      log.debug('a reader is running', { pid: reader.pid });
    } catch (error) {
      this.#pausedUntil = performance.now() + PAUSE_MILLISECONDS;
      if (this.#stopped === undefined) log.warn('cannot start a reader', { reason: reasonOf(error) });
    }
    this.#isStarting = false;
    this.#dispatch();
  }

  #remove(reader: ReaderProcess, reason: string): void {
    this.#all.delete(reader);
    this.#idle = this.#idle.filter((each) => each !== reader);
    if (this.#stopped !== undefined) return;
    this.metrics.countLoss();
    this.#options.log.warn('lost a reader', { pid: reader.pid, reason });
    this.#dispatch();
  }

  async #run(reader: ReaderProcess, waiting: Waiting, isSlow: boolean): Promise<void> {
    const start = performance.now();
    if (isSlow) this.#slowCount++;
    try {
      const response = await this.#ask(reader, waiting);
      const milliseconds = millisecondsSpentOn(response);
      this.#queue.noteTime(waiting.kind, milliseconds);
      this.#priorities.get(reader)?.noteWork(milliseconds);
      this.metrics.countAnswer(waiting.isSimulation ? 'simulation' : 'query', milliseconds);
      waiting.resolve(response);
    } catch (error) {
      if (this.#stopped !== undefined || error instanceof Unavailable) waiting.reject(this.#stopped ?? error);
      else waiting.resolve(this.#fail(waiting, error, performance.now() - start));
    }
    if (isSlow) this.#slowCount--;
    if (!reader.hasFailed) this.#idle[isSlow ? 'unshift' : 'push'](reader);
    this.#dispatch();
  }

  async #ask(reader: ReaderProcess, { encoded, isSimulation }: Waiting): Promise<ResponseQuery> {
    const { application } = this.#options;
    for (let attempt = 0; attempt < SIMULATION_ATTEMPTS && !reader.hasFailed; attempt++) {
      const news = isSimulation ? await application.mempoolNews(reader.place) : undefined;
      const { response, fault, processorSeconds } = await reader.ask(encoded, news);
      this.metrics.countProcessorTime(processorSeconds);
      if (fault !== undefined) application.noteFault(fault);
      if (response !== undefined) return response;
    }
    throw new Unavailable('states are pruned faster than a simulation can start; try again');
  }

  /** The query may be what killed the reader. So it is not tried again, and its client pays for the next one's start. */
  #fail({ kind }: Waiting, error: unknown, milliseconds: number): ResponseQuery {
    const fault = asNodeFault(error);
    this.#queue.noteTime(kind, Infinity);
    this.#options.application.noteFault(fault.message);
    const response = ResponseQuery.create(faultFailure(fault));
    noteTimeLost(response, milliseconds + START_MILLISECONDS);
    return response;
  }
}
