// What became of a packet, from this chain's state, its events, and the proofs that relayers brought.
import { ack } from '../../sdk/ack.ts';
import { EMPTY_BYTES, fromBase64 } from '../codec/bytes.ts';
import { queries } from '../codec/queries.ts';
import { isChannelId } from '../ibc/identifiers.ts';
import { relayingOf, type Relaying } from '../node/remote/relaying.ts';
import type { PacketName, PacketStatus } from './answers.ts';
import type { Chain } from './chain.ts';
import { eventsOf } from './history.ts';
import { findSighting, sightingIn, type Sighting } from './packet-events.ts';

export interface Fate {
  readonly status: PacketStatus;
  /** The event of its ack or its timeout. */
  readonly end?: Sighting | undefined;
  readonly acknowledgement?: Uint8Array | undefined;
  /** The code with which a module of this chain refused it. */
  readonly refusal?: string | undefined;
}

export const causeOf = ({ transaction, event }: Sighting): Relaying | undefined =>
  relayingOf(fromBase64(transaction.tx), event);

/** An ack in a format of its own says nothing that we can read, so it counts as acknowledged. */
const statusOf = (acknowledgement: Uint8Array): PacketStatus =>
  ack.parse(acknowledgement)?.success === false ? 'refused' : 'acknowledged';

async function isInFlight(chain: Chain, { port, channel, sequence }: PacketName): Promise<boolean> {
  const packetAckSequences = [BigInt(sequence)];
  const { sequences } = await (isChannelId(channel)
    ? chain.query(queries.channel.UnreceivedAcks, { portId: port, channelId: channel, packetAckSequences })
    : chain.query(queries.channelV2.UnreceivedAcks, { clientId: channel, packetAckSequences }));
  return sequences.length > 0;
}

async function fateOfSent(chain: Chain, packet: PacketName): Promise<Fate> {
  if (await isInFlight(chain, packet)) return { status: 'in flight' };
  const acknowledged = await findSighting(chain, 'acknowledge_packet', packet);
  if (acknowledged !== undefined) {
    const acknowledgement = causeOf(acknowledged)?.acknowledgement;
    return {
      status: acknowledgement ? statusOf(acknowledgement) : 'settled',
      end: acknowledged,
      acknowledgement,
    };
  }
  const end = await findSighting(chain, 'timeout_packet', packet);
  return { status: end === undefined ? 'settled' : 'timed out', end };
}

async function fateOfReceived(chain: Chain, packet: PacketName, { transaction }: Sighting): Promise<Fate> {
  const end =
    sightingIn(transaction, 'write_acknowledgement', packet) ??
    (await findSighting(chain, 'write_acknowledgement', packet));
  if (end === undefined) return { status: 'awaiting ack' };
  const { acknowledgement = EMPTY_BYTES } = end;
  const refusal = eventsOf(transaction, 'packet_refused').find(
    ({ channel_id, sequence }) => channel_id === packet.channel && sequence === packet.sequence,
  )?.code;
  return {
    status: refusal === undefined ? statusOf(acknowledgement) : 'refused',
    end,
    acknowledgement,
    refusal,
  };
}

/** `start` is the event of its sending or its receipt. */
export function fateOf(chain: Chain, packet: PacketName, start: Sighting): Promise<Fate> {
  return packet.direction === 'sent' ? fateOfSent(chain, packet) : fateOfReceived(chain, packet, start);
}
