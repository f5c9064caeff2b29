// The servers that both kinds of node have, beside their engine's RPC.
import { createServer } from 'node:http';
import { serveGrpc } from './grpc/server.ts';
import type { Health } from './health.ts';
import type { Settings } from './home/settings.ts';
import type { Metrics } from './metrics.ts';
import { listen, type Listener } from './network.ts';
import type { RateLimits } from './rate-limits.ts';
import { serveRest } from './rest/server.ts';
import type { ServeExplorer, Sources } from './running.ts';

interface Served {
  readonly sources: Sources;
  readonly limits: RateLimits;
  readonly metrics: Metrics;
  readonly health: Health;
  readonly settings: Settings;
  /** The URL of the engine's. */
  readonly rpc: string;
  readonly serveExplorer: ServeExplorer | undefined;
}

/** `/health` answers 503 while the node has a problem. Any other path gives the metrics. */
function serveMetrics(metrics: Metrics, health: Health, { host, metricsPort }: Settings): Promise<Listener> {
  health.addTo(metrics);
  const server = createServer(({ url = '' }, response) => {
    if (!/^\/health\/?($|\?)/.test(url)) return void metrics.serve(response);
    const report = health.report();
    response.writeHead(report.healthy ? 200 : 503, {
      'content-type': 'application/json',
      'cache-control': 'no-store',
    });
    response.end(`${JSON.stringify(report)}\n`);
  });
  return listen(server, 'metrics', { host, port: metricsPort });
}

/** Gives the URL of each that the settings ask for. */
export async function startServers(
  { sources, limits, metrics, health, settings, rpc, serveExplorer }: Served,
  onStop: (undo: () => unknown) => void,
): Promise<{ rpc: string; metrics: string }> {
  const urlOf = (listener: Listener): string => {
    onStop(() => listener.close());
    return `http://${listener.address}`;
  };
  const addresses = {
    rpc,
    grpc: urlOf(await serveGrpc(sources, limits, metrics, settings)),
    ...(settings.rest && { rest: urlOf(await serveRest(sources, limits, metrics, settings)) }),
    metrics: urlOf(await serveMetrics(metrics, health, settings)),
  };
  const explorer = settings.explorer && (await serveExplorer?.({ ...sources, addresses }, settings, limits));
  return { ...addresses, ...(explorer && { explorer: urlOf(explorer) }) };
}
