import { Home } from '../../node/home/home.ts';
import type { RunningNode } from '../../node/running.ts';
import { explorerSettings, type ExplorerFlags } from '../options.ts';
import { print, printJson } from '../output.ts';
import { withProgress } from '../progress.ts';
import { describeChain, printChain, runNodes } from '../running.ts';
import { startObservedNode, type DevNode } from './activity.ts';
import { canHaveFaucet, serveFaucet } from './faucet.ts';
import { openCounterpartyHome, openHome } from './homes.ts';
import { Reporter } from './reporter.ts';
import { readWatchOptions, type WatchFlags } from './watch-options.ts';
import type { Workbench } from './workbench.ts';

export interface DevFlags extends ExplorerFlags, WatchFlags {
  readonly home: string;
  readonly chainId?: string;
  readonly addressPrefix?: string;
  readonly denom?: string;
  readonly rpcPort?: number;
  readonly grpcPort?: number;
  readonly restPort?: number;
  readonly metricsPort: number;
  readonly faucet: boolean;
  readonly faucetPort: number;
  readonly corsOrigin?: string[];
  readonly blockTime: number;
  readonly pair?: boolean;
  readonly json?: boolean;
}

/** The second chain's servers are this far above the ports that were given for the first. */
const PORT_OFFSET = 100;
const MAX_PORT = 65_535;

const beside = (port: number | undefined): number | undefined =>
  port && (port + PORT_OFFSET <= MAX_PORT ? port + PORT_OFFSET : 0);

function allowing(home: Home, origins: readonly string[] = []): Home {
  return new Home(home.directory, {
    ...home.settings,
    corsOrigins: [...home.settings.corsOrigins, ...origins],
  });
}

async function openHomes(flags: DevFlags): Promise<[Home, ...Home[]]> {
  const { rpcPort, grpcPort, restPort, metricsPort } = flags;
  const first = await openHome(flags.home, flags, {
    rpcPort,
    grpcPort,
    restPort,
    metricsPort,
    ...explorerSettings(flags),
  });
  if (!flags.pair) return [allowing(first, flags.corsOrigin)];
  const second = openCounterpartyHome(first, {
    ...explorerSettings(flags),
    explorerPort: beside(flags.explorerPort),
    rpcPort: beside(rpcPort),
    grpcPort: beside(grpcPort),
    restPort: beside(restPort),
    metricsPort: beside(metricsPort),
  });
  return [allowing(first, flags.corsOrigin), allowing(second, flags.corsOrigin)];
}

/** The engine's line for each block would bury what a person is there to see. */
function quietened(home: Home): Home {
  return home.settings.logLevel === 'info'
    ? new Home(home.directory, { ...home.settings, logLevel: 'warn' })
    : home;
}

export async function runDev(flags: DevFlags): Promise<void> {
  const watch = readWatchOptions(flags);
  const homes = await openHomes(flags);
  const reporter = new Reporter(flags.json ?? false, homes[0].settings.logLevel);
  const hasWorkbench = flags.pair || watch.length > 0;
  const nodes: (DevNode & { readonly home: Home })[] = [];
  let workbench: Workbench | undefined;

  const starts = homes.map((home) => async (): Promise<RunningNode> => {
    const node = await startObservedNode(
      hasWorkbench && !flags.json ? quietened(home) : home,
      flags.blockTime,
      reporter,
      () => nodes.flatMap((other) => (other.home === home ? [] : (other.addresses.rpc ?? []))),
    );
    nodes.push({ ...node, home });
    return node;
  });
  for (const [index, home] of homes.entries()) {
    if (!flags.faucet || !canHaveFaucet(home)) continue;
    starts.push(async () => {
      const { engine, addresses } = nodes[index] as DevNode;
      const faucet = await serveFaucet(
        engine,
        home,
        index === 0 ? flags.faucetPort : (beside(flags.faucetPort) ?? 0),
      );
      Object.assign(addresses, { faucet: `http://${faucet.address}` });
      return { addresses: {}, failed: new Promise(() => {}), stop: () => faucet.close() };
    });
  }
  if (hasWorkbench) {
    starts.push(async () => {
      const { startWorkbench } = await import('./workbench.ts');
      const label = flags.pair ? 'Connecting the chains' : 'Deploying';
      return (workbench = await withProgress(label, () =>
        startWorkbench(nodes, watch, flags.types, reporter),
      ));
    });
  }

  await runNodes(starts, () => {
    const [first, second] = nodes.map(({ home, addresses }) => ({ ...addresses, ...describeChain(home) }));
    if (flags.json) {
      printJson({
        ok: true,
        ...first,
        ...(second && { counterparty: second, channels: workbench?.channels }),
        ...(watch[0] && { module: watch[0].name, modules: watch.map(({ name }) => name) }),
      });
    } else {
      printChain(homes[0], nodes.slice(0, 1));
      if (second !== undefined) {
        print(
          `${second.chainId} is running too, with the same accounts. The last of them relays between the two.`,
        );
        for (const [name, url] of Object.entries(nodes[1]?.addresses ?? {})) print(`  ${name} ${url}`);
      }
      for (const { path } of watch) print(`Watching ${path} and what it imports.`);
    }
    reporter.release();
  });
}
