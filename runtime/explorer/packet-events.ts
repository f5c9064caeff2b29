// Finds a packet in the events of transactions. Modules cannot emit these types, so what they say is the chain's word.
import { fromHex, toHex } from '../codec/bytes.ts';
import type { Event } from '../codec/schemas/abci.ts';
import { Acknowledgement, Packet } from '../codec/schemas/ibc-channel-v2.ts';
import { isChannelId } from '../ibc/identifiers.ts';
import { describePacket } from '../ibc/v2/packet.ts';
import type { FoundTransaction } from '../node/rpc/client.ts';
import type { Direction, End, Link, PacketName } from './answers.ts';
import type { Chain } from './chain.ts';
import { attributesOf, type Attributes } from './history.ts';

const DIRECTIONS = {
  send_packet: 'sent',
  acknowledge_packet: 'sent',
  timeout_packet: 'sent',
  recv_packet: 'received',
  write_acknowledgement: 'received',
} as const;
type PacketEvent = keyof typeof DIRECTIONS;

export const FIRST_EVENTS = { sent: 'send_packet', received: 'recv_packet' } as const;

const OUR_SIDE = { sent: 'src', received: 'dst' } as const;
const THEIR_SIDE = { sent: 'dst', received: 'src' } as const;
const OUR_CLIENT = { sent: 'source', received: 'dest' } as const;

export interface Sighting {
  readonly transaction: FoundTransaction;
  readonly event: Event;
  readonly attributes: Attributes;
}

/** Adds to an event of IBC v2 what a classic one would say, with the clients for the channels. */
function asClassic(attributes: Attributes): Attributes {
  const { encoded_packet_hex: encoded, encoded_acknowledgement_hex: answer = '' } = attributes;
  if (encoded === undefined) return attributes;
  const packet = describePacket(Packet.decode(fromHex(encoded)));
  const [ack] = Acknowledgement.decode(fromHex(answer)).appAcknowledgements;
  return {
    ...attributes,
    packet_src_port: packet.sourcePort,
    packet_src_channel: packet.sourceChannel,
    packet_dst_port: packet.destinationPort,
    packet_dst_channel: packet.destinationChannel,
    packet_timeout_timestamp: String(packet.timeoutTimestamp),
    packet_data_hex: toHex(packet.data),
    packet_ack_hex: ack && toHex(ack),
    packet_version: packet.version,
    packet_encoding: packet.encoding,
  };
}

export const sightingsOf = (transaction: FoundTransaction, type: PacketEvent): Sighting[] =>
  (transaction.tx_result.events ?? [])
    .filter((event) => event.type === type)
    .map((event) => ({ transaction, event, attributes: asClassic(attributesOf(event)) }));

function endAt(side: 'src' | 'dst', attributes: Attributes): End {
  return {
    port: attributes[`packet_${side}_port`] ?? '',
    channel: attributes[`packet_${side}_channel`] ?? '',
  };
}

export function nameIn(direction: Direction, attributes: Attributes): PacketName {
  return { direction, ...endAt(OUR_SIDE[direction], attributes), sequence: attributes.packet_sequence ?? '' };
}

export const counterpartyIn = (direction: Direction, attributes: Attributes): End =>
  endAt(THEIR_SIDE[direction], attributes);

export function packetLink(type: string, attributes: Attributes): Link | undefined {
  if (!Object.hasOwn(DIRECTIONS, type)) return undefined;
  return { page: 'packet', ...nameIn(DIRECTIONS[type as PacketEvent], asClassic(attributes)) };
}

/** A channel's or a client's identifier is unique on its chain, so the port need not be asked for. */
export function onChannel(type: PacketEvent, channel: string): string {
  const direction = DIRECTIONS[type];
  const key = isChannelId(channel) ? `${OUR_SIDE[direction]}_channel` : `${OUR_CLIENT[direction]}_client`;
  return `${type}.packet_${key}='${channel}'`;
}

export function sightingIn(
  transaction: FoundTransaction,
  type: PacketEvent,
  packet: PacketName,
): Sighting | undefined {
  return sightingsOf(transaction, type).find(({ attributes }) => {
    const { port, channel, sequence } = nameIn(DIRECTIONS[type], attributes);
    return port === packet.port && channel === packet.channel && sequence === packet.sequence;
  });
}

/** Each of these events comes once for a packet: a message that is relayed twice emits nothing the second time. */
export async function findSighting(
  chain: Chain,
  type: PacketEvent,
  packet: PacketName,
): Promise<Sighting | undefined> {
  const conditions = [`${type}.packet_sequence='${packet.sequence}'`, onChannel(type, packet.channel)];
  const [transaction] = (await chain.search(conditions, 'asc', 1, 1)).found;
  return transaction && sightingIn(transaction, type, packet);
}
