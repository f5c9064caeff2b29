import { fail } from '../../codec/errors.ts';
import {
  MsgAcknowledgement,
  MsgRecvPacket,
  MsgTimeout,
  MsgTimeoutOnClose,
  type Packet,
} from '../../codec/schemas/ibc-channel.ts';
import * as v2 from '../../codec/schemas/ibc-channel-v2.ts';
import { MsgUpdateClient } from '../../codec/schemas/ibc-client.ts';
import type { Context } from '../../store/context.ts';
import type { MessageRoute } from '../../store/routes.ts';
import { findEnd } from '../channel/ends.ts';
import { channelErrors } from '../errors.ts';
import { checkClientId } from '../identifiers.ts';
import { ibcStore, packetKey } from '../keys.ts';
import { findCounterparty } from '../v2/counterparty.ts';
import { packetKey as routePacketKey } from '../v2/keys.ts';
import { isReceived as isReceivedOverRoute } from '../v2/receive.ts';
import { destinationOf, sourceOf } from './packet.ts';
import { isReceived } from './receive.ts';

const SETTLING: readonly unknown[] = [MsgAcknowledgement, MsgTimeout, MsgTimeoutOnClose];

interface Message {
  readonly route: MessageRoute;
  readonly request: unknown;
}

function isSettledOverRoute(context: Context, { sourceClient, sequence }: v2.Packet): boolean {
  if (findCounterparty(context, sourceClient) === undefined) return false;
  return !ibcStore(context).get(routePacketKey('commitments', sourceClient, sequence));
}

function isRedundant(context: Context, { route, request }: Message): boolean {
  if (route.request === v2.MsgRecvPacket) {
    const { destinationClient, sequence } = (request as v2.MsgRecvPacket).packet;
    checkClientId(destinationClient);
    return isReceivedOverRoute(context, destinationClient, sequence);
  }
  if (route.request === v2.MsgAcknowledgement || route.request === v2.MsgTimeout)
    return isSettledOverRoute(context, (request as v2.MsgTimeout).packet);
  const isReceive = route.request === MsgRecvPacket;
  if (!isReceive && !SETTLING.includes(route.request)) return false;
  const { packet } = request as { packet: Packet };
  const end = findEnd(context, isReceive ? destinationOf(packet) : sourceOf(packet));
  if (end === undefined) return false;
  return isReceive
    ? isReceived(context, end, packet.sequence)
    : !ibcStore(context).get(packetKey('commitments', end, packet.sequence));
}

/** For the mempool alone: spares a relayer the fee for packets that another has already relayed. */
export function refuseRedundantRelay(context: Context, messages: readonly Message[]): void {
  const others = messages.filter(({ route }) => route.request !== MsgUpdateClient);
  if (others.length > 0 && others.every((message) => isRedundant(context, message))) {
    // Relayers look for these words.
    fail(channelErrors.REDUNDANT_RELAY, 'packet messages are redundant');
  }
}
