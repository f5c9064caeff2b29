// The keys of the store `ibc`, beside those of clients. Identifiers are checked before they get here.
import { fromUint64Bytes, toUint64Bytes } from '../codec/bytes.ts';
import type { Context } from '../store/context.ts';
import type { Key, KeyValueStore } from '../store/types.ts';
import { IBC_STORE } from './client/client-store.ts';

export interface ChannelName {
  readonly portId: string;
  readonly channelId: string;
}

type PacketKind = 'commitments' | 'acks' | 'receipts' | 'deferredPackets';

const channelPath = ({ portId, channelId }: ChannelName): string => `ports/${portId}/channels/${channelId}`;

// ICS-24 fixes these, and counterparties prove them. `deferredPackets` is ours.
export const CONNECTIONS: Key = 'connections/';
export const CHANNELS: Key = 'channelEnds/';
export const connectionKey = (connectionId: string): Key => CONNECTIONS + connectionId;
export const channelKey = (name: ChannelName): Key => CHANNELS + channelPath(name);
export const sequenceKey = (kind: 'Send' | 'Recv' | 'Ack', name: ChannelName): Key =>
  `nextSequence${kind}/${channelPath(name)}`;
export const packetsOfPort = (kind: PacketKind, portId: string): Key => `${kind}/ports/${portId}/`;
export const packetsOf = (kind: PacketKind, name: ChannelName): Key =>
  `${kind}/${channelPath(name)}/sequences/`;
export const packetKey = (kind: PacketKind, name: ChannelName, sequence: bigint): Key =>
  packetsOf(kind, name) + sequence;

// These are ours alone.
export const NEXT_CLIENT: Key = 'nextClientSequence';
export const NEXT_CONNECTION: Key = 'nextConnectionSequence';
export const NEXT_CHANNEL: Key = 'nextChannelSequence';
export const CLIENT_CONNECTIONS: Key = 'clientConnections/';
export const portKey = (portId: string): Key => `ports/${portId}`;
/** Of a port, or of a prefix and a star. */
export const reservationKey = (ports: string): Key => `reservedPorts/${ports}`;
/** There while a port under a reserved prefix is free, if it was the prefix's holder that released it. */
export const inheritanceKey = (portId: string): Key => `inheritedPorts/${portId}`;
export const channelsOf = (portId: string): Key => `${CHANNELS}ports/${portId}/`;
/** Holds a port's last binding, until the next. */
export const releasedPortKey = (portId: string): Key => `releasedPorts/${portId}`;
/** Each is followed by an identifier. One key apiece, so that a stranger's handshakes grow no list. */
export const openChannelsOf = (portId: string): Key => `openChannels/${portId}/`;
export const connectionsOf = (clientId: string): Key => `${CLIENT_CONNECTIONS}${clientId}/`;

export const PRESENT: Uint8Array = Uint8Array.of(1);

export const ibcStore = (context: Context): KeyValueStore => context.store(IBC_STORE);

export function readCounter(context: Context, key: Key): bigint {
  const bytes = ibcStore(context).get(key);
  return bytes === undefined ? 0n : fromUint64Bytes(bytes);
}

export function writeCounter(context: Context, key: Key, value: bigint): void {
  ibcStore(context).set(key, toUint64Bytes(value));
}

/** Returns a counter's value and advances it. */
export function takeNext(context: Context, key: Key): bigint {
  const value = readCounter(context, key);
  writeCounter(context, key, value + 1n);
  return value;
}
