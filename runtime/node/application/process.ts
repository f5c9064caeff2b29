import type { ChildProcess } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { Duplex, Readable } from 'node:stream';
import { asNodeFault, faultFailure } from '../../chain/results.ts';
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';
import type { Input } from '../../codec/protobuf.ts';
import { ConsensusParams, RequestQuery, ResponseQuery } from '../../codec/schemas/abci.ts';
import { loadAssets } from '../../sandbox/assets.ts';
import { makeDirectory, syncDirectory } from '../../store/disk/directories.ts';
import { HEAP_GROWTH_OPTION } from '../../store/disk/node-cache.ts';
import { AbciClient } from '../abci/client.ts';
import { consensusParamsOf } from '../home/genesis-file.ts';
import type { Home } from '../home/home.ts';
import { Allowance, NODE_LIMITS, Unavailable } from '../limits.ts';
import { createLog } from '../log.ts';
import type { Listener } from '../network.ts';
import { NODE_PATHS } from '../services/answer.ts';
import { spawnConfined, spawnUnconfined, type Spawned } from './confinement/spawn.ts';
import { listenForEngine } from './engine-listener.ts';
import { APPLICATION_ENTRY, permissionFlags, reachOf } from './permissions.ts';
import {
  CONNECTIONS,
  FIRST_DESCRIPTOR,
  type Confinement,
  type Forwarded,
  type Launch,
  type Order,
  type Report,
} from './protocol.ts';
import { relayLog } from './relay.ts';

/** Longer than the slowest block, so that a process that is only busy is not killed. */
const STOP_MILLISECONDS = 30_000;
const METRICS_MILLISECONDS = 1000;

function ignoreSignal(): void {}

function spawnApplication({ paths, settings }: Home, directory: string, readable: string[]): Spawned {
  const reach = reachOf({ writable: [directory], readable }, paths.config);
  const plan = { reach, parameters: [...permissionFlags(reach), HEAP_GROWTH_OPTION, APPLICATION_ENTRY] };
  // A child that is not confined can send this signal, which by default opens a debugger on the process with the key.
  process.off('SIGUSR1', ignoreSignal).on('SIGUSR1', ignoreSignal);
  return settings.confinement === 'off'
    ? spawnUnconfined(plan, 'the setting "confinement" is "off"')
    : spawnConfined(plan);
}

/** One run of the application process, as its parent sees it. */
export class ApplicationProcess {
  readonly consensus: AbciClient;
  readonly mempool: AbciClient;
  readonly queries: AbciClient;
  /** Gives the address at which CometBFT can reach it, if it was given one. Rejects if it ends first. */
  readonly ready: Promise<string | undefined>;
  /** Says why it ended. Never rejects. */
  readonly ended: Promise<string>;
  /** As the launcher told it, before any of the application's code ran. Never rejects. */
  readonly confinement: Promise<Confinement>;
  readonly #child: ChildProcess;
  readonly #waiting = new Allowance(NODE_LIMITS.waitingQueries, 'too many queries are waiting; try again');
  readonly #questions = new Allowance(NODE_LIMITS.searchesAtOnce, 'too many queries are waiting; try again');
  #listener: Promise<Listener> | undefined;
  #forward: ((request: RequestQuery) => Promise<ResponseQuery>) | undefined;
  #metricsText = '';
  #nextMetrics: PromiseWithResolvers<void> | undefined;

  constructor(home: Home, abci?: string) {
    makeDirectory(home.paths.application);
    const directory = realpathSync(home.paths.application);
    const stateFiles = [home.paths.genesisState].filter(existsSync).map((path) => realpathSync(path));
    const mayMigrate = abci === undefined || home.settings.migrationHeight !== undefined;
    const launch: Launch = {
      directory,
      settings: { ...home.settings, genesisStateFile: stateFiles[0] },
      consensusParams: mayMigrate
        ? toBase64(ConsensusParams.encode(consensusParamsOf(home.readGenesis())))
        : undefined,
      assets: loadAssets(),
      servesCometbft: abci !== undefined,
      forwardedPaths: NODE_PATHS,
      isWatched: process.stderr.isTTY,
    };
    const { child, confinement } = spawnApplication(home, directory, stateFiles);
    this.#child = child;
    this.confinement = confinement;
    relayLog(child.stderr as Readable, (text) => process.stderr.write(text));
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
    });
    child.on('error', (error) => (failure ??= `the application process failed: ${error.message}`));
    this.ended = new Promise((settle) =>
      child.once('close', (code, signal) =>
        settle(failure ?? `the application process ended with ${signal ?? `status ${code}`}`),
      ),
    );
    void this.ended.then((reason) => opened.reject(new NodeFault(reason)));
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
    return this.#waiting.during(1, () => this.queries.call('query', request));
  }

  /** Says who answers the queries from CometBFT that the application cannot. */
  forwardTo(answer: (request: RequestQuery) => Promise<ResponseQuery>): void {
    this.#forward = answer;
  }

  /** In Prometheus's text format. While the process is busy, these are the figures that it gave last. */
  async metrics(): Promise<string> {
    if (this.#nextMetrics === undefined) void this.#send({ type: 'metrics' });
    const { promise } = (this.#nextMetrics ??= Promise.withResolvers());
    await Promise.race([promise, new Promise((settle) => setTimeout(settle, METRICS_MILLISECONDS).unref())]);
    return this.#metricsText;
  }

  /** Lets it finish the request that it is on. */
  async stop(): Promise<void> {
    void this.#send({ type: 'stop' });
    const deadline = setTimeout(() => this.kill(), STOP_MILLISECONDS);
    await this.ended;
    clearTimeout(deadline);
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

  async #listen(abci: string): Promise<string> {
    this.#listener = listenForEngine(abci, (connection) => this.#send({ type: 'connection' }, connection));
    return (await this.#listener).address;
  }

  /** The child may be hostile, so it can ask only what any client of the node can, and only so much at once. */
  async #answer({ id, message }: Forwarded): Promise<void> {
    const response = await this.#questions
      .during(1, async () => {
        if (this.#forward === undefined) throw new Unavailable('the node is starting; try again');
        return this.#forward(RequestQuery.decode(fromBase64(String(message))));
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
