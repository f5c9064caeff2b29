export const IBC_LIMITS = {
  packetDataBytes: 256 * 1024,
  acknowledgementBytes: 512 * 1024,
  channelVersionBytes: 8192,
  prefixBytes: 2048,
  /** Versions in a connection handshake, and features in one version. */
  versions: 100,
  /** Of the prefix of a v2 counterparty. */
  prefixParts: 32,
  allowedRelayers: 20,
  /** Of a payload's version, and of its encoding. Both become part of a route's capability. */
  payloadLabelBytes: 256,
  /** How far ahead a v2 packet's timeout may be. */
  timeoutSeconds: 24 * 60 * 60,
} as const;

export const IBC_PRICES = {
  /** Decoding and encoding ends, and the events of one step. */
  step: 1000,
  /** Hashing a byte of a packet or ack, and keeping it in events as text and as hexadecimal. */
  byte: 3,
  /** Checking and hashing the fields of a v2 packet, one by one. */
  payload: 1200,
  /** Checking a route, and spelling or reading its capability's identifier. */
  route: 300,
} as const;
