// Packets of either version in one form, and how they are found in a chain's events.
import { fromHex, toUtf8 } from '../../codec/bytes.ts';
import { fail, unlessRefused } from '../../codec/errors.ts';
import type * as v2 from '../../codec/schemas/ibc-channel-v2.ts';
import type { Packet } from '../../codec/schemas/ibc-channel.ts';
import { SECOND } from '../../codec/time.ts';
import { parseHeight, ZERO_HEIGHT } from '../../ibc/height.ts';
import { isChannelId } from '../../ibc/identifiers.ts';
import { packetKey } from '../../ibc/keys.ts';
import { destinationOf, sourceOf } from '../../ibc/packet/packet.ts';
import { readPacketEvent } from '../../ibc/v2/events.ts';
import { packetKey as v2Key, type PacketKind } from '../../ibc/v2/keys.ts';
import type { ChainEvent } from '../../store/context.ts';
import type { Key } from '../../store/types.ts';
import { attributeOf, type History, type Occasion } from './history.ts';

/** In a packet of IBC v2 the channels are clients, the data is the payload's value, and the timeout is in nanoseconds. */
export interface AnyPacket extends Packet {
  /** Only a packet of IBC v2 has it. */
  readonly payload?: { readonly version: string; readonly encoding: string };
}

/** Which end of its packet the chain is that emits an event. */
const SIDES = {
  send_packet: 'source',
  acknowledge_packet: 'source',
  timeout_packet: 'source',
  recv_packet: 'destination',
  write_acknowledgement: 'destination',
} as const;
export type PacketEventType = keyof typeof SIDES;

const ID_ATTRIBUTES = {
  classic: { source: 'packet_src_channel', destination: 'packet_dst_channel' },
  v2: { source: 'packet_source_client', destination: 'packet_dest_client' },
} as const;

export interface PacketEvent {
  readonly type: PacketEventType;
  /** The channel or client of the chain that emitted it. */
  readonly id: string;
  /** A classic packet's data is not in the event of its ack or its timeout. */
  readonly packet: AnyPacket;
  readonly acknowledgement: Uint8Array | undefined;
}

export interface Sighting extends PacketEvent {
  readonly event: ChainEvent;
  readonly occasion: Occasion;
}

/** A commitment is on the packet's source, and the others are on its destination. */
export function keyOf(kind: PacketKind, packet: AnyPacket): Key {
  const name = kind === 'commitments' ? sourceOf(packet) : destinationOf(packet);
  return packet.payload
    ? v2Key(kind, name.channelId, packet.sequence)
    : packetKey(kind, name, packet.sequence);
}

export function toV2(packet: AnyPacket): v2.Packet {
  const { sequence, sourcePort, destinationPort, data: value } = packet;
  const { version = '', encoding = '' } = packet.payload ?? {};
  return {
    sequence,
    sourceClient: packet.sourceChannel,
    destinationClient: packet.destinationChannel,
    timeoutTimestamp: packet.timeoutTimestamp / SECOND,
    payloads: [{ sourcePort, destinationPort, version, encoding, value }],
  };
}

function fromV2({
  sequence,
  sourceClient,
  destinationClient,
  timeoutTimestamp,
  payloads,
}: v2.Packet): AnyPacket {
  const { sourcePort, destinationPort, version, encoding, value } =
    payloads[0] ?? fail('INVALID_ENCODING', 'a packet has no payload');
  return {
    sequence,
    sourcePort,
    sourceChannel: sourceClient,
    destinationPort,
    destinationChannel: destinationClient,
    data: new Uint8Array(value),
    timeoutHeight: { ...ZERO_HEIGHT },
    timeoutTimestamp: timeoutTimestamp * SECOND,
    payload: { version, encoding },
  };
}

function readClassic(event: ChainEvent): Omit<PacketEvent, 'type' | 'id'> {
  const text = (name: string): string => attributeOf(event, `packet_${name}`) ?? '';
  const number = (name: string): bigint =>
    /^\d{1,20}$/.test(text(name))
      ? BigInt(text(name))
      : fail('INVALID_ENCODING', `packet_${name} is no number`);
  // The first releases of ibc-go have only the text, and the latest only the hexadecimal.
  const bytes = (name: string): Uint8Array =>
    new Uint8Array(text(`${name}_hex`) === '' ? toUtf8(text(name)) : fromHex(text(`${name}_hex`)));
  const packet = {
    sequence: number('sequence'),
    sourcePort: text('src_port'),
    sourceChannel: text('src_channel'),
    destinationPort: text('dst_port'),
    destinationChannel: text('dst_channel'),
    data: bytes('data'),
    timeoutHeight: parseHeight(text('timeout_height')),
    timeoutTimestamp: number('timeout_timestamp'),
  };
  return { packet, acknowledgement: event.type === 'write_acknowledgement' ? bytes('ack') : undefined };
}

/** Undefined for any other event, and for one that only has the name of a packet's. */
export function readPacket(event: ChainEvent): PacketEvent | undefined {
  if (!Object.hasOwn(SIDES, event.type)) return undefined;
  const type = event.type as PacketEventType;
  return unlessRefused(() => {
    const found = readPacketEvent(event);
    const written = found?.ack?.appAcknowledgements[0];
    const { packet, acknowledgement } = found
      ? { packet: fromV2(found.packet), acknowledgement: written && new Uint8Array(written) }
      : readClassic(event);
    return { type, id: packet[`${SIDES[type]}Channel`], packet, acknowledgement };
  });
}

export function sightingsIn(occasion: Occasion, type: PacketEventType, events = occasion.events): Sighting[] {
  return events.flatMap((event) => {
    const found = event.type === type ? readPacket(event) : undefined;
    return found ? [{ ...found, event, occasion }] : [];
  });
}

/** `id` is a channel or a client of the chain that is searched. */
export async function findPacket(
  history: Pick<History, 'search'>,
  type: PacketEventType,
  id: string,
  sequence: bigint,
  accepts: (sighting: Sighting) => boolean = () => true,
): Promise<Sighting | undefined> {
  const name = ID_ATTRIBUTES[isChannelId(id) ? 'classic' : 'v2'][SIDES[type]];
  for await (const occasion of history.search(type, { packet_sequence: String(sequence), [name]: id })) {
    const found = sightingsIn(occasion, type).find(
      (each) => each.id === id && each.packet.sequence === sequence && accepts(each),
    );
    if (found !== undefined) return found;
  }
  return undefined;
}
