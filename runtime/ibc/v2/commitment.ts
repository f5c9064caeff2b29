// The values that counterparties prove. Each field is hashed apart, so that no bytes can move from one to the next.
import { concatBytes, equalBytes, toUint64Bytes, toUtf8 } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Acknowledgement, Packet, Payload } from '../../codec/schemas/ibc-channel-v2.ts';

const PROTOCOL = Uint8Array.of(2);

/** The one ack of every failed receive. */
export const UNIVERSAL_ERROR: Uint8Array = sha256(toUtf8('UNIVERSAL_ERROR_ACKNOWLEDGEMENT'));

export const isUniversalError = (ack: Uint8Array): boolean => equalBytes(ack, UNIVERSAL_ERROR);

const hashEach = (parts: readonly Uint8Array[]): Uint8Array => concatBytes(...parts.map(sha256));

function payloadFields({ sourcePort, destinationPort, version, encoding, value }: Payload): Uint8Array {
  return hashEach([...[sourcePort, destinationPort, version, encoding].map(toUtf8), value]);
}

/** The source client and the sequence are in the key. */
export function packetCommitment({ destinationClient, timeoutTimestamp, payloads }: Packet): Uint8Array {
  const fields = [
    toUtf8(destinationClient),
    toUint64Bytes(timeoutTimestamp),
    hashEach(payloads.map(payloadFields)),
  ];
  return sha256(concatBytes(PROTOCOL, hashEach(fields)));
}

export function acknowledgementCommitment({ appAcknowledgements }: Acknowledgement): Uint8Array {
  return sha256(concatBytes(PROTOCOL, hashEach(appAcknowledgements)));
}

/** The key goes at the end of the prefix's last part, which on a Cosmos SDK chain is empty. */
export function merklePath(prefix: readonly Uint8Array[], key: Uint8Array): Uint8Array[] {
  return [...prefix.slice(0, -1), concatBytes(...prefix.slice(-1), key)];
}
