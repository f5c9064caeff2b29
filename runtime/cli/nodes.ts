import { serveExplorer } from '../explorer/server.ts';
import { saveForCometbft } from '../node/cometbft/plain-files.ts';
import { Home } from '../node/home/home.ts';
import { mendGenesisTime } from '../node/home/join.ts';
import { localNetwork } from '../node/home/local-network.ts';
import type { ChainOptions } from '../node/home/setup.ts';
import { createLog } from '../node/log.ts';
import type { RunningNode } from '../node/running.ts';
import { startValidatorNode } from '../node/validator.ts';
import { exportHome, init, type HomeFlags } from './homes.ts';
import { explorerSettings, type ExplorerFlags } from './options.ts';
import { print, printJson } from './output.ts';
import { withProgress } from './progress.ts';
import { describeChain, printChain, runNodes, TEST_ACCOUNTS } from './running.ts';

interface Flags extends HomeFlags, Partial<ChainOptions> {
  readonly cometbft?: string;
}

interface HeightFlags {
  readonly haltHeight?: number;
  readonly migrationHeight?: number;
  readonly unsafeSkipUpgrades?: number[];
}

export const ACTIONS = {
  init,
  export: exportHome,

  async start(flags: Flags & ExplorerFlags & HeightFlags): Promise<void> {
    const { haltHeight, migrationHeight, unsafeSkipUpgrades: skipUpgradeHeights } = flags;
    const heights = { haltHeight, migrationHeight, skipUpgradeHeights };
    const home = new Home(flags.home, { ...explorerSettings(flags), ...heights });
    const log = createLog(home.settings.logLevel, { source: 'node' });
    saveForCometbft(home, log);
    const time = mendGenesisTime(home);
    if (time !== undefined) log.warn('moved genesis_time past the exported block', { to: time });
    await runNodes([() => startValidatorNode(home, flags.cometbft, serveExplorer)], (nodes) =>
      flags.json ? printJson({ ok: true, ...nodes[0]?.addresses }) : printChain(home, nodes),
    );
  },

  async testnet(flags: Flags & { validators: number; firstPort: number; start: boolean }): Promise<void> {
    const { addressPrefix, denom, blockGas, gasPriceFloor } = flags;
    const options = {
      chainId: flags.chainId ?? 'portcullis-test-1',
      addressPrefix,
      denom,
      blockGas,
      gasPriceFloor,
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
};
