// What becomes of a packet is public, so any module may learn it of any packet. It gains no say in it.
import { lastSent, settlementOf, watchPacket, type SentPacket } from '../../ibc/watched.ts';
import { reads, writes, type HostCalls } from './host-call.ts';
import { asFields, asText, asUint64, optional } from './parameters.ts';

function asPacket(value: unknown): Omit<SentPacket, 'sequence'> & { sequence: bigint | undefined } {
  const { port, channel, sequence } = asFields(value, 'a packet', ['port', 'channel', 'sequence']);
  return {
    portId: asText(port, 'port'),
    channelId: asText(channel, 'channel'),
    sequence: optional(sequence, 'sequence', asUint64),
  };
}

export const packetCalls: HostCalls = {
  packetWatch: writes((_frame, context, parameters) => {
    const packet = asPacket(parameters.at(0));
    const sequence = packet.sequence ?? lastSent(context, packet);
    watchPacket(context, { ...packet, sequence });
    return sequence;
  }),

  packetSettlement: reads((_frame, context, parameters) => {
    const packet = asPacket(parameters.at(0));
    return settlementOf(context, { ...packet, sequence: asUint64(packet.sequence, 'sequence') });
  }),
};
