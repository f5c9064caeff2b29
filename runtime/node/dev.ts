import { ApplicationProcess } from './application/process.ts';
import { BlockStore } from './engine/block-store.ts';
import { Engine } from './engine/engine.ts';
import { serveGrpc } from './grpc/server.ts';
import { initChainRequest } from './home/genesis-file.ts';
import type { Home } from './home/home.ts';
import { createLog } from './log.ts';
import { Metrics } from './metrics.ts';
import { blockMethods } from './rpc/blocks.ts';
import { Dispatcher } from './rpc/dispatch.ts';
import { serveRpc } from './rpc/server.ts';
import { transactionMethods } from './rpc/transactions.ts';
import { serveMetrics, startInSteps, type RunningNode, type ServeExplorer } from './running.ts';

/** A whole chain with one validator: this process holds the key and serves clients, and a child runs the modules. */
export function startDevNode(
  home: Home,
  blockMilliseconds: number,
  launch = (): ApplicationProcess => new ApplicationProcess(home),
  serveExplorer?: ServeExplorer,
): Promise<RunningNode & { readonly engine: Engine }> {
  return startInSteps(async (onStop) => {
    home.checkEngine('dev');
    const { settings } = home;
    const log = createLog(settings.logLevel, { source: 'engine' });
    const store = new BlockStore(home.paths.engine);
    onStop(() => store.close());
    const engine = new Engine({
      store,
      genesis: initChainRequest(home.readGenesis()),
      validatorSeed: home.readSeed('validatorKey'),
      blockMilliseconds,
      keepBlocks: settings.keepBlocks,
      log,
      launch,
    });
    onStop(() => engine.stop());
    await engine.start();

    const metrics = new Metrics(() => engine.applicationMetrics());
    metrics.gauge('engine_height', 'The height of the latest block.', () => engine.height);
    metrics.gauge('mempool_transactions', 'Transactions that await a block.', () => engine.mempool.size);
    metrics.gauge(
      'application_restarts',
      'How often the application process has been restarted.',
      () => engine.restarts,
    );
    const dispatcher = new Dispatcher(
      { ...blockMethods(engine, home), ...transactionMethods(engine) },
      metrics,
      log,
    );
    const application = (): ApplicationProcess => engine.application;
    const transport = (request: string): Promise<string> => dispatcher.answer(request);
    const servers = {
      rpc: () => serveRpc(engine, dispatcher, settings),
      grpc: () => serveGrpc(application, transport, metrics, settings),
      metrics: () => serveMetrics(metrics, settings),
      ...(settings.explorer &&
        serveExplorer && { explorer: () => serveExplorer({ application, transport }, settings) }),
    };
    const addresses: Record<string, string> = {};
    for (const [name, serve] of Object.entries(servers)) {
      const listener = await serve();
      onStop(() => listener.close());
      addresses[name] = `http://${listener.address}`;
    }
    // The engine restarts a dead application by itself.
    return { engine, addresses, failed: new Promise<string>(() => {}) };
  });
}
