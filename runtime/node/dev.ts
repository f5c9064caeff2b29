import { ApplicationProcess } from './application/process.ts';
import { BlockStore } from './engine/block-store.ts';
import { Engine } from './engine/engine.ts';
import { Health } from './health.ts';
import { initChainRequest } from './home/genesis-file.ts';
import type { Home } from './home/home.ts';
import { createLog } from './log.ts';
import { Metrics } from './metrics.ts';
import { RateLimits, UNLIMITED } from './rate-limits.ts';
import { blockMethods } from './rpc/blocks.ts';
import { Dispatcher } from './rpc/dispatch.ts';
import { serveRpc } from './rpc/server.ts';
import { transactionMethods } from './rpc/transactions.ts';
import { startInSteps, type RunningNode, type ServeExplorer } from './running.ts';
import { startServers } from './servers.ts';
import { nodeIdOf, recordRun } from './status.ts';
import { publishUpgradeInfo } from './upgrade-info.ts';

/** A chain with a long block time is stalled only once it has missed this many. */
const LATE_BLOCKS = 3;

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
    const engine: Engine = new Engine({
      store,
      genesis: initChainRequest(home.readGenesis()),
      validatorSeed: home.readSeed('validatorKey'),
      blockMilliseconds,
      keepBlocks: settings.keepBlocks,
      log,
      launch() {
        const application = launch();
        application.simulateAfter(() => engine.mempool.rechecked());
        return application;
      },
    });
    onStop(() => publishUpgradeInfo(home));
    onStop(() => engine.stop());
    // The engine restarts a dead application by itself, unless that stopped on purpose.
    const failed = new Promise<string>((resolve) => engine.once('ended', resolve));
    const stallSeconds = Math.max(settings.stallSeconds, (LATE_BLOCKS * blockMilliseconds) / 1000);
    const health = new Health(nodeIdOf(home), stallSeconds, log);
    engine.on('trouble', (reason) => health.setProblem('halted', reason));
    engine.on('block', ({ record }) => {
      health.noteBlock(record.header.height);
      health.setProblem('halted');
    });
    await engine.start();
    const confinement = await engine.application.confinement;

    const metrics = new Metrics(() => engine.applicationMetrics());
    metrics.gauge('engine_height', 'The height of the latest block.', () => engine.height);
    metrics.gauge('mempool_transactions', 'Transactions that await a block.', () => engine.mempool.size);
    metrics.gauge(
      'application_restarts',
      'How often the application process has been restarted.',
      () => engine.restarts,
    );
    const sources = {
      application: (): ApplicationProcess => engine.application,
      transport: (request: string): Promise<string> => dispatcher.answer(request, UNLIMITED),
    };
    const dispatcher: Dispatcher = new Dispatcher(
      { ...blockMethods(engine, home), ...transactionMethods(engine, sources) },
      metrics,
      log,
    );
    const limits = new RateLimits(settings);
    const listener = await serveRpc(engine, dispatcher, limits, settings);
    onStop(() => listener.close());
    const rpc = `http://${listener.address}`;
    const forPages = { ...settings, restOrigins: settings.restOrigins ?? settings.corsOrigins };
    const addresses = await startServers(
      { sources, limits, metrics, health, settings: forPages, rpc, serveExplorer },
      onStop,
    );
    recordRun(home, { rpc, metrics: addresses.metrics, confinement }, log);
    return { engine, addresses, failed };
  });
}
