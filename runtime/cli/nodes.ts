import { serveExplorer } from '../explorer/server.ts';
import { exportGenesis } from '../node/home/export.ts';
import { formatJson } from '../node/home/genesis-file.ts';
import { Home, readGenesisFile } from '../node/home/home.ts';
import { localNetwork } from '../node/home/local-network.ts';
import { initHome, type ChainOptions } from '../node/home/setup.ts';
import type { RunningNode } from '../node/running.ts';
import { startValidatorNode } from '../node/validator.ts';
import { explorerSettings, type ExplorerFlags } from './options.ts';
import { print, printJson, UsageError } from './output.ts';
import { withProgress } from './progress.ts';
import { describeChain, printChain, runNodes, TEST_ACCOUNTS } from './running.ts';

interface Flags extends Partial<ChainOptions> {
  readonly home: string;
  readonly json?: boolean;
  readonly cometbft?: string;
}

interface HeightFlags {
  readonly haltHeight?: number;
  readonly migrationHeight?: number;
  readonly unsafeSkipUpgrades?: number[];
}

export const ACTIONS = {
  async init(flags: Flags & { genesis?: string }): Promise<void> {
    const { chainId, genesis } = flags;
    if (genesis === undefined && chainId === undefined)
      throw new UsageError('give --chain-id for a new chain, or --genesis to join one');
    const home = await initHome(
      flags.home,
      genesis === undefined
        ? { ...flags, chainId: chainId as string }
        : { genesis: readGenesisFile(genesis) },
    );
    if (flags.json) printJson({ ok: true, home: home.directory, chainId: describeChain(home).chainId });
    else
      print(
        `Made ${home.directory}. Its settings are in ${home.paths.settings}, and CometBFT's in ${home.paths.cometbft}.`,
      );
  },

  async start(flags: Flags & ExplorerFlags & HeightFlags): Promise<void> {
    const { haltHeight, migrationHeight, unsafeSkipUpgrades: skipUpgradeHeights } = flags;
    const heights = { haltHeight, migrationHeight, skipUpgradeHeights };
    const home = new Home(flags.home, { ...explorerSettings(flags), ...heights });
    await runNodes([() => startValidatorNode(home, flags.cometbft, serveExplorer)], (nodes) =>
      flags.json ? printJson({ ok: true, ...nodes[0]?.addresses }) : printChain(home, nodes),
    );
  },

  async testnet(flags: Flags & { validators: number; firstPort: number; start: boolean }): Promise<void> {
    const { addressPrefix, denom, blockGas } = flags;
    const options = {
      chainId: flags.chainId ?? 'portcullis-test-1',
      addressPrefix,
      denom,
      blockGas,
      testAccounts: TEST_ACCOUNTS,
    };
    const homes = await localNetwork(flags.home, flags.validators, flags.firstPort, options);
    const first = homes[0] as Home;
    const tell = (nodes: RunningNode[]): void => {
      const described = homes.map(({ directory }, index) => ({
        home: directory,
        ...nodes[index]?.addresses,
      }));
      if (flags.json) printJson({ ok: true, nodes: described, ...describeChain(first) });
      else if (flags.start) printChain(first, nodes);
      else for (const { home } of described) print(home);
    };
    if (flags.start)
      await runNodes(
        homes.map(
          (home, index) => () =>
            withProgress(`Starting node${index}`, () =>
              startValidatorNode(home, flags.cometbft, serveExplorer),
            ),
        ),
        tell,
      );
    else tell([]);
  },

  async export(flags: Flags & { height?: number }): Promise<void> {
    const genesis = await withProgress('Exporting', () =>
      exportGenesis(new Home(flags.home), flags.height === undefined ? undefined : BigInt(flags.height)),
    );
    print(formatJson(genesis, flags.json ? undefined : 2));
  },
};
