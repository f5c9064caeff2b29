// What all the packet handlers share: names, checks, the commitment and the events.
import { Buffer } from '../../codec/buffer.ts';
import { asBuffer, toHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Height } from '../../codec/schemas/base.ts';
import { ResponseResultType, type Packet } from '../../codec/schemas/ibc-channel.ts';
import type { Context } from '../../store/context.ts';
import { checkName, connectionIdOf, emitChannelEvent, orderNameOf, type End } from '../channel/ends.ts';
import { channelErrors } from '../errors.ts';
import { compareHeights, formatHeight, isZeroHeight } from '../height.ts';
import type { ChannelName } from '../keys.ts';
import { IBC_LIMITS, IBC_PRICES } from '../limits.ts';

export const NOOP = { result: ResponseResultType.values.RESPONSE_RESULT_TYPE_NOOP };
export const SUCCESS = { result: ResponseResultType.values.RESPONSE_RESULT_TYPE_SUCCESS };
export type RelayResult = typeof NOOP;

export const sourceOf = (packet: Packet): ChannelName => ({
  portId: packet.sourcePort,
  channelId: packet.sourceChannel,
});
export const destinationOf = (packet: Packet): ChannelName => ({
  portId: packet.destinationPort,
  channelId: packet.destinationChannel,
});

export function checkPacket(context: Context, packet: Packet): void {
  checkName(sourceOf(packet));
  checkName(destinationOf(packet));
  const refuse = (cause: string): never => fail(channelErrors.INVALID_PACKET, `a packet ${cause}`);
  if (packet.sequence === 0n) refuse('cannot have the sequence 0');
  if (isZeroHeight(packet.timeoutHeight) && packet.timeoutTimestamp === 0n)
    refuse('needs a timeout height or a timeout timestamp');
  if (packet.data.length === 0) refuse('cannot be empty');
  if (packet.data.length > IBC_LIMITS.packetDataBytes)
    fail('LIMIT', `a packet has at most ${IBC_LIMITS.packetDataBytes} bytes of data`);
  context.gas.consume(packet.data.length * IBC_PRICES.byte, 'a packet');
}

export function checkAcknowledgement(context: Context, { length }: Uint8Array): void {
  if (length === 0 || length > IBC_LIMITS.acknowledgementBytes) {
    fail(
      channelErrors.INVALID_ACKNOWLEDGEMENT,
      `an acknowledgement has 1 to ${IBC_LIMITS.acknowledgementBytes} bytes`,
    );
  }
  context.gas.consume(length * IBC_PRICES.byte, 'an acknowledgement');
}

/** The commitment covers neither end's name, so the far one must be checked against the channel. */
export function requireCounterparty({ counterparty, channelId }: End, claimed: ChannelName): void {
  if (claimed.portId !== counterparty.portId || claimed.channelId !== counterparty.channelId) {
    const actual = `${counterparty.portId}/${counterparty.channelId}`;
    fail(
      channelErrors.INVALID_PACKET,
      `the other end of ${channelId} is ${actual}, not ${claimed.portId}/${claimed.channelId}`,
    );
  }
}

export function commitmentOf({ timeoutTimestamp, timeoutHeight, data }: Packet): Uint8Array {
  const fields = Buffer.allocUnsafe(56);
  fields.writeBigUInt64BE(timeoutTimestamp);
  fields.writeBigUInt64BE(timeoutHeight.revisionNumber, 8);
  fields.writeBigUInt64BE(timeoutHeight.revisionHeight, 16);
  fields.set(sha256(data), 24);
  return sha256(fields);
}

/** Whether the destination, at this height and time, no longer takes the packet. */
export function hasTimedOut(
  { timeoutHeight, timeoutTimestamp }: Packet,
  height: Height,
  time: bigint,
): boolean {
  const byHeight = !isZeroHeight(timeoutHeight) && compareHeights(height, timeoutHeight) >= 0;
  return byHeight || (timeoutTimestamp !== 0n && time >= timeoutTimestamp);
}

export function describeTimeout(packet: Packet, height: Height, time: bigint): string {
  const timeout = `height ${formatHeight(packet.timeoutHeight)} or time ${packet.timeoutTimestamp}`;
  return `the packet times out at ${timeout}, and its destination is at height ${formatHeight(height)} and time ${time}`;
}

/** `payloads` go out as text, which ts-relayer reads, and as hexadecimal, which Hermes reads. */
export function emitPacketEvent(
  context: Context,
  type: string,
  packet: Packet,
  end: End,
  payloads: { data?: Uint8Array; ack?: Uint8Array } = {},
): void {
  const attributes: [string, string][] = [];
  const { data, ack } = payloads;
  if (data) attributes.push(['packet_data', asBuffer(data).toString()], ['packet_data_hex', toHex(data)]);
  if (ack) attributes.push(['packet_ack', asBuffer(ack).toString()], ['packet_ack_hex', toHex(ack)]);
  attributes.push(
    ['packet_timeout_height', formatHeight(packet.timeoutHeight)],
    ['packet_timeout_timestamp', String(packet.timeoutTimestamp)],
    ['packet_sequence', String(packet.sequence)],
    ['packet_src_port', packet.sourcePort],
    ['packet_src_channel', packet.sourceChannel],
    ['packet_dst_port', packet.destinationPort],
    ['packet_dst_channel', packet.destinationChannel],
    ['packet_channel_ordering', orderNameOf(end)],
    ['packet_connection', connectionIdOf(end)],
    ['connection_id', connectionIdOf(end)],
  );
  emitChannelEvent(context, type, attributes);
}

/** The ack has no room for the error's code. */
export function emitRefusal(context: Context, name: ChannelName, sequence: bigint, code = 'ERROR_ACK'): void {
  context.emit('packet_refused', {
    port_id: name.portId,
    channel_id: name.channelId,
    sequence: String(sequence),
    code,
  });
}
