// The application process: the state machine and its isolates, behind ABCI. It is given no key.
import { Socket } from 'node:net';
import { Application } from '../../chain/application.ts';
import type { MempoolPlace } from '../../chain/mempool.ts';
import { fromBase64 } from '../../codec/bytes.ts';
import { ChainError } from '../../codec/errors.ts';
import { ConsensusParams } from '../../codec/schemas/abci.ts';
import { provideAssets } from '../../sandbox/assets.ts';
import { AbciServer } from '../abci/server.ts';
import { reasonOnDisk } from '../disk.ts';
import { NODE_LIMITS } from '../limits.ts';
import { createLog, reasonOf } from '../log.ts';
import { Forwarder } from './forwarder.ts';
import { ApplicationMetrics } from './metrics.ts';
import { CONNECTIONS, FIRST_DESCRIPTOR, type Launch, type Order, type Report } from './protocol.ts';

const metrics = new ApplicationMetrics();
const forwarder = new Forwarder((question) => void report({ type: 'question', ...question }));
const connections = new Set<Socket>();
let application: Application | undefined;
let serve: ((connection: Socket, isCometbft?: boolean) => void) | undefined;
let noteFault: ((reason: string) => void) | undefined;
let hasCommitted = false;
let isStopping = false;

function report(message: Report): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

function noteHeight(opened: Application): void {
  const height = opened.info().lastBlockHeight;
  metrics.setHeight(height);
  if (hasCommitted || height === 0n) return;
  hasCommitted = true;
  void report({ type: 'committed' });
}

function mempoolNews(known: MempoolPlace | undefined): Report {
  try {
    return { type: 'news', news: (application as Application).mempoolNews(known) };
  } catch (error) {
    return { type: 'no-news', reason: reasonOf(error) };
  }
}

/** Requests are synchronous, so this always comes between two of them. */
async function stop(failure?: unknown): Promise<void> {
  if (isStopping) return;
  isStopping = true;
  for (const connection of connections) connection.destroy();
  if (failure !== undefined) await report({ type: 'failed', reason: reasonOf(failure) });
  await application?.close();
  process.exit(failure === undefined ? 0 : 1);
}

async function launch({
  directory,
  settings,
  consensusParams,
  assets,
  servesCometbft,
  isWatched,
}: Launch): Promise<void> {
  // The log takes its form from where it ends up.
  process.stderr.isTTY = isWatched;
  const log = createLog(settings.logLevel, { source: 'application' });
  noteFault = (reason) => {
    metrics.countFault();
    log.warn('survived a fault', { reason });
  };
  provideAssets(assets);
  const opened = Application.open({
    ...settings,
    directory,
    // The dev engine's chain has no other node to agree with.
    migrationHeight: servesCometbft ? settings.migrationHeight : 'next',
    genesisConsensusParams:
      consensusParams === undefined ? undefined : ConsensusParams.decode(fromBase64(consensusParams)),
    onFault: ({ message }) => noteFault?.(message),
  });
  application = opened;
  opened.checkRelease();
  noteHeight(opened);

  const server = new AbciServer(opened, {
    onAnswer(method, response, milliseconds) {
      metrics.countAnswer(method, response, milliseconds);
      if (method === 'commit' || method === 'applySnapshotChunk') noteHeight(opened);
    },
    onRefusal(method, error) {
      // Anyone can send a malformed query, and must not be able to fill the log.
      const level = method === 'query' && error instanceof ChainError ? 'debug' : 'warn';
      log[level]('refused a request', { method, reason: reasonOf(error) });
    },
    // What is in memory can no longer be trusted. The next process starts from the last commit.
    onFailure: (_method, error) => void stop(reasonOnDisk(error, directory)),
  });
  serve = (connection, isCometbft) => {
    if (isStopping || connections.size >= NODE_LIMITS.connections) return void connection.destroy();
    connections.add(connection);
    server
      .serve(connection, isCometbft ? forwarder.forward : undefined)
      .catch(
        (error: unknown) => isStopping || log.warn('dropped an ABCI connection', { reason: reasonOf(error) }),
      )
      .finally(() => connections.delete(connection));
  };
  for (const index of CONNECTIONS.keys()) serve(new Socket({ fd: FIRST_DESCRIPTOR + index }));
  await report({ type: 'ready' });
}

process.on('message', (order: Order, handle) => {
  if (order.type === 'launch') launch(order.launch).catch(stop);
  else if (order.type === 'connection') serve?.(handle as Socket, true);
  else if (order.type === 'answer') forwarder.receive(order);
  else if (order.type === 'news') void report(mempoolNews(order.known));
  else if (order.type === 'fault') noteFault?.(order.reason);
  else if (order.type === 'metrics') void metrics.text().then((text) => report({ type: 'metrics', text }));
  else void stop();
});
process.on('disconnect', () => void stop());
// A terminal or a service manager signals the whole group, and the parent then stops this process in order.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
