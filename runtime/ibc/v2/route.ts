// A route is to IBC v2 what a channel is to classic IBC. It is stored nowhere: each packet names all of it.
import { Buffer } from 'node:buffer';
import { fail } from '../../codec/errors.ts';
import type { Context } from '../../store/context.ts';
import type { Callback, ChannelInfo, PortOwner, Route } from '../applications.ts';
import { checkPortId, checkRouteClientId } from '../identifiers.ts';
import { readCounter, writeCounter } from '../keys.ts';
import { IBC_LIMITS } from '../limits.ts';
import { requirePort } from '../ports.ts';
import { requireCounterparty } from './counterparty.ts';
import { packetErrors } from './errors.ts';
import { usedRouteKey, type RouteName } from './keys.ts';

export function checkRoute(route: Route): void {
  checkRouteClientId(route.clientId);
  checkPortId(route.portId);
  checkPortId(route.counterpartyPortId);
  for (const field of ['version', 'encoding'] as const) {
    if (Buffer.byteLength(route[field]) > IBC_LIMITS.payloadLabelBytes)
      fail('LIMIT', `a payload's ${field} has at most ${IBC_LIMITS.payloadLabelBytes} bytes`);
    if (!/\P{White_Space}/u.test(route[field]))
      fail(packetErrors.INVALID_PAYLOAD, `a payload's ${field} cannot be blank`);
  }
}

/**
 * The other chain knows a port only by its name and the client. So, as with channels, a client that one holder of the
 * port has used is closed to any other module that binds the name later.
 */
export function ownerOfRoute(
  context: Context,
  name: RouteName,
): PortOwner & { readonly generation: bigint; readonly isUsed: boolean } {
  const port = requirePort(context, name.portId);
  // Stored one up, so that zero is none.
  const usedBy = readCounter(context, usedRouteKey(name));
  if (usedBy !== 0n && usedBy !== port.generation + 1n) {
    fail(
      'NOT_PERMITTED',
      `the routes over ${name.clientId} belong to an earlier binding of the port ${name.portId}`,
    );
  }
  return { ...port, isUsed: usedBy !== 0n };
}

/** For a packet that is sent or taken. */
export function useRoute(context: Context, name: RouteName): PortOwner {
  const owner = ownerOfRoute(context, name);
  if (!owner.isUsed) writeCounter(context, usedRouteKey(name), owner.generation + 1n);
  return owner;
}

export function callbackFor(context: Context, owner: PortOwner, route: Route, signer: string): Callback {
  return { context, owner, channelId: route.clientId, route, relayer: signer };
}

export function describeRoute(context: Context, route: Route): ChannelInfo {
  checkRoute(route);
  const counterparty = requireCounterparty(context, route.clientId);
  ownerOfRoute(context, route);
  return {
    portId: route.portId,
    channelId: route.clientId,
    state: 'open',
    order: 'unordered',
    version: route.version,
    connectionId: '',
    counterpartyPortId: route.counterpartyPortId,
    counterpartyChannelId: counterparty.clientId,
    encoding: route.encoding,
  };
}
