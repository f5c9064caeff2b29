// What can be said of a home's node, running or not. It takes no lock, since cosmovisor asks while a node starts.
import { existsSync } from 'node:fs';
import * as z from 'zod';
import { toHex } from '../codec/bytes.ts';
import { checkShape, parseJson } from '../codec/json.ts';
import { RELEASE } from '../codec/release.ts';
import { readTextFile } from '../codec/text-file.ts';
import { writeDurably } from '../store/disk/directories.ts';
import { peekVersion } from '../store/disk/peek.ts';
import type { HealthReport } from './health.ts';
import type { Home } from './home/home.ts';
import { addressOfSeed } from './home/keys.ts';
import { reasonOf, type Log } from './log.ts';
import { joinAddress } from './network.ts';
import { callRpc, httpTransport } from './rpc/client.ts';
import { readUpgradeInfo } from './upgrade-info.ts';

const ANSWER_MILLISECONDS = 3000;
const MAX_FILE_BYTES = 64 * 1024;

/** `data/last-run.json`. A node's ports can come from flags, or be chosen by the system. */
const LastRun = z.object({ format: z.literal(1), rpc: z.url(), metrics: z.url(), confinement: z.unknown() });
type LastRun = z.output<typeof LastRun>;

/** What the engine's RPC gives for `status`. */
interface EngineStatus {
  node_info: { id: string };
  sync_info: { latest_block_height: string };
}

export function nodeIdOf(home: Home): string {
  return toHex(addressOfSeed(home.readSeed('nodeKey')));
}

/** A node that cannot, as on a full disk, runs all the same. */
export function recordRun(home: Home, run: Omit<LastRun, 'format'>, log: Log): void {
  try {
    writeDurably(home.paths.lastRun, JSON.stringify({ format: 1, ...run }));
  } catch (error) {
    log.warn('cannot record this run for "portcullis status"', { reason: reasonOf(error) });
  }
}

function readLastRun({ paths: { lastRun: path }, settings }: Home): Omit<LastRun, 'format'> {
  if (existsSync(path)) return checkShape(LastRun, parseJson(readTextFile(path, MAX_FILE_BYTES), path), path);
  const urlOf = (port: number): string => `http://${joinAddress(settings.host, port)}`;
  return { rpc: urlOf(settings.rpcPort), metrics: urlOf(settings.metricsPort), confinement: null };
}

export function askStatus(url: string): Promise<EngineStatus> {
  return callRpc(httpTransport(url, ANSWER_MILLISECONDS), 'status', {});
}

/** Undefined if nothing answers, or another home's node has taken the port. */
async function ownAnswer<Answer>(
  id: string,
  asked: Promise<Answer>,
  idOf: (answer: Answer) => string,
): Promise<Answer | undefined> {
  return asked.then((answer) => (idOf(answer) === id ? answer : undefined)).catch(() => undefined);
}

/** The engine's own `status` if it answers, and otherwise the height alone, with this node's part under `portcullis`. */
export async function readStatus(home: Home): Promise<object> {
  const [id, run] = [nodeIdOf(home), readLastRun(home)];
  const askHealth = async (): Promise<HealthReport> => {
    const response = await fetch(`${run.metrics}/health`, {
      signal: AbortSignal.timeout(ANSWER_MILLISECONDS),
    });
    return (await response.json()) as HealthReport;
  };
  const [engine, health] = await Promise.all([
    ownAnswer(id, askStatus(run.rpc), (status) => status.node_info.id),
    ownAnswer(id, askHealth(), (report) => report.nodeId),
  ]);
  const applied = await peekVersion(home.paths.application);
  const upgrade = readUpgradeInfo(home.paths.upgradeInfo);
  const awaited = upgrade?.height === applied + 1 ? upgrade : undefined;
  return {
    node_info: { id },
    // CometBFT has stored the block that the application would not run, and cosmovisor waits to see its height.
    sync_info: { latest_block_height: String(awaited?.height ?? applied) },
    ...engine,
    portcullis: {
      release: RELEASE,
      running: engine !== undefined || health !== undefined,
      appliedHeight: String(applied),
      awaitedUpgrade: awaited ?? null,
      health: health ?? null,
      confinement: run.confinement,
    },
  };
}
