// Core IBC trusts its caller with a port, so each call here takes the port and channel from a handle.
import { projectionId, resourceParts, routeOf, routePart } from '../../capability/identifiers.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Height } from '../../codec/schemas/base.ts';
import type { Capability } from '../../codec/schemas/capability.ts';
import type { Route } from '../../ibc/applications.ts';
import { isZeroHeight, ZERO_HEIGHT } from '../../ibc/height.ts';
import { IBC_PRICES } from '../../ibc/limits.ts';
import { findPort } from '../../ibc/ports.ts';
import type { Context } from '../../store/context.ts';
import { readAck } from '../modules/acknowledgement.ts';
import { bindPortTo, movePort, unbindPort } from '../modules/resources.ts';
import { reads, writes, type HostCalls } from './host-call.ts';
import { asBytes, asFields, asText, asUint64, optional } from './parameters.ts';

function endOf(capability: Capability): [portId: string, channelId: string] {
  return resourceParts(capability) as [string, string];
}

function routeBehind(context: Context, capability: Capability): Route | undefined {
  const route = routeOf(capability);
  if (route !== undefined) context.gas.consume(IBC_PRICES.route, 'a route');
  return route;
}

function asRoute(portId: string, value: unknown, defaultVersion: unknown): Route {
  const fields = asFields(value, 'a route', ['client', 'counterpartyPort', 'encoding', 'version']);
  const version =
    fields.version ??
    defaultVersion ??
    fail('INVALID_ARGUMENT', 'a route needs a version, as the module has no ibc.version');
  return {
    portId,
    clientId: asText(fields.client, 'client'),
    counterpartyPortId: asText(fields.counterpartyPort, 'counterpartyPort'),
    version: asText(version, 'version'),
    encoding: optional(fields.encoding, 'encoding', asText) ?? 'application/json',
  };
}

export function asHeight(value: unknown, what: string): Height {
  const { revisionNumber, revisionHeight } = asFields(value, what, ['revisionNumber', 'revisionHeight']);
  return {
    revisionNumber: asUint64(revisionNumber, `${what}.revisionNumber`),
    revisionHeight: asUint64(revisionHeight, `${what}.revisionHeight`),
  };
}

