// What both kinds of node share: what their servers can ask, and stopping their parts in order.
import type { Input } from '../codec/protobuf.ts';
import type { RequestQuery, ResponseQuery } from '../codec/schemas/abci.ts';
import type { Settings } from './home/settings.ts';
import type { Listener } from './network.ts';
import type { Client, RateLimits } from './rate-limits.ts';
import type { RpcTransport } from './rpc/client.ts';

/** What a server that only reads can ask of its node. */
export interface Sources {
  application(): { query(request: Input<RequestQuery>): Promise<ResponseQuery> };
  readonly transport: RpcTransport;
}

/** The same, charged to one client. */
export function sourcesFor(client: Client, { application, transport }: Sources): Sources {
  return {
    application: () => ({
      query: async (request) => (client.count(), client.spend(() => application().query(request))),
    }),
    transport: async (request) => (client.count(), transport(request)),
  };
}

export interface ExplorerSources extends Sources {
  /** The URLs of the node's other servers, for the explorer to tell a wallet. */
  readonly addresses?: { readonly rpc?: string | undefined; readonly rest?: string | undefined };
}

/** The explorer is built on the node, so whoever starts a node hands it in. */
export type ServeExplorer = (
  sources: ExplorerSources,
  settings: Settings,
  limits: RateLimits,
) => Promise<Listener>;

export interface RunningNode {
  /** URLs, by what each serves. */
  readonly addresses: Readonly<Record<string, string>>;
  /** Settles with the reason if the node cannot go on. It must still be stopped. */
  readonly failed: Promise<string>;
  stop(): Promise<void>;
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
