import type { ChildProcess } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { MempoolNews, MempoolPlace } from '../../chain/mempool.ts';
import { fullPath } from '../../chain/queries.ts';
import { asNodeFault, faultFailure } from '../../chain/results.ts';
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';
import type { Input } from '../../codec/protobuf.ts';
import { RELEASE } from '../../codec/release.ts';
import { ConsensusParams, RequestQuery, ResponseQuery } from '../../codec/schemas/abci.ts';
import { loadAssets } from '../../sandbox/assets.ts';
import { makeDirectory, syncDirectory } from '../../store/disk/directories.ts';
import { AbciClient } from '../abci/client.ts';
import { consensusParamsOf } from '../home/genesis-file.ts';
import type { Home } from '../home/home.ts';
import { Allowance, NODE_LIMITS, TOO_MANY_QUERIES, Unavailable } from '../limits.ts';
import { createLog } from '../log.ts';
import type { Listener } from '../network.ts';
import { Readers } from '../readers/pool.ts';
import { ReaderProcess } from '../readers/process.ts';
import { NODE_PATHS } from '../services/answer.ts';
import { spawnChild } from './child.ts';
import { listenForEngine } from './engine-listener.ts';
import { APPLICATION_ENTRY } from './permissions.ts';
import {
  CONNECTIONS,
  FIRST_DESCRIPTOR,
  type Confinement,
  type Forwarded,
  type Launch,
  type Order,
  type Report,
} from './protocol.ts';

/** Longer than the slowest block, so that a process that is only busy is not killed. */
const STOP_MILLISECONDS = 30_000;
const METRICS_MILLISECONDS = 1000;

/** One run of the application process, with its readers, as their parent sees it. */
export class ApplicationProcess {
  readonly consensus: AbciClient;
  readonly mempool: AbciClient;
  /** To the thread that runs blocks, so only for the node's own use. Clients get `query`. */
  readonly queries: AbciClient;
  /** Gives the address at which CometBFT can reach it, if it was given one. Rejects if it ends first. */
  readonly ready: Promise<string | undefined>;
  /** Says why it ended. Never rejects. */
  readonly ended: Promise<string>;
  /** As the launcher told it, before any of the application's code ran. Never rejects. */
  readonly confinement: Promise<Confinement>;
  readonly #child: ChildProcess;
  readonly #readers: Readers;
  /** In the order of asking. There is one for each reader at most. */
  readonly #awaitedNews: PromiseWithResolvers<MempoolNews>[] = [];
  readonly #waiting = new Allowance(NODE_LIMITS.waitingQueries, TOO_MANY_QUERIES);
  readonly #questions = new Allowance(NODE_LIMITS.searchesAtOnce, TOO_MANY_QUERIES);
  #listener: Promise<Listener> | undefined;
  #forward: ((request: RequestQuery) => Promise<ResponseQuery>) | undefined;
  #beforeNews: (() => Promise<void>) | undefined;
  #metricsText = '';
  #nextMetrics: PromiseWithResolvers<void> | undefined;

