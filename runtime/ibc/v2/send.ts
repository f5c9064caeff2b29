import { fail } from '../../codec/errors.ts';
import type { MsgSendPacket, Packet } from '../../codec/schemas/ibc-channel-v2.ts';
import { SECOND } from '../../codec/time.ts';
import type { Context } from '../../store/context.ts';
import type { Route } from '../applications.ts';
import type { Core } from '../channel/ends.ts';
import type { Clients } from '../client/clients.ts';
import { ibcStore, PRESENT, takeNext } from '../keys.ts';
import { IBC_LIMITS } from '../limits.ts';
import { requirePort } from '../ports.ts';
import { packetCommitment } from './commitment.ts';
import { requireCounterparty } from './counterparty.ts';
import { packetErrors } from './errors.ts';
import { emitPacketEvent } from './events.ts';
import { inFlightKey, nextSendKey, packetKey } from './keys.ts';
import { checkPacket, describePacket, describeTimeout, hasTimedOut, payloadOf, sourceOf } from './packet.ts';
import { callbackFor, useRoute } from './route.ts';

function checkTimeout({ block }: Context, seconds: bigint): void {
  const now = block.time / SECOND;
  if (seconds === 0n) fail(packetErrors.INVALID_TIMEOUT, 'a packet over a route needs a timeout timestamp');
  if (seconds <= now)
    fail(packetErrors.TIMEOUT_ELAPSED, `the timeout is at second ${seconds}, and it is second ${now} now`);
  if (seconds > now + BigInt(IBC_LIMITS.timeoutSeconds)) {
    fail(
      packetErrors.INVALID_TIMEOUT,
      `the timeout is at second ${seconds}, which is more than 24 hours from now, second ${now}`,
    );
  }
}

/** `timeout` is in seconds. */
export function sendPacket(
  clients: Clients,
  context: Context,
  route: Route,
  value: Uint8Array,
  timeout: bigint,
): Packet {
  const { portId, clientId, counterpartyPortId, version, encoding } = route;
  const counterparty = requireCounterparty(context, clientId);
  checkTimeout(context, timeout);
  const packet: Packet = {
    sequence: takeNext(context, nextSendKey(clientId)),
    sourceClient: clientId,
    destinationClient: counterparty.clientId,
    timeoutTimestamp: timeout,
    payloads: [{ sourcePort: portId, destinationPort: counterpartyPortId, version, encoding, value }],
  };
  checkPacket(context, packet);
  useRoute(context, route);

  const client = clients.getActive(context, clientId);
  const time = client.light.timestampAt(client, client.light.latestHeight(client));
  if (hasTimedOut(packet, time)) fail(packetErrors.TIMEOUT_ELAPSED, describeTimeout(packet, time));

  const store = ibcStore(context);
  store.set(packetKey('commitments', clientId, packet.sequence), packetCommitment(packet));
  store.set(inFlightKey(route, packet.sequence), PRESENT);
  emitPacketEvent(context, 'send_packet', packet);
  return packet;
}

/** Anyone can sign this message, so the packet stands only if the port's holder agrees to it. */
export function sendForAccount(core: Core, context: Context, message: MsgSendPacket): { sequence: bigint } {
  const route = sourceOf(message);
  const packet = sendPacket(core.clients, context, route, payloadOf(message).value, message.timeoutTimestamp);
  const callback = callbackFor(context, requirePort(context, route.portId), route, message.signer);
  core.applications.onSendPacket(callback, describePacket(packet));
  return { sequence: packet.sequence };
}
