// Which packets need a step, from the two chains' state alone, so that a restart loses nothing.
import { sha256 } from '../../codec/hash.ts';
import { queries } from '../../codec/queries.ts';
import type { ChannelName } from '../../ibc/keys.ts';
import { commitmentOf } from '../../ibc/packet/packet.ts';
import { acknowledgementCommitment, packetCommitment } from '../../ibc/v2/commitment.ts';
import { toV2, type AnyPacket } from '../../node/remote/packets.ts';
import { allPages } from '../pages.ts';
import type { RunningChain } from './chain.ts';

const SEQUENCES_AT_ONCE = 500;

/** One end of a channel or, with no port, a client of IBC v2. */
export interface Terminal extends ChannelName {
  readonly chain: RunningChain;
}

export interface Outstanding {
  readonly sequence: bigint;
  readonly commitment: Uint8Array;
  /** Undefined for a packet that has not been received. */
  readonly ackCommitment: Uint8Array | undefined;
}

type Listed = readonly { readonly sequence: bigint; readonly data: Uint8Array }[];

export const commitmentFor = (packet: AnyPacket): Uint8Array =>
  packet.payload ? packetCommitment(toV2(packet)) : commitmentOf(packet);

export const ackCommitmentFor = (packet: AnyPacket, ack: Uint8Array): Uint8Array =>
  packet.payload ? acknowledgementCommitment({ appAcknowledgements: [ack] }) : sha256(ack);

/** The two versions' queries differ only in how they name things, so each request has the fields of both. */
function serviceOf({ portId, channelId }: Terminal): [service: typeof queries.channel, name: object] {
  return portId === ''
    ? [queries.channelV2 as never, { clientId: channelId }]
    : [queries.channel, { portId, channelId }];
}

async function commitments(source: Terminal): Promise<Listed> {
  const [service, name] = serviceOf(source);
  const pages = await allPages((key) =>
    source.chain.queryService(service.PacketCommitments, {
      ...name,
      pagination: { key, limit: BigInt(SEQUENCES_AT_ONCE) },
    }),
  );
  return pages.flatMap((page) => page.commitments);
}

async function unreceived(destination: Terminal, sequences: readonly bigint[]): Promise<Set<bigint>> {
  const [service, name] = serviceOf(destination);
  const request = { ...name, sequences, packetCommitmentSequences: sequences };
  const answer = await destination.chain.queryService(service.UnreceivedPackets, request);
  return new Set(answer.sequences);
}

async function acknowledgements(destination: Terminal, sequences: readonly bigint[]): Promise<Listed> {
  // An empty list would ask for all that there ever were.
  if (sequences.length === 0) return [];
  const [service, name] = serviceOf(destination);
  const answer = await destination.chain.queryService(service.PacketAcknowledgements, {
    ...name,
    packetCommitmentSequences: sequences,
  });
  return answer.acknowledgements;
}

/** Oldest first. A packet that is received and still awaits its ack is left out. */
export async function readBacklog(source: Terminal, destination: Terminal): Promise<Outstanding[]> {
  const sent = (await commitments(source)).toSorted((a, b) => Number(a.sequence - b.sequence));
  const backlog: Outstanding[] = [];
  for (let first = 0; first < sent.length; first += SEQUENCES_AT_ONCE) {
    const part = sent.slice(first, first + SEQUENCES_AT_ONCE);
    const sequences = part.map(({ sequence }) => sequence);
    const missing = await unreceived(destination, sequences);
    const written = await acknowledgements(
      destination,
      sequences.filter((sequence) => !missing.has(sequence)),
    );
    const acks = new Map(written.map(({ sequence, data }) => [sequence, data]));
    for (const { sequence, data: commitment } of part) {
      if (missing.has(sequence) || acks.has(sequence))
        backlog.push({ sequence, commitment, ackCommitment: acks.get(sequence) });
    }
  }
  return backlog;
}
