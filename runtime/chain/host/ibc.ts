// Core IBC trusts its caller with a port, so each call here takes the port and channel from a handle.
import { projectionId, resourceParts } from '../../capability/identifiers.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Height } from '../../codec/schemas/base.ts';
import type { Capability } from '../../codec/schemas/capability.ts';
import { findPort } from '../../ibc/ports.ts';
import { readAck } from '../modules/acknowledgement.ts';
import { bindPortTo, movePort, unbindPort } from '../modules/resources.ts';
import { reads, writes, type HostCalls } from './host-call.ts';
import { asBytes, asFields, asText, asUint64, optional } from './parameters.ts';

function endOf(capability: Capability): [portId: string, channelId: string, sequence: string] {
  return resourceParts(capability) as [string, string, string];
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
    const [portId, channelId] = endOf(frame.resolve(context, parameters.at(0), 'channel'));
    const { ibc } = frame.services;
    const channel = ibc.channel(context, portId, channelId);
    return { ...channel, ...ibc.remoteOf(context, channel.connectionId) };
  }),

  channelSend: writes((frame, context, parameters) => {
    const [portId, channelId] = endOf(
      frame.authorize(context, parameters.at(0), 'channel', 'send').capability,
    );
    const fields = asFields(parameters.at(1), 'a packet', ['data', 'timeoutTimestamp', 'timeoutHeight']);
    return frame.services.ibc.sendPacket(context, {
      portId,
      channelId,
      data: asBytes(fields.data, "a packet's data"),
      timeoutHeight: optional(fields.timeoutHeight, 'timeoutHeight', asHeight) ?? {
        revisionNumber: 0n,
        revisionHeight: 0n,
      },
      timeoutTimestamp: optional(fields.timeoutTimestamp, 'timeoutTimestamp', asUint64) ?? 0n,
    });
  }),

  channelClose: writes((frame, context, parameters) => {
    const [portId, channelId] = endOf(
      frame.authorize(context, parameters.at(0), 'channel', 'close').capability,
    );
    frame.services.ibc.closeChannel(context, portId, channelId);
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
    const [portId, channelId, sequence] = endOf(capability);
    const receipt = readAck(parameters.at(1));
    if (receipt.outcome === 'deferred') fail('INVALID_ARGUMENT', 'an ack cannot be deferred again');
    frame.services.ibc.writeDeferredAcknowledgement(
      context,
      portId,
      channelId,
      BigInt(sequence),
      receipt.acknowledgement,
    );
  }),
};
