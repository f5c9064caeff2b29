// IBC v2's keys in the store `ibc`. Identifiers are checked before they get here.
import { toUint64Bytes } from '../../codec/bytes.ts';
import { toKey, type Key } from '../../store/types.ts';

export interface RouteName {
  readonly portId: string;
  readonly clientId: string;
}

const KINDS = { commitments: '\x01', receipts: '\x02', acks: '\x03' } as const;
export type PacketKind = keyof typeof KINDS;

/** `clientId` is the client on the chain that holds the key: a commitment's source, and otherwise the destination. */
export const packetsOf = (kind: PacketKind, clientId: string): Key => clientId + KINDS[kind];
/** Counterparties prove these. They are binary: `fromKey` gives the bytes. */
export const packetKey = (kind: PacketKind, clientId: string, sequence: bigint): Key =>
  packetsOf(kind, clientId) + toKey(toUint64Bytes(sequence));

/** Every client with a counterparty has one. */
export const nextSendKey = (clientId: string): Key => `nextSequenceSend/${clientId}`;

export const RECEIPT: Uint8Array = Uint8Array.of(2);

// These are ours alone. They go by port, so that what holds a port is found in one step.
/** Each commitment has one, since its own key names no port. */
export const inFlightKey = (name: RouteName, sequence: bigint): Key =>
  `${routePacketsOfPort('inFlight', name.portId)}${name.clientId}/${sequence}`;
/** Holds the packet until its ack is written. */
export const deferredKey = (name: RouteName, sequence: bigint): Key =>
  `${routePacketsOfPort('deferred', name.portId)}${name.clientId}/${sequence}`;
export const routePacketsOfPort = (kind: 'inFlight' | 'deferred', portId: string): Key =>
  `routePackets/${kind}/${portId}/`;
export const USED_ROUTES: Key = 'usedRoutes/';
/** Holds the generation of the port that first sent or took a packet over this client. */
export const usedRouteKey = ({ portId, clientId }: RouteName): Key => `${USED_ROUTES}${portId}/${clientId}`;
