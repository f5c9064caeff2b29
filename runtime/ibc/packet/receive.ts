import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { Packet, type MsgRecvPacket } from '../../codec/schemas/ibc-channel.ts';
import type { Context } from '../../store/context.ts';
import {
  callbackFor,
  connectionIdOf,
  OPEN,
  ORDERED,
  requireEnd,
  type Core,
  type End,
} from '../channel/ends.ts';
import { requireConnection } from '../connection/ends.ts';
import { verifyRemote } from '../connection/remote.ts';
import { channelErrors } from '../errors.ts';
import { ownHeight } from '../height.ts';
import {
  ibcStore,
  packetKey,
  PRESENT,
  readCounter,
  sequenceKey,
  takeNext,
  type ChannelName,
} from '../keys.ts';
import { ownerOfChannel } from '../ports.ts';
import {
  checkAcknowledgement,
  checkPacket,
  commitmentOf,
  describeTimeout,
  destinationOf,
  emitPacketEvent,
  emitRefusal,
  hasTimedOut,
  NOOP,
  requireCounterparty,
  sourceOf,
  SUCCESS,
  type RelayResult,
} from './packet.ts';

export function isReceived(context: Context, end: End, sequence: bigint): boolean {
  if (end.ordering === ORDERED) return sequence < readCounter(context, sequenceKey('Recv', end));
  return ibcStore(context).get(packetKey('receipts', end, sequence)) !== undefined;
}

/** On an ordered channel, counts this packet as the next one received or acknowledged. */
export function takeTurn(context: Context, kind: 'Recv' | 'Ack', end: End, sequence: bigint): void {
  const expected = takeNext(context, sequenceKey(kind, end));
  // Hermes looks for these words.
  if (sequence !== expected)
    fail(
      channelErrors.PACKET_OUT_OF_ORDER,
      `packet sequence is out of order: expected ${expected}, got ${sequence}`,
    );
}

function writeAcknowledgement(context: Context, end: End, packet: Packet, ack: Uint8Array): void {
  checkAcknowledgement(context, ack);
  ibcStore(context).set(packetKey('acks', end, packet.sequence), sha256(ack));
  emitPacketEvent(context, 'write_acknowledgement', packet, end, { data: packet.data, ack });
}

function defer(context: Context, end: End, packet: Packet): void {
  // Had the callback released the port, no one could write this ack, nor ever release the port again.
  ownerOfChannel(context, end.portId, end.channelId);
  ibcStore(context).set(packetKey('deferredPackets', end, packet.sequence), Packet.encode(packet));
}

export function receivePacket(core: Core, context: Context, message: MsgRecvPacket): RelayResult {
  const { packet, proofHeight: height, proofCommitment: proof } = message;
  checkPacket(context, packet);
  const end = requireEnd(context, destinationOf(packet), OPEN);
  requireCounterparty(end, sourceOf(packet));
  const [ourHeight, now] = [ownHeight(context.block), context.block.time];
  if (hasTimedOut(packet, ourHeight, now))
    fail(channelErrors.TIMEOUT_ELAPSED, describeTimeout(packet, ourHeight, now));
  const key = packetKey('commitments', end.counterparty, packet.sequence);
  const connection = requireConnection(context, connectionIdOf(end));
  verifyRemote(core.clients, context, connection, {
    height,
    proof,
    key,
    value: commitmentOf(packet),
    delayed: true,
  });
  if (isReceived(context, end, packet.sequence)) return NOOP;

  // The packet counts as received before the module runs, and whatever the module then does.
  if (end.ordering === ORDERED) takeTurn(context, 'Recv', end, packet.sequence);
  else ibcStore(context).set(packetKey('receipts', end, packet.sequence), PRESENT);
  emitPacketEvent(context, 'recv_packet', packet, end, { data: packet.data });

  const receipt = context.atomically(
    (branch) => core.applications.onRecvPacket(callbackFor(branch, end, message.signer), packet),
    ({ outcome }) => outcome !== 'error',
  );
  if (receipt.outcome === 'deferred') defer(context, end, packet);
  else writeAcknowledgement(context, end, packet, receipt.acknowledgement);
  if (receipt.outcome === 'error') emitRefusal(context, end, packet.sequence, receipt.code);
  return SUCCESS;
}

/** Works on a closed channel too: a packet that was received can be settled in no other way. */
export function writeDeferredAcknowledgement(
  context: Context,
  name: ChannelName,
  sequence: bigint,
  ack: Uint8Array,
): void {
  const end = requireEnd(context, name);
  const key = packetKey('deferredPackets', end, sequence);
  const stored =
    ibcStore(context).get(key) ??
    fail('REVOKED', `packet ${sequence} of ${end.channelId} awaits no acknowledgement`);
  ibcStore(context).delete(key);
  const packet = Packet.decode(stored);
  checkPacket(context, packet);
  writeAcknowledgement(context, end, packet, ack);
}
