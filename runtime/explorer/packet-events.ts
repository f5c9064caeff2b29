// Finds a packet in the events of transactions. Modules cannot emit these types, so what they say is the chain's word.
import type { Event } from '../codec/schemas/abci.ts';
import { isChannelId } from '../ibc/identifiers.ts';
import { readPacket, type PacketEvent, type PacketEventType } from '../node/remote/packets.ts';
import type { FoundTransaction } from '../node/rpc/client.ts';
import type { End, Link, PacketName } from './answers.ts';
import type { Chain } from './chain.ts';

const DIRECTIONS = {
  send_packet: 'sent',
  acknowledge_packet: 'sent',
  timeout_packet: 'sent',
  recv_packet: 'received',
  write_acknowledgement: 'received',
} as const;

export const FIRST_EVENTS = { sent: 'send_packet', received: 'recv_packet' } as const;

const OUR_SIDE = { sent: 'src', received: 'dst' } as const;

const OUR_CLIENT = { sent: 'source', received: 'dest' } as const;

export interface Sighting extends PacketEvent {
  readonly transaction: FoundTransaction;
  readonly event: Event;
}

export const sightingsOf = (transaction: FoundTransaction, type: PacketEventType): Sighting[] =>
  (transaction.tx_result.events ?? []).flatMap((event) => {
    const found = event.type === type ? readPacket(event) : undefined;
    return found ? [{ ...found, transaction, event }] : [];
  });

/** This chain's end, and then its counterparty. */
export function endsOf({ type, packet }: PacketEvent): [End, End] {
  const source = { port: packet.sourcePort, channel: packet.sourceChannel };
  const destination = { port: packet.destinationPort, channel: packet.destinationChannel };
  return DIRECTIONS[type] === 'sent' ? [source, destination] : [destination, source];
}

export function nameOf(found: PacketEvent): PacketName {
  return { direction: DIRECTIONS[found.type], ...endsOf(found)[0], sequence: String(found.packet.sequence) };
}

export function packetLink(event: Event): Link | undefined {
  const found = readPacket(event);
  return found && { page: 'packet', ...nameOf(found) };
}

/** A channel's or a client's identifier is unique on its chain, so the port need not be asked for. */
export function onChannel(type: PacketEventType, channel: string): string {
  const direction = DIRECTIONS[type];
  const key = isChannelId(channel) ? `${OUR_SIDE[direction]}_channel` : `${OUR_CLIENT[direction]}_client`;
  return `${type}.packet_${key}='${channel}'`;
}

export function sightingIn(
  transaction: FoundTransaction,
  type: PacketEventType,
  packet: PacketName,
): Sighting | undefined {
  return sightingsOf(transaction, type).find((found) => {
    const { port, channel, sequence } = nameOf(found);
    return port === packet.port && channel === packet.channel && sequence === packet.sequence;
  });
}

/** Each of these events comes once for a packet: a message that is relayed twice emits nothing the second time. */
export async function findSighting(
  chain: Chain,
  type: PacketEventType,
  packet: PacketName,
): Promise<Sighting | undefined> {
  const conditions = [`${type}.packet_sequence='${packet.sequence}'`, onChannel(type, packet.channel)];
  const [transaction] = (await chain.search(conditions, 'asc', 1, 1)).found;
  return transaction && sightingIn(transaction, type, packet);
}
