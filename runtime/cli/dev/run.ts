import { basename, dirname, extname, resolve } from 'node:path';
import { statSync } from 'node:fs';
import { TRANSFER_MODULE } from '../../../sdk/contract/protocol.ts';
import { checkModuleName } from '../../chain/modules/registry.ts';
import { encodeUserValue } from '../../codec/values.ts';
import { Home } from '../../node/home/home.ts';
import type { RunningNode } from '../../node/running.ts';
import type { EngineName } from '../../sandbox/types.ts';
import { readArgument } from '../arguments.ts';
import { explorerSettings, type ExplorerFlags } from '../options.ts';
import { asUsage, print, printJson, UsageError } from '../output.ts';
import { withProgress } from '../progress.ts';
import { describeChain, printChain, runNodes } from '../running.ts';
import { startObservedNode, type DevNode } from './activity.ts';
import { openCounterpartyHome, openHome } from './homes.ts';
import { Reporter } from './reporter.ts';
import type { WatchOptions } from './watched-module.ts';
import type { Workbench } from './workbench.ts';

export interface DevFlags extends ExplorerFlags {
  readonly home: string;
  readonly chainId?: string;
  readonly addressPrefix?: string;
  readonly denom?: string;
  readonly rpcPort?: number;
  readonly grpcPort?: number;
  readonly metricsPort: number;
  readonly blockTime: number;
  readonly pair?: boolean;
  readonly watch?: string;
  readonly name?: string;
  readonly init?: string;
  readonly engine?: EngineName;
  readonly json?: boolean;
}

/** The second chain's servers are this far above the ports that were given for the first. */
const PORT_OFFSET = 100;
const MAX_PORT = 65_535;

function readWatchOptions({ watch: path, name, init, engine }: DevFlags): WatchOptions | undefined {
  if (path === undefined) {
    if ((name ?? init ?? engine) !== undefined)
      throw new UsageError('--name, --init and --engine go with --watch');
    return undefined;
  }
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`there is no file ${path} to watch`);
  const stem = basename(path, extname(path));
  const chosen = name ?? (stem === 'index' ? basename(dirname(resolve(path))) : stem);
  asUsage(() => checkModuleName(chosen), name === undefined ? 'give the module a --name, since ' : '');
  if (name === undefined && chosen === TRANSFER_MODULE)
    throw new UsageError(
      `give the module a --name, since it would replace the chain's own ${TRANSFER_MODULE}`,
    );
  const args = readArgument(init, 'the argument of --init');
  // The authority deploys it, and would get jit unless it asked.
  return {
    path,
    name: chosen,
    engine: engine ?? 'interpreter',
    args: asUsage(() => encodeUserValue(args, 'the argument of --init')),
  };
}

async function openHomes(flags: DevFlags): Promise<[Home, ...Home[]]> {
  const { rpcPort, grpcPort, metricsPort } = flags;
  const first = await openHome(flags.home, flags, {
    rpcPort,
    grpcPort,
    metricsPort,
    ...explorerSettings(flags),
  });
  if (!flags.pair) return [first];
  const beside = (port: number | undefined): number | undefined =>
    port && (port + PORT_OFFSET <= MAX_PORT ? port + PORT_OFFSET : 0);
  const second = openCounterpartyHome(first, {
    ...explorerSettings(flags),
    explorerPort: beside(flags.explorerPort),
    rpcPort: beside(rpcPort),
    grpcPort: beside(grpcPort),
    metricsPort: beside(metricsPort),
  });
  return [first, second];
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
  const hasWorkbench = flags.pair || watch !== undefined;
  const nodes: (DevNode & { readonly home: Home })[] = [];
  let workbench: Workbench | undefined;

  const starts = homes.map((home) => async (): Promise<RunningNode> => {
    const node = await startObservedNode(
      hasWorkbench && !flags.json ? quietened(home) : home,
      flags.blockTime,
      reporter,
    );
    nodes.push({ ...node, home });
    return node;
  });
  if (hasWorkbench) {
    starts.push(async () => {
      const { startWorkbench } = await import('./workbench.ts');
      const label = flags.pair ? 'Connecting the chains' : 'Deploying the module';
      return (workbench = await withProgress(label, () => startWorkbench(nodes, watch, reporter)));
    });
  }

  await runNodes(starts, () => {
    const [first, second] = nodes.map(({ home, addresses }) => ({ ...addresses, ...describeChain(home) }));
    if (flags.json) {
      printJson({
        ok: true,
        ...first,
        ...(second && { counterparty: second, channels: workbench?.channels }),
        ...(watch && { module: watch.name }),
      });
    } else {
      printChain(homes[0], nodes.slice(0, 1));
      if (second !== undefined) {
        print(
          `${second.chainId} is running too, with the same accounts. The last of them relays between the two.`,
        );
        for (const [name, url] of Object.entries(nodes[1]?.addresses ?? {})) print(`  ${name} ${url}`);
      }
      if (watch !== undefined) print(`Watching ${watch.path} and what it imports.`);
    }
    reporter.release();
  });
}
