import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { NodeFault } from '../codec/errors.ts';
import { ApplicationProcess } from './application/process.ts';
import { EngineWatch } from './cometbft/watch.ts';
import { Health } from './health.ts';
import type { Home } from './home/home.ts';
import { createLog } from './log.ts';
import { Metrics } from './metrics.ts';
import { joinAddress } from './network.ts';
import { RateLimits } from './rate-limits.ts';
import { callRpc, httpTransport, type RpcTransport } from './rpc/client.ts';
import { startInSteps, type RunningNode, type ServeExplorer } from './running.ts';
import { startServers } from './servers.ts';
import { answerAbciQuery } from './services/answer.ts';
import { nodeIdOf, recordRun } from './status.ts';
import { publishUpgradeInfo } from './upgrade-info.ts';

const ENGINE_START_MILLISECONDS = 10_000;
const CAUSE_MILLISECONDS = 2000;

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
  const id = nodeIdOf(home);
  for (const end = Date.now() + ENGINE_START_MILLISECONDS; Date.now() < end;) {
    const status = await callRpc<{ node_info: { id: string } }>(transport, 'status', {}).catch(
      () => undefined,
    );
    if (status?.node_info.id === id) return;
    const reason = await Promise.race([failed, setTimeout(100)]);
    if (reason !== undefined) throw new NodeFault(reason);
  }
}

/** The application as an ABCI server for CometBFT, with gRPC, REST, metrics and the explorer. Given its binary, this runs CometBFT too. */
export function startValidatorNode(
  home: Home,
  cometbft?: string,
  serveExplorer?: ServeExplorer,
): Promise<RunningNode> {
  return startInSteps(async (onStop) => {
    home.checkEngine('cometbft');
    const { settings } = home;
    const application = new ApplicationProcess(home, settings.abci);
    // This comes last, so that the home is free by the time that cosmovisor sees the file.
    onStop(() => publishUpgradeInfo(home));
    onStop(() => application.stop());
    const abci = (await application.ready) as string;

    const rpc = `http://${joinAddress(settings.host, settings.rpcPort)}`;
    const transport = httpTransport(rpc);
    const log = createLog(settings.logLevel, { source: 'node' });
    const health = new Health(nodeIdOf(home), settings.stallSeconds, log);
    // CometBFT has connections of its own, so this one is idle.
    const watch = new EngineWatch(home, application.mempool, transport, health);
    await watch.start();
    onStop(() => watch.stop());

    const metrics = new Metrics(() => application.metrics());
    const [sources, limits] = [{ application: () => application, transport }, new RateLimits(settings)];
    application.forwardTo((request) => answerAbciQuery(sources, request));
    const served = await startServers(
      { sources, limits, metrics, health, settings, rpc, serveExplorer },
      onStop,
    );
    recordRun(home, { rpc, metrics: served.metrics, confinement: await application.confinement }, log);

    const engine = cometbft === undefined ? undefined : runCometbft(cometbft, home, abci);
    onStop(() => engine?.stop());
    // CometBFT stops when it loses its application, so there is nothing to gain by restarting only that.
    // If both end, the application's reason is the cause of the other.
    const engineEnded = engine?.ended.then((reason) =>
      Promise.race([application.ended, setTimeout(CAUSE_MILLISECONDS, reason)]),
    );
    const failed = Promise.race([application.ended, ...(engineEnded ? [engineEnded] : [])]);
    if (engine !== undefined) await awaitEngine(transport, home, failed);
    return { addresses: { abci, ...served }, failed };
  });
}
