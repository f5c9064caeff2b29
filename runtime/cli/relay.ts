import { setTimeout as sleep } from 'node:timers/promises';
import { GasPrices } from '../chain/transactions/gas-prices.ts';
import { fail, quote } from '../codec/errors.ts';
import { OPEN, ORDERED, UNORDERED } from '../ibc/channel/ends.ts';
import { checkPortId } from '../ibc/identifiers.ts';
import { Setbacks, type Observer } from '../kits/relayer/jobs.ts';
import { Opener, type WantedChannel } from '../kits/relayer/opener.ts';
import { channelsOf, type Path } from '../kits/relayer/paths.ts';
import { Relayer } from '../kits/relayer/relayer.ts';
import { RemoteChain, type RemoteOptions } from '../kits/relayer/remote-chain.ts';
import { Unavailable } from '../node/limits.ts';
import { createLog } from '../node/log.ts';
import { asUsage, EXIT_FAILURE, print, printJson, UsageError } from './output.ts';
import type { KeyFlags } from './wallet/options.ts';
import { unlock } from './wallet/session.ts';

type Side = 'A' | 'B';

const RECONNECT_MILLISECONDS = 1000;

export type RelayFlags = KeyFlags & {
  readonly open?: string[];
  readonly channelVersion?: string;
  readonly order?: 'ordered' | 'unordered';
  readonly connect?: boolean;
  readonly v2?: boolean;
  readonly client?: string;
  readonly only?: string[];
  readonly once?: boolean;
  readonly batch?: number;
  readonly poll: number;
  readonly from?: string;
} & { readonly [Name in `${'from' | 'gasPrice' | 'chainId' | 'store'}${Side}`]?: string } & {
  readonly [Name in `${'maxGas' | 'unbonding'}${Side}`]?: bigint;
};

function readChannels({ open = [], channelVersion: version, order, only }: RelayFlags): WantedChannel[] {
  if (open.length === 0 && (version ?? order) !== undefined)
    throw new UsageError('--channel-version and --order go with --open');
  return open.map((text) => {
    const [portA = '', portB = portA, ...rest] = text.split(':');
    if (rest.length > 0) throw new UsageError(`--open takes one port or two, not ${quote(text)}`);
    asUsage(() => [portA, portB].forEach(checkPortId), '--open: ');
    if (only?.includes(portA) === false) throw new UsageError(`--open ${portA} needs --only ${portA} too`);
    return { portA, portB, version, ordering: order && (order === 'ordered' ? ORDERED : UNORDERED) };
  });
}

async function readSides(urls: Record<Side, string>, flags: RelayFlags): Promise<RemoteOptions[]> {
  const sides = (['A', 'B'] as const).map((side) => {
    const [gasPrice, maxGas, unbondingSeconds] = [
      flags[`gasPrice${side}`],
      flags[`maxGas${side}`],
      flags[`unbonding${side}`],
    ];
    asUsage(() => new GasPrices(gasPrice ?? ''));
    if (maxGas === 0n || unbondingSeconds === 0n)
      throw new UsageError('the most gas and the unbonding period cannot be 0');
    const [chainId, store, from] = [
      flags[`chainId${side}`],
      flags[`store${side}`],
      flags[`from${side}`] ?? flags.from,
    ];
    return {
      url: urls[side],
      gasPrice,
      maxGas,
      unbondingSeconds,
      chainId,
      store,
      from,
      pollMilliseconds: flags.poll,
    };
  });
  // One key is unlocked once, so its password is asked for once.
  const keys = new Map<string | undefined, Uint8Array>();
  for (const { from } of sides) if (!keys.has(from)) keys.set(from, await unlock({ ...flags, from }));
  return sides.map((side) => ({ ...side, privateKey: keys.get(side.from) as Uint8Array }));
}

function describePath(path: Path): {
  version: number;
  clientIdA: string;
  clientIdB: string;
  connectionIdA: string;
  connectionIdB: string;
  channels: { portA: string; portB: string; idA: string; idB: string; version: string }[];
} {
  const [a, b] = path.ends;
  const channels = channelsOf(path)
    .filter((ends) => ends.every(({ state }) => state === OPEN))
    .map(([near, far]) => ({
      portA: near.portId,
      portB: far.portId,
      idA: near.channelId,
      idB: far.channelId,
      version: far.version,
    }));
  return {
    version: path.version,
    clientIdA: a.clientId,
    clientIdB: b.clientId,
    connectionIdA: a.connectionId,
    connectionIdB: b.connectionId,
    channels,
  };
}

