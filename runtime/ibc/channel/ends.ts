import { fail } from '../../codec/errors.ts';
import { Channel, Order, State } from '../../codec/schemas/ibc-channel.ts';
import type { Attributes, Context } from '../../store/context.ts';
import { DecodedRecords } from '../../store/decoded-records.ts';
import type { Applications, Callback, ChannelInfo } from '../applications.ts';
import { IBC_STORE } from '../client/client-store.ts';
import type { ClientServices } from '../client/control.ts';
import { channelErrors } from '../errors.ts';
import { checkChannelId, checkPortId } from '../identifiers.ts';
import { channelKey, ibcStore, openChannelsOf, PRESENT, type ChannelName } from '../keys.ts';
import { IBC_PRICES } from '../limits.ts';
import { ownerOfChannel } from '../ports.ts';

export const {
  STATE_INIT: INIT,
  STATE_TRYOPEN: TRYOPEN,
  STATE_OPEN: OPEN,
  STATE_CLOSED: CLOSED,
} = State.values;
export const { ORDER_ORDERED: ORDERED, ORDER_UNORDERED: UNORDERED } = Order.values;

const STATE_NAMES = [undefined, 'init', 'tryopen', 'open', 'closed'] as const;

const channels = new DecodedRecords(IBC_STORE, (bytes) => Channel.decode(bytes));

/** What the handlers of channels and packets are built on. */
export interface Core extends ClientServices {
  readonly applications: Applications;
}

/** Our end of a channel, with its name. */
export type End = Channel & ChannelName;

export const connectionIdOf = (end: Channel): string => end.connectionHops[0] as string;
export const orderNameOf = (end: Channel): string =>
  end.ordering === ORDERED ? 'ORDER_ORDERED' : 'ORDER_UNORDERED';

export function checkName({ portId, channelId }: ChannelName): void {
  checkPortId(portId);
  checkChannelId(channelId);
}

export function findEnd(context: Context, name: ChannelName): End | undefined {
  checkName(name);
  const channel = channels.get(context, channelKey(name));
  return channel && { portId: name.portId, channelId: name.channelId, ...channel };
}

/** With `states`, it must be in one of them. */
export function requireEnd(context: Context, name: ChannelName, ...states: number[]): End {
  const end =
    findEnd(context, name) ??
    fail(channelErrors.CHANNEL_NOT_FOUND, `the port ${name.portId} has no ${name.channelId}`);
  if (states.length > 0 && !states.includes(end.state)) {
    const wanted = states.map((state) => STATE_NAMES[state]).join(' or ');
    fail(
      channelErrors.INVALID_CHANNEL_STATE,
      `${name.channelId} must be ${wanted}, but is ${STATE_NAMES[end.state]}`,
    );
  }
  return end;
}

export function saveEnd(context: Context, end: End): void {
  const store = ibcStore(context);
  store.set(channelKey(end), Channel.encode(end));
  if (end.state === OPEN) store.set(openChannelsOf(end.portId) + end.channelId, PRESENT);
  if (end.state === CLOSED) store.delete(openChannelsOf(end.portId) + end.channelId);
}

/** Hermes subscribes by `message.module`, so every action says whose it is. */
export function emitChannelEvent(context: Context, type: string, attributes: Attributes): void {
  context.gas.consume(IBC_PRICES.step, 'an IBC event');
  context.emit(type, attributes);
  context.emit('message', { module: 'ibc_channel' });
}

export function emitStep(context: Context, type: string, end: End): void {
  emitChannelEvent(context, type, {
    port_id: end.portId,
    channel_id: end.channelId,
    counterparty_port_id: end.counterparty.portId,
    counterparty_channel_id: end.counterparty.channelId,
    connection_id: connectionIdOf(end),
    packet_channel_ordering: orderNameOf(end),
    version: end.version,
  });
}

/** Throws if the channel's port has been released since the channel was made. */
export function callbackFor(context: Context, { portId, channelId }: End, relayer: string): Callback {
  return { context, owner: ownerOfChannel(context, portId, channelId), channelId, relayer };
}

export function describeEnd(end: End): ChannelInfo {
  return {
    portId: end.portId,
    channelId: end.channelId,
    state: STATE_NAMES[end.state] as ChannelInfo['state'],
    order: end.ordering === ORDERED ? 'ordered' : 'unordered',
    version: end.version,
    connectionId: connectionIdOf(end),
    counterpartyPortId: end.counterparty.portId,
    counterpartyChannelId: end.counterparty.channelId,
  };
}