export const ibcCalls: HostCalls = {
  connectionInfo: reads(({ services: { ibc } }, context, parameters) => {
    const id = asText(parameters.at(0), 'a connection');
    return { ...ibc.remoteOf(context, id), counterpartyConnectionId: ibc.counterpartyOf(context, id) };
  }),

  portBind: writes(({ module, handles }, context, parameters) =>
    handles.add(bindPortTo(context, module, asText(parameters.at(0), 'a port'))),
  ),

  portGet: reads(({ module, handles }, context, parameters) => {
    const portId = asText(parameters.at(0), 'a port');
    const owner = findPort(context, portId);
    if (owner?.module !== module) fail('NOT_PERMITTED', `${module} does not hold the port ${portId}`);
    return handles.add({ id: owner.capability, kind: 'port' });
  }),

  portChannel: reads((frame, context, parameters) => {
    const port = frame.resolve(context, parameters.at(0), 'port');
    const { channelId } = frame.services.ibc.channel(
      context,
      endOf(port)[0],
      asText(parameters.at(1), 'a channel'),
    );
    return frame.handles.add({ id: projectionId(port.id, channelId), kind: 'channel' });
  }),

  portRoute: reads((frame, context, parameters) => {
    const port = frame.resolve(context, parameters.at(0), 'port');
    const [portId] = endOf(port);
    // No handshake would ask the holder, so a borrower could speak as the port to any chain, and bring it that chain's acks.
    if (findPort(context, portId)?.module !== frame.module)
      fail('NOT_PERMITTED', `only the holder of the port ${portId} makes its routes; it can lend one`);
    context.gas.consume(IBC_PRICES.route, 'a route');
    const route = asRoute(portId, parameters.at(1), parameters.at(2));
    frame.services.ibc.route(context, route);
    return frame.handles.add({ id: projectionId(port.id, routePart(route)), kind: 'channel' });
  }),

  portOpenChannel: writes((frame, context, parameters) => {
    const port = frame.authorize(context, parameters.at(0), 'port', 'open').capability;
    const fields = asFields(parameters.at(1), 'the options', [
      'connection',
      'counterpartyPort',
      'version',
      'order',
    ]);
    const order = optional(fields.order, 'order', asText) ?? 'unordered';
    if (order !== 'ordered' && order !== 'unordered')
      fail('INVALID_ARGUMENT', `order must be ordered or unordered, not ${quote(order)}`);
    const channelId = frame.services.ibc.openChannel(context, {
      portId: endOf(port)[0],
      connectionId: asText(fields.connection, 'connection'),
      counterpartyPortId: asText(fields.counterpartyPort, 'counterpartyPort'),
      version: asText(fields.version, 'version'),
      order,
    });
    return frame.handles.add({ id: projectionId(port.id, channelId), kind: 'channel' });
  }),

  portAdopt: writes((frame, context, parameters) => {
    const { root } = frame.authorize(context, parameters.at(0), 'port', 'adopt');
    return frame.handles.add(movePort(context, root.keeper, frame.module, endOf(root)[0]));
  }),

  portRelease: writes((frame, context, parameters) => {
    const { root } = frame.authorize(context, parameters.at(0), 'port', 'release');
    unbindPort(context, root.keeper, endOf(root)[0]);
  }),

  channelInfo: reads((frame, context, parameters) => {
    const capability = frame.resolve(context, parameters.at(0), 'channel');
    const { ibc } = frame.services;
    const route = routeBehind(context, capability);
    if (route) return { ...ibc.route(context, route), ...ibc.remoteOfClient(context, route.clientId) };
    const channel = ibc.channel(context, ...endOf(capability));
    return { ...channel, ...ibc.remoteOf(context, channel.connectionId) };
  }),

  channelSend: writes((frame, context, parameters) => {
    const { capability } = frame.authorize(context, parameters.at(0), 'channel', 'send');
    const fields = asFields(parameters.at(1), 'a packet', ['data', 'timeoutTimestamp', 'timeoutHeight']);
    const data = asBytes(fields.data, "a packet's data");
    const timeoutHeight = optional(fields.timeoutHeight, 'timeoutHeight', asHeight) ?? ZERO_HEIGHT;
    const timeoutTimestamp = optional(fields.timeoutTimestamp, 'timeoutTimestamp', asUint64) ?? 0n;
    const { ibc } = frame.services;
    const route = routeBehind(context, capability);
    if (route === undefined) {
      const [portId, channelId] = endOf(capability);
      return ibc.sendPacket(context, { portId, channelId, data, timeoutHeight, timeoutTimestamp });
    }
    if (!isZeroHeight(timeoutHeight))
      fail('INVALID_ARGUMENT', 'a packet over a route cannot time out by height; give only timeoutTimestamp');
    return ibc.sendOverRoute(context, route, data, timeoutTimestamp);
  }),

  channelClose: writes((frame, context, parameters) => {
    const { capability } = frame.authorize(context, parameters.at(0), 'channel', 'close');
    if (routeBehind(context, capability))
      fail('NOT_SUPPORTED', 'a route cannot be closed; refuse its packets in ibc.acceptRoute');
    frame.services.ibc.closeChannel(context, ...endOf(capability));
  }),

  channelPendingAck: reads((frame, context, parameters) => {
    const channel = frame.resolve(context, parameters.at(0), 'channel');
    return frame.handles.add({
      id: projectionId(channel.id, asUint64(parameters.at(1), 'a sequence')),
      kind: 'pendingAck',
    });
  }),

  acknowledge: writes((frame, context, parameters) => {
    const { capability } = frame.authorize(context, parameters.at(0), 'pendingAck', 'acknowledge');
    const sequence = BigInt(resourceParts(capability).at(-1) as string);
    const route = routeBehind(context, capability);
    const receipt = readAck(parameters.at(1));
    if (receipt.outcome === 'deferred') fail('INVALID_ARGUMENT', 'an ack cannot be deferred again');
    const { ibc } = frame.services;
    const [portId, channelId] = endOf(capability);
    if (route) ibc.answerOverRoute(context, route, sequence, receipt);
    else ibc.writeDeferredAcknowledgement(context, portId, channelId, sequence, receipt.acknowledgement);
  }),
};
