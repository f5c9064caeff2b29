// A packet's way over other chains, as far as the nodes that the operator named can tell it.
import { ChainError, fail } from '../../codec/errors.ts';
import { followPacket } from '../../node/remote/journey.ts';
import { findPacket } from '../../node/remote/packets.ts';
import { RemoteNode } from '../../node/remote/remote-node.ts';
import { Unavailable } from '../../node/limits.ts';
import type { Direction, Hops } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { FIRST_EVENTS } from '../packet-events.ts';
import type { Request } from '../request.ts';

const clip = (text: string): string => text.slice(0, EXPLORER_LIMITS.fieldCharacters);

export async function hops(chain: Chain, request: Request): Promise<Hops> {
  const direction = request.required('direction', 'direction') as Direction;
  const [id, sequence] = [
    request.required('channel', 'identifier'),
    request.required('sequence', 'sequence'),
  ];
  const own = await chain.asRemote();
  const start =
    (await findPacket(own, FIRST_EVENTS[direction], id, BigInt(sequence))) ??
    fail('NOT_FOUND', `this node has no record that packet ${sequence} was ${direction} on ${id}`);
  const stopping = AbortSignal.timeout(EXPLORER_LIMITS.peerMilliseconds);
  const tries = await Promise.allSettled(chain.peers.map((url) => RemoteNode.connect(url, stopping)));
  const peers = tries.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
  let silentPeers = tries.length - peers.length;
  // What went wrong would tell a visitor a peer's address.
  const journey = await followPacket(own, start, peers).catch((error: unknown) => {
    const mayBePeers = error instanceof Unavailable || error instanceof ChainError || stopping.aborted;
    if (peers.length === 0 || !mayBePeers) throw error;
    silentPeers = tries.length;
    return followPacket(own, start, []);
  });
  const { failure, unseen } = journey;
  return {
    hops: journey.hops.map((hop) => ({
      ...hop,
      sequence: String(hop.sequence),
      cause: hop.cause && clip(hop.cause),
    })),
    failure: failure && { ...failure, cause: clip(failure.cause) },
    unseen,
    silentPeers,
  };
}
