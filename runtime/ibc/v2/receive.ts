import { fail } from '../../codec/errors.ts';
import { Packet, type MsgRecvPacket } from '../../codec/schemas/ibc-channel-v2.ts';
import type { Context } from '../../store/context.ts';
import type { Answer, Route } from '../applications.ts';
import type { Core } from '../channel/ends.ts';
import { requireRelayer } from '../client/control.ts';
import { ibcStore } from '../keys.ts';
import { emitRefusal, NOOP, SUCCESS, type RelayResult } from '../packet/packet.ts';
import { acknowledgementCommitment, packetCommitment, UNIVERSAL_ERROR } from './commitment.ts';
import { requireCounterparty, verifyCounterparty } from './counterparty.ts';
import { packetErrors } from './errors.ts';
import { emitPacketEvent } from './events.ts';
import { deferredKey, packetKey, RECEIPT } from './keys.ts';
import {
  checkAcknowledgement,
  checkPacket,
  describePacket,
  describeTimeout,
  destinationOf,
  hasTimedOut,
} from './packet.ts';
import { callbackFor, ownerOfRoute, useRoute } from './route.ts';

export function isReceived(context: Context, clientId: string, sequence: bigint): boolean {
  return ibcStore(context).get(packetKey('receipts', clientId, sequence)) !== undefined;
}

function writeAcknowledgement(context: Context, packet: Packet, { outcome, acknowledgement }: Answer): void {
  const ack = { appAcknowledgements: [outcome === 'error' ? UNIVERSAL_ERROR : acknowledgement] };
  checkAcknowledgement(context, ack);
  const key = packetKey('acks', packet.destinationClient, packet.sequence);
  ibcStore(context).set(key, acknowledgementCommitment(ack));
  emitPacketEvent(context, 'write_acknowledgement', packet, ack);
}

function defer(context: Context, route: Route, packet: Packet): void {
  // Had the callback released the port, no one could write this ack, nor ever release the port again.
  ownerOfRoute(context, route);
  ibcStore(context).set(deferredKey(route, packet.sequence), Packet.encode(packet));
}

export function receivePacket(core: Core, context: Context, message: MsgRecvPacket): RelayResult {
  const { packet, proofHeight: height, proofCommitment: proof, signer } = message;
  checkPacket(context, packet);
  const { sequence, sourceClient, destinationClient: clientId } = packet;
  requireRelayer(context, clientId, signer);
  const counterparty = requireCounterparty(context, clientId, sourceClient);
  const now = context.block.time;
  if (hasTimedOut(packet, now)) fail(packetErrors.TIMEOUT_ELAPSED, describeTimeout(packet, now));
  if (isReceived(context, clientId, sequence)) return NOOP;
  verifyCounterparty(core.clients, context, clientId, counterparty, {
    height,
    proof,
    key: packetKey('commitments', sourceClient, sequence),
    value: packetCommitment(packet),
  });

  // The packet counts as received before the module runs, and whatever the module then does.
  ibcStore(context).set(packetKey('receipts', clientId, sequence), RECEIPT);
  emitPacketEvent(context, 'recv_packet', packet);

  const route = destinationOf(packet);
  const receipt = context.atomically(
    (branch) => {
      const callback = callbackFor(branch, useRoute(branch, route), route, signer);
      return core.applications.onRecvPacket(callback, describePacket(packet));
    },
    ({ outcome }) => outcome !== 'error',
  );
  if (receipt.outcome === 'deferred') defer(context, route, packet);
  else writeAcknowledgement(context, packet, receipt);
  if (receipt.outcome === 'error')
    emitRefusal(context, { portId: route.portId, channelId: clientId }, sequence, receipt.code);
  return SUCCESS;
}

/** A client's sequences are shared by all its routes, so the packet must have come by this very one. */
export function writeDeferredAcknowledgement(
  context: Context,
  route: Route,
  sequence: bigint,
  answer: Answer,
): void {
  const key = deferredKey(route, sequence);
  const name = `packet ${sequence} of ${route.clientId}`;
  const packet = Packet.decode(
    ibcStore(context).get(key) ?? fail('REVOKED', `${name} awaits no acknowledgement from this port`),
  );
  const actual = destinationOf(packet);
  for (const field of ['counterpartyPortId', 'version', 'encoding'] as const) {
    if (actual[field] !== route[field])
      fail('NOT_PERMITTED', `${name} came by a route with another ${field}`);
  }
  ibcStore(context).delete(key);
  checkPacket(context, packet);
  writeAcknowledgement(context, packet, answer);
}
