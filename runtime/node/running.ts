// What both kinds of node share: the metrics server, and stopping their parts in order.
import { createServer } from 'node:http';
import type { ApplicationProcess } from './application/process.ts';
import type { Settings } from './home/settings.ts';
import type { Metrics } from './metrics.ts';
import { listen, type Listener } from './network.ts';
import type { RpcTransport } from './rpc/client.ts';

/** What a server that only reads can ask of its node. */
export interface Sources {
  application(): Pick<ApplicationProcess, 'query'>;
  readonly transport: RpcTransport;
}

/** The explorer is built on the node, so whoever starts a node hands it in. */
export type ServeExplorer = (sources: Sources, settings: Settings) => Promise<Listener>;

export interface RunningNode {
  /** URLs, by what each serves. */
  readonly addresses: Readonly<Record<string, string>>;
  /** Settles with the reason if the node cannot go on. It must still be stopped. */
  readonly failed: Promise<string>;
  stop(): Promise<void>;
}

export function serveMetrics(metrics: Metrics, { host, metricsPort }: Settings): Promise<Listener> {
  const server = createServer((_request, response) => void metrics.serve(response));
  return listen(server, 'metrics', { host, port: metricsPort });
}

/** Runs `start`, which says how to undo each step. They are undone last first, at `stop` or if a later step fails. */
export async function startInSteps<Node extends Omit<RunningNode, 'stop'>>(
  start: (onStop: (undo: () => unknown) => void) => Promise<Node>,
): Promise<Node & RunningNode> {
  const steps: (() => unknown)[] = [];
  const stop = async (): Promise<void> => {
    for (const undo of steps.splice(0).reverse()) await undo();
  };
  try {
    return { ...(await start((undo) => void steps.push(undo))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
