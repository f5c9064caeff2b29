import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { toHex } from '../codec/bytes.ts';
import { NodeFault } from '../codec/errors.ts';
import { ApplicationProcess } from './application/process.ts';
import { serveGrpc } from './grpc/server.ts';
import type { Home } from './home/home.ts';
import { addressOfSeed } from './home/keys.ts';
import { NODE_LIMITS, Unavailable } from './limits.ts';
import { Metrics } from './metrics.ts';
import { joinAddress } from './network.ts';
import { callRpc, type RpcTransport } from './rpc/client.ts';
import { serveMetrics, startInSteps, type RunningNode, type ServeExplorer } from './running.ts';

const ENGINE_START_MILLISECONDS = 10_000;

function runCometbft(
  binary: string,
  home: Home,
  abci: string,
): { ended: Promise<string>; stop(): Promise<unknown> } {
  const logPath = join(home.directory, 'cometbft.log');
  const log = openSync(logPath, 'a', 0o600);
  const child = spawn(binary, ['start', '--home', home.directory, '--proxy_app', abci], {
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  const ended = new Promise<string>((resolve) => {
    child.once('error', (error) =>
      resolve(
        `cannot run ${binary} (${error.message}); install CometBFT 0.38, and give its path with --cometbft`,
      ),
    );
    child.once('close', (code, signal) =>
      resolve(`CometBFT ended with ${signal ?? `status ${code}`}; see ${logPath}`),
    );
  });
  return { ended, stop: () => (child.kill(), ended) };
}

/** Until this home's own CometBFT answers. One that is still replaying blocks after a while is left to go on. */
async function awaitEngine(transport: RpcTransport, home: Home, failed: Promise<string>): Promise<void> {
  const id = toHex(addressOfSeed(home.readSeed('nodeKey')));
  for (const end = Date.now() + ENGINE_START_MILLISECONDS; Date.now() < end;) {
    const status = await callRpc<{ node_info: { id: string } }>(transport, 'status', {}).catch(
      () => undefined,
    );
    if (status?.node_info.id === id) return;
    const reason = await Promise.race([failed, setTimeout(100)]);
    if (reason !== undefined) throw new NodeFault(reason);
  }
}

/** The application as an ABCI server for CometBFT, with gRPC, metrics and the explorer. Given its binary, this runs CometBFT too. */
export function startValidatorNode(
  home: Home,
  cometbft?: string,
  serveExplorer?: ServeExplorer,
): Promise<RunningNode> {
  return startInSteps(async (onStop) => {
    home.checkEngine('cometbft');
    const { settings } = home;
    const application = new ApplicationProcess(home, settings.abci);
    onStop(() => application.stop());
    const abci = (await application.ready) as string;

    const rpc = `http://${joinAddress(settings.host, settings.rpcPort)}`;
    const transport = (body: string): Promise<string> =>
      fetch(rpc, { method: 'POST', body, signal: AbortSignal.timeout(NODE_LIMITS.requestMilliseconds) }).then(
        (response) => response.text(),
        (cause: unknown) => Promise.reject(new Unavailable(`CometBFT does not answer at ${rpc}`, { cause })),
      );
    const metrics = new Metrics(() => application.metrics());
    const grpc = await serveGrpc(() => application, transport, metrics, settings);
    onStop(() => grpc.close());
    const scraped = await serveMetrics(metrics, settings);
    onStop(() => scraped.close());
    const sources = { application: () => application, transport };
    const explorer = settings.explorer ? await serveExplorer?.(sources, settings) : undefined;
    onStop(() => explorer?.close());

    const engine = cometbft === undefined ? undefined : runCometbft(cometbft, home, abci);
    onStop(() => engine?.stop());
    // CometBFT stops when it loses its application, so there is nothing to gain by restarting only that.
    const failed = Promise.race([application.ended, ...(engine ? [engine.ended] : [])]);
    if (engine !== undefined) await awaitEngine(transport, home, failed);
    const addresses = {
      abci,
      rpc,
      grpc: `http://${grpc.address}`,
      metrics: `http://${scraped.address}`,
      ...(explorer && { explorer: `http://${explorer.address}` }),
    };
    return { addresses, failed };
  });
}
