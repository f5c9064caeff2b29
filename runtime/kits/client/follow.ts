import { throwIfRefused } from '../../chain/results.ts';
import { fail, quote } from '../../codec/errors.ts';
import { followSent, type Journey } from '../../node/remote/journey.ts';
import { RemoteNode } from '../../node/remote/remote-node.ts';
import { reaching } from './connection.ts';
import { sleep } from './waiting.ts';

export interface FollowOptions {
  /** The RPC addresses of other chains' nodes, in any order. No other address is ever called. */
  readonly peers?: readonly string[] | undefined;
  /** How long to go on looking while any packet is pending. The default is to look once. */
  readonly waitMilliseconds?: number | undefined;
  /** Refuses a first node of any other chain. */
  readonly chainId?: string | undefined;
}

const MAX_PEERS = 32;
const POLL_MILLISECONDS = 500;
/** CometBFT indexes a block a moment after it has run it, and until then an outcome is unknown. */
export const LOOKS_AT_UNKNOWN = 3;

/** Gives a function that takes one look at the journeys. */
export async function prepareFollowing(
  url: string,
  hash: string,
  { peers = [], chainId }: FollowOptions,
): Promise<() => Promise<Journey[]>> {
  if (!/^[\da-f]{64}$/i.test(hash))
    fail('INVALID_ARGUMENT', `${quote(String(hash))} is not a transaction's hash`);
  if (peers.length > MAX_PEERS) fail('LIMIT', `give at most ${MAX_PEERS} peers`);
  const [node, others] = await Promise.all([
    RemoteNode.connect(url),
    Promise.all(peers.map((peer) => RemoteNode.connect(peer))),
  ]);
  node.requireChain(chainId);
  const transaction =
    (await node.transaction(hash)) ??
    fail('NOT_FOUND', `the node of ${node.chainId} has no transaction ${hash}`);
  throwIfRefused(transaction);
  return () => followSent(node, transaction, others);
}

async function follow(url: string, hash: string, options: FollowOptions): Promise<Journey[]> {
  const look = await prepareFollowing(url, hash, options);
  const deadline = performance.now() + (options.waitMilliseconds ?? 0);
  for (let unknowns = 0; ; await sleep(POLL_MILLISECONDS)) {
    const journeys = await look();
    const has = (wanted: Journey['outcome']): boolean => journeys.some(({ outcome }) => outcome === wanted);
    const isOpen = has('pending') || (has('unknown') && ++unknowns < LOOKS_AT_UNKNOWN);
    if (!isOpen || performance.now() >= deadline) return journeys;
  }
}

/** The journey of each packet that a transaction sent. `url` is the RPC of any Cosmos SDK or Portcullis node. */
export async function followPackets(
  url: string,
  hash: string,
  options: FollowOptions = {},
): Promise<Journey[]> {
  return reaching(follow(url, hash, options));
}
