// The two ways in which a sent packet ends. Each deletes the commitment before the module runs.
import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { MsgAcknowledgement, MsgTimeout } from '../../codec/schemas/ibc-channel-v2.ts';
import type { CounterpartyInfo } from '../../codec/schemas/ibc-client-v2.ts';
import type { Context } from '../../store/context.ts';
import type { Callback } from '../applications.ts';
import type { Core } from '../channel/ends.ts';
import { requireRelayer } from '../client/control.ts';
import { ibcStore } from '../keys.ts';
import { NOOP, SUCCESS, type RelayResult } from '../packet/packet.ts';
import { requirePort } from '../ports.ts';
import { acknowledgementCommitment, packetCommitment } from './commitment.ts';
import { requireCounterparty, verifyCounterparty } from './counterparty.ts';
import { packetErrors } from './errors.ts';
import { emitPacketEvent } from './events.ts';
import { inFlightKey, packetKey } from './keys.ts';
import {
  checkAcknowledgement,
  checkPacket,
  describePacket,
  describeTimeout,
  hasTimedOut,
  sourceOf,
} from './packet.ts';
import { callbackFor } from './route.ts';

function settle(
  context: Context,
  { packet, signer }: MsgAcknowledgement | MsgTimeout,
  finish: (counterparty: CounterpartyInfo, callback: Callback) => void,
): RelayResult {
  checkPacket(context, packet);
  const { sequence, sourceClient: clientId } = packet;
  requireRelayer(context, clientId, signer);
  const counterparty = requireCounterparty(context, clientId, packet.destinationClient);
  const store = ibcStore(context);
  const key = packetKey('commitments', clientId, sequence);
  const commitment = store.get(key);
  if (commitment === undefined) return NOOP;
  if (!equalBytes(commitment, packetCommitment(packet)))
    fail(packetErrors.INVALID_PACKET, `this is not the packet that ${clientId} sent as number ${sequence}`);
  // A proof that fails below takes this back with the rest of the message.
  const route = sourceOf(packet);
  store.delete(key);
  store.delete(inFlightKey(route, sequence));
  // The port is still of the binding that sent the packet, since the packet has kept it from being released.
  finish(counterparty, callbackFor(context, requirePort(context, route.portId), route, signer));
  return SUCCESS;
}

export function acknowledgePacket(core: Core, context: Context, message: MsgAcknowledgement): RelayResult {
  const { packet, acknowledgement, proofHeight: height, proofAcked: proof } = message;
  const ack = checkAcknowledgement(context, acknowledgement);
  return settle(context, message, (counterparty, callback) => {
    verifyCounterparty(core.clients, context, packet.sourceClient, counterparty, {
      height,
      proof,
      key: packetKey('acks', packet.destinationClient, packet.sequence),
      value: acknowledgementCommitment(acknowledgement),
    });
    emitPacketEvent(context, 'acknowledge_packet', packet);
    core.applications.onAcknowledgementPacket(callback, describePacket(packet), ack);
  });
}

export function timeoutPacket(core: Core, context: Context, message: MsgTimeout): RelayResult {
  const { packet, proofHeight: height, proofUnreceived: proof } = message;
  return settle(context, message, (counterparty, callback) => {
    const time = core.clients.timestampAt(context, packet.sourceClient, height);
    if (!hasTimedOut(packet, time)) fail(packetErrors.TIMEOUT_NOT_REACHED, describeTimeout(packet, time));
    verifyCounterparty(core.clients, context, packet.sourceClient, counterparty, {
      height,
      proof,
      key: packetKey('receipts', packet.destinationClient, packet.sequence),
      value: undefined,
    });
    emitPacketEvent(context, 'timeout_packet', packet);
    core.applications.onTimeoutPacket(callback, describePacket(packet));
  });
}
