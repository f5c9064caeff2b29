// Finds a packet in the events of transactions. Modules cannot emit these types, so what they say is the chain's word.
import type { FoundTransaction } from '../node/rpc/client.ts';
import type { Direction, End, Link, PacketName } from './answers.ts';
import type { Chain } from './chain.ts';
import { eventsOf, type Attributes } from './history.ts';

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

export interface Sighting {
  readonly transaction: FoundTransaction;
  readonly attributes: Attributes;
}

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
  return { page: 'packet', ...nameIn(DIRECTIONS[type as PacketEvent], attributes) };
}

/** A channel's identifier is unique on its chain, so the port need not be asked for. */
export function onChannel(type: PacketEvent, channel: string): string {
  return `${type}.packet_${OUR_SIDE[DIRECTIONS[type]]}_channel='${channel}'`;
}

export function sightingIn(
  transaction: FoundTransaction,
  type: PacketEvent,
  packet: PacketName,
): Sighting | undefined {
  const attributes = eventsOf(transaction, type).find((candidate) => {
    const { port, channel, sequence } = nameIn(DIRECTIONS[type], candidate);
    return port === packet.port && channel === packet.channel && sequence === packet.sequence;
  });
  return attributes && { transaction, attributes };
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
