// IBC v2's keys in the store `ibc`. Identifiers are checked before they get here.
import { toUint64Bytes } from '../../codec/bytes.ts';
import { toKey, type Key } from '../../store/types.ts';

const KINDS = { commitments: '\x01', receipts: '\x02', acks: '\x03' } as const;
export type PacketKind = keyof typeof KINDS;

/** `clientId` is the client on the chain that holds the key: a commitment's source, and otherwise the destination. */
export const packetsOf = (kind: PacketKind, clientId: string): Key => clientId + KINDS[kind];
/** Counterparties prove these. They are binary: `fromKey` gives the bytes. */
export const packetKey = (kind: PacketKind, clientId: string, sequence: bigint): Key =>
  packetsOf(kind, clientId) + toKey(toUint64Bytes(sequence));

export const nextSendKey = (clientId: string): Key => `nextSequenceSend/${clientId}`;

export const RECEIPT: Uint8Array = Uint8Array.of(2);
