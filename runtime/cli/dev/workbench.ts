import { setTimeout as sleep } from 'node:timers/promises';
import { TRANSFER_PORT } from '../../chain/shipped/transfer/denoms.ts';
import type { OpenChannel } from '../../kits/testing/link.ts';
import type { Engine } from '../../node/engine/engine.ts';
import type { Home } from '../../node/home/home.ts';
import type { RunningNode } from '../../node/running.ts';
import { LiveChain } from './live-chain.ts';
import { Pair } from './pair.ts';
import type { Reporter } from './reporter.ts';
import { readSigners } from './signers.ts';
import { WatchedModule, type WatchOptions } from './watched-module.ts';
import { WatchedTypes } from './watched-types.ts';

const POLL_MILLISECONDS = 100;

export interface Workbench extends RunningNode {
  /** Those that were open when it had started. */
  readonly channels: readonly OpenChannel[];
}

/** Runs beside one or two dev nodes: connects two, and keeps the watched modules on each up to date. */
export async function startWorkbench(
  nodes: readonly { readonly home: Home; readonly engine: Engine }[],
  watch: readonly WatchOptions[],
  checksTypes: boolean,
  reporter: Reporter,
): Promise<Workbench> {
  const stopping = new AbortController();
  const { signal } = stopping;
  const chains = (await Promise.all(
    nodes.map(async ({ home, engine }) => LiveChain.open(engine, home, await readSigners(home), signal)),
  )) as [LiveChain, ...LiveChain[]];
  const pair = chains[1] && (await Pair.connect(chains[0], chains[1], reporter, signal));
  const modules = watch.map((options) => new WatchedModule(options, chains, reporter));
  const paths = watch.map(({ path }) => path);
  const types = checksTypes && paths.length > 0 ? new WatchedTypes(paths, reporter) : undefined;

  const update = async (): Promise<void> => {
    for (const module of modules) if (await module.update()) pair?.want(await module.ports());
  };
  // The relayer signs with one account, so its two jobs take turns.
  const relay = async (): Promise<void> => {
    await pair?.openChannels();
    await pair?.relay();
  };
  const repeat = async (work: () => Promise<void>): Promise<void> => {
    while (await sleep(POLL_MILLISECONDS, true, { signal }).catch(() => false))
      await work().catch((error: unknown) => reporter.failure(error, ''));
  };

  pair?.want([TRANSFER_PORT]);
  await update();
  await pair?.openChannels();
  const loops = [update, relay, async () => types?.update()].map(repeat);
  return {
    addresses: {},
    channels: [...(pair?.channels.values() ?? [])],
    failed: new Promise(() => {}),
    async stop() {
      reporter.close();
      stopping.abort();
      await types?.close();
      await Promise.all(loops);
    },
  };
}
