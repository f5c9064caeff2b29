// What all of IBC v2's packet handlers share. As in ibc-go v11, a packet has one payload, and an ack one part.
import { fail } from '../../codec/errors.ts';
import type { Acknowledgement, Packet, Payload } from '../../codec/schemas/ibc-channel-v2.ts';
import { SECOND } from '../../codec/time.ts';
import type { Context } from '../../store/context.ts';
import type { PacketInfo, Route } from '../applications.ts';
import { ZERO_HEIGHT } from '../height.ts';
import { checkRouteClientId } from '../identifiers.ts';
import { IBC_LIMITS, IBC_PRICES } from '../limits.ts';
import { packetErrors } from './errors.ts';
import { checkRoute } from './route.ts';

export function payloadOf({ payloads }: Pick<Packet, 'payloads'>): Payload {
  if (payloads.length !== 1)
    fail(packetErrors.INVALID_PAYLOAD, `a packet has one payload, not ${payloads.length}`);
  return payloads[0] as Payload;
}

/** The route as the packet's sender sees it. */
export function sourceOf(packet: Pick<Packet, 'sourceClient' | 'payloads'>): Route {
  const { sourcePort: portId, destinationPort: counterpartyPortId, version, encoding } = payloadOf(packet);
  return { portId, clientId: packet.sourceClient, counterpartyPortId, version, encoding };
}

export function destinationOf(packet: Packet): Route {
  const { destinationPort: portId, sourcePort: counterpartyPortId, version, encoding } = payloadOf(packet);
  return { portId, clientId: packet.destinationClient, counterpartyPortId, version, encoding };
}

export function checkPacket(context: Context, packet: Packet): void {
  checkRoute(sourceOf(packet));
  checkRouteClientId(packet.destinationClient);
  if (packet.sequence === 0n) fail(packetErrors.INVALID_PACKET, 'a packet cannot have the sequence 0');
  if (packet.timeoutTimestamp === 0n) fail(packetErrors.INVALID_PACKET, 'a packet needs a timeout');
  const { length } = payloadOf(packet).value;
  if (length === 0) fail(packetErrors.INVALID_PAYLOAD, 'a payload cannot be empty');
  if (length > IBC_LIMITS.packetDataBytes)
    fail('LIMIT', `a packet has at most ${IBC_LIMITS.packetDataBytes} bytes of data`);
  context.gas.consume(IBC_PRICES.payload + length * IBC_PRICES.byte, 'a packet');
}

/** Returns the one part. */
export function checkAcknowledgement(context: Context, { appAcknowledgements }: Acknowledgement): Uint8Array {
  const [ack] = appAcknowledgements;
  const limit = IBC_LIMITS.acknowledgementBytes;
  if (appAcknowledgements.length !== 1 || !ack?.length || ack.length > limit)
    fail(packetErrors.INVALID_ACKNOWLEDGEMENT, `an acknowledgement has one part, of 1 to ${limit} bytes`);
  context.gas.consume(ack.length * IBC_PRICES.byte, 'an acknowledgement');
  return ack;
}

/** `time` is the destination's, in nanoseconds. */
export const hasTimedOut = (packet: Packet, time: bigint): boolean =>
  time / SECOND >= packet.timeoutTimestamp;

export const describeTimeout = (packet: Packet, time: bigint): string =>
  `the packet times out at second ${packet.timeoutTimestamp}, and its destination is at second ${time / SECOND}`;

/** In the form that applications know from classic IBC. */
export function describePacket(packet: Packet): PacketInfo {
  const { sourcePort, destinationPort, version, encoding, value } = payloadOf(packet);
  return {
    sequence: packet.sequence,
    sourcePort,
    sourceChannel: packet.sourceClient,
    destinationPort,
    destinationChannel: packet.destinationClient,
    data: value,
    timeoutHeight: ZERO_HEIGHT,
    timeoutTimestamp: packet.timeoutTimestamp * SECOND,
    version,
    encoding,
  };
}