  constructor(home: Home, abci?: string) {
    makeDirectory(home.paths.application);
    const directory = realpathSync(home.paths.application);
    const stateFiles = [home.paths.genesisState].filter(existsSync).map((path) => realpathSync(path));
    const mayMigrate = abci === undefined || home.settings.migrationHeight !== undefined;
    const launch: Launch = {
      directory,
      settings: {
        ...home.settings,
        trace: home.settings.trace ?? abci === undefined,
        genesisStateFile: stateFiles[0],
      },
      consensusParams: mayMigrate
        ? toBase64(ConsensusParams.encode(consensusParamsOf(home.readGenesis())))
        : undefined,
      assets: loadAssets(),
      servesCometbft: abci !== undefined,
      isWatched: process.stderr.isTTY,
    };
    const { child, confinement } = spawnChild(home, APPLICATION_ENTRY, {
      writable: [directory],
      readable: stateFiles,
    });
    this.#child = child;
    this.confinement = confinement;
    this.#readers = this.#createReaders(home, launch);
    const connect = (name: (typeof CONNECTIONS)[number]): AbciClient =>
      new AbciClient(child.stdio[FIRST_DESCRIPTOR + CONNECTIONS.indexOf(name)] as Duplex);
    [this.consensus, this.mempool, this.queries] = [
      connect('consensus'),
      connect('mempool'),
      connect('query'),
    ];

    const opened = Promise.withResolvers<void>();
    let failure: string | undefined;
    child.on('message', (report: Report | null) => {
      if (report?.type === 'ready') opened.resolve();
      else if (report?.type === 'failed') failure = String(report.reason);
      else if (report?.type === 'metrics') this.#receiveMetrics(String(report.text));
      else if (report?.type === 'question') void this.#answer(report);
      else if (report?.type === 'committed') this.#readers.noteCommit();
      else if (report?.type === 'news') this.#awaitedNews.shift()?.resolve(report.news);
      else if (report?.type === 'no-news')
        this.#awaitedNews.shift()?.reject(new NodeFault(String(report.reason)));
    });
    child.on('error', (error) => (failure ??= `the application process failed: ${error.message}`));
    this.ended = new Promise((settle) =>
      child.once('close', (code, signal) =>
        settle(failure ?? `the application process ended with ${signal ?? `status ${code}`}`),
      ),
    );
    void this.ended.then((reason) => {
      opened.reject(new NodeFault(reason));
      return this.#stopReaders();
    });
    this.ready = Promise.all([this.#launch(launch), opened.promise]).then(() => {
      // The store's files are there by now, and the permission model keeps the child from this.
      syncDirectory(directory);
      return abci && this.#listen(abci);
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  get hasEnded(): boolean {
    return this.#child.exitCode !== null || this.#child.signalCode !== null;
  }

  query(request: Input<RequestQuery>): Promise<ResponseQuery> {
    return this.#readers.query(request);
  }

  /** Says who answers the queries from CometBFT that need its blocks or its index. */
  forwardTo(answer: (request: RequestQuery) => Promise<ResponseQuery>): void {
    this.#forward = answer;
  }

  /** A commit empties the application's view of the mempool. An engine that knows when it is whole again says so here. */
  simulateAfter(rechecked: () => Promise<void>): void {
    this.#beforeNews = rechecked;
  }

  /** In Prometheus's text format. While the process is busy, these are the figures that it gave last. */
  async metrics(): Promise<string> {
    if (this.#nextMetrics === undefined) void this.#send({ type: 'metrics' });
    const { promise } = (this.#nextMetrics ??= Promise.withResolvers());
    await Promise.race([promise, new Promise((settle) => setTimeout(settle, METRICS_MILLISECONDS).unref())]);
    return `${this.#metricsText}\n${await this.#readers.metrics.text()}`;
  }

  /** Lets it finish the request that it is on. */
  async stop(): Promise<void> {
    void this.#send({ type: 'stop' });
    const deadline = setTimeout(() => this.kill(), STOP_MILLISECONDS);
    await this.ended;
    clearTimeout(deadline);
    await this.#stopReaders();
    await this.#listener?.then(
      (listener) => listener.close(),
      () => {},
    );
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  async #launch(launch: Launch): Promise<void> {
    const { gaps } = await this.confinement;
    const { confinement, logLevel } = launch.settings;
    const reason = gaps.join('; ');
    if (gaps.length > 0 && confinement === 'required') {
      this.kill();
      throw new NodeFault(
        `the setting "confinement" is "required", but the application process is not confined: ${reason}`,
      );
    }
    const log = createLog(logLevel, { source: 'node' });
    if (gaps.length > 0) log.warn('the application process is not fully confined', { reason });
    await this.#send({ type: 'launch', launch });
  }

  #createReaders(home: Home, { directory, settings, assets }: Launch): Readers {
    const launch = { directory, settings, assets, release: RELEASE };
    return new Readers({
      count: settings.readers,
      log: createLog(settings.logLevel, { source: 'node' }),
      start: () => new ReaderProcess(home, launch, this.confinement),
      application: {
        query: (request) => this.#waiting.during(1, () => this.queries.call('query', request)),
        mempoolNews: (known) => this.#mempoolNews(known),
        noteFault: (reason) => void this.#send({ type: 'fault', reason }),
      },
    });
  }

  #mempoolNews(known: MempoolPlace | undefined): Promise<MempoolNews> {
    const awaited = Promise.withResolvers<MempoolNews>();
    this.#awaitedNews.push(awaited);
    void Promise.resolve(this.#beforeNews?.()).then(() => this.#send({ type: 'news', known }));
    return awaited.promise;
  }

  /** The next run may give the ids of nodes anew, as after a rollback, so no reader outlives this one. */
  #stopReaders(): Promise<void> {
    const reason = new Unavailable('the application process has stopped');
    for (const { reject } of this.#awaitedNews.splice(0)) reject(reason);
    return this.#readers.stop(reason);
  }

  async #listen(abci: string): Promise<string> {
    this.#listener = listenForEngine(abci, (connection) => this.#send({ type: 'connection' }, connection));
    return (await this.#listener).address;
  }

  /** The child may be hostile, so it can ask only what any client of the node can, and only so much at once. */
  async #answer({ id, message }: Forwarded): Promise<void> {
    const response = await this.#questions
      .during(1, async () => {
        const request = RequestQuery.decode(fromBase64(String(message)));
        if (!NODE_PATHS.includes(fullPath(request.path))) return this.query(request);
        if (this.#forward === undefined) throw new Unavailable('the node is starting; try again');
        return this.#forward(request);
      })
      .catch((error: unknown) => faultFailure(asNodeFault(error)));
    await this.#send({ type: 'answer', id, message: toBase64(ResponseQuery.encode(response)) });
  }

  #receiveMetrics(text: string): void {
    this.#metricsText = text;
    this.#nextMetrics?.resolve();
    this.#nextMetrics = undefined;
  }

  async #send(order: Order, connection?: Socket): Promise<void> {
    await this.confinement;
    // An order fails only when the process has gone, which `ended` reports.
    await new Promise((settle) => this.#child.send(order, connection, { keepOpen: true }, settle));
  }
}