function announce(relayer: Relayer, flags: RelayFlags, failures = 0): void {
  const [a, b] = relayer.inventories.map(({ chain }) => ({
    chainId: chain.chainId,
    address: chain.accounts[0]?.address,
  }));
  const paths = relayer.paths.map(describePath);
  const error = {
    code: 'NOT_RELAYED',
    message: `${failures} of the relayer's tasks failed, as its log says`,
  };
  if (flags.json) return printJson({ ok: failures === 0, a, b, paths, ...(failures > 0 && { error }) });
  print(
    `${flags.once ? 'Relayed' : 'Relaying'} between ${a?.chainId} (as ${a?.address}) and ${b?.chainId} (as ${b?.address}).`,
  );
  for (const { version, clientIdA, clientIdB, connectionIdA, connectionIdB, channels } of paths) {
    print(
      `  ${clientIdA} ↔ ${clientIdB}: ${version === 2 ? 'IBC v2' : `${connectionIdA} ↔ ${connectionIdB}`}`,
    );
    for (const { portA, idA, portB, idB, version } of channels)
      print(`    ${portA}/${idA} ↔ ${portB}/${idB} ${quote(version)}`);
  }
  if (paths.length === 0)
    print('  They have no path yet. --open <port> makes a channel, and --v2 a pair of clients.');
  if (failures > 0) print(`${error.message}.`);
  if (!flags.once) print('Press Ctrl-C to stop.');
}

function logging(): Observer {
  const log = createLog('info', { source: 'relay' });
  return {
    did: (action, fields) => log.info(action, fields),
    failed: (action, fields, error) =>
      log.warn(`could not ${action}`, {
        ...fields,
        code: (error as { code?: string }).code,
        reason: error.message,
      }),
  };
}

/** After a reboot the relayer may well be up before its nodes are. */
async function awaitChain(
  side: RemoteOptions,
  observer: Observer,
  stopping: AbortSignal,
): Promise<RemoteChain> {
  const setbacks = new Setbacks(observer, RECONNECT_MILLISECONDS);
  for (;;) {
    try {
      return await RemoteChain.connect(side, stopping);
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      setbacks.fail({ key: 'connect', action: 'reach a node yet', fields: {} }, error);
      await sleep(RECONNECT_MILLISECONDS, undefined, { signal: stopping });
    }
  }
}

async function relay(
  sides: readonly RemoteOptions[],
  channels: WantedChannel[],
  flags: RelayFlags,
  stopping: AbortSignal,
): Promise<void> {
  const observer = logging();
  const connecting = sides.map((side) =>
    flags.once ? RemoteChain.connect(side, stopping) : awaitChain(side, observer, stopping),
  );
  const [a, b] = (await Promise.all(connecting)) as [RemoteChain, RemoteChain];
  const { client: clientId, only, batch: batchSize, poll: pollMilliseconds } = flags;
  const relayer = new Relayer(a, b, {
    observer,
    stopping,
    pollMilliseconds,
    batchSize,
    clientId,
    only,
  });
  await relayer.look();
  const [ofA] = relayer.inventories;
  if (clientId !== undefined && !ofA.isUsable(clientId))
    throw (
      ofA.problemOf(clientId) ??
      fail('NOT_FOUND', `${a.chainId} has no client ${quote(clientId)} of ${b.chainId}`)
    );

  const opener = new Opener(relayer, { clientId });
  if (flags.connect) await opener.connection();
  for (const channel of channels) await opener.channel(channel);
  if (flags.v2) await opener.counterparties();

  const failures = flags.once ? await relayer.drain() : 0;
  announce(relayer, flags, failures);
  if (failures > 0) process.exitCode = EXIT_FAILURE;
  if (!flags.once) await relayer.run();
}

export async function runRelay(urlA: string, urlB: string, flags: RelayFlags): Promise<void> {
  const channels = readChannels(flags);
  const sides = await readSides({ A: urlA, B: urlB }, flags);
  const stopping = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopping.abort());
  try {
    await relay(sides, channels, flags, stopping.signal);
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
    // It was asked to finish, and has not.
    if (flags.once) process.exitCode = EXIT_FAILURE;
  } finally {
    stopping.abort();
  }
}
