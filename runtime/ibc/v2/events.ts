// IBC v2's packet events have the classic types, and are told apart by their attributes.
import { fromHex, toHex } from '../../codec/bytes.ts';
import { Acknowledgement, Packet } from '../../codec/schemas/ibc-channel-v2.ts';
import type { ChainEvent, Context } from '../../store/context.ts';
import { IBC_PRICES } from '../limits.ts';

export function emitPacketEvent(context: Context, type: string, packet: Packet, ack?: Acknowledgement): void {
  context.gas.consume(IBC_PRICES.step, 'an IBC event');
  context.emit(type, {
    packet_source_client: packet.sourceClient,
    packet_dest_client: packet.destinationClient,
    packet_sequence: String(packet.sequence),
    packet_timeout_timestamp: String(packet.timeoutTimestamp),
    encoded_packet_hex: toHex(Packet.encode(packet)),
    ...(ack && { encoded_acknowledgement_hex: toHex(Acknowledgement.encode(ack)) }),
  });
  context.emit('message', { module: 'ibc_channelv2' });
}

/** Undefined for a classic packet's event. Only `write_acknowledgement` has an ack. */
export function readPacketEvent({
  attributes,
}: Pick<ChainEvent, 'attributes'>): { packet: Packet; ack: Acknowledgement | undefined } | undefined {
  const [packet, ack] = ['encoded_packet_hex', 'encoded_acknowledgement_hex'].map(
    (name) => attributes.find(({ key }) => key === name)?.value,
  );
  if (packet === undefined) return undefined;
  return {
    packet: Packet.decode(fromHex(packet)),
    ack: ack === undefined ? undefined : Acknowledgement.decode(fromHex(ack)),
  };
}
