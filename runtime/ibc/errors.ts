// With ibc-go's numbers.
import { defineErrors, fail } from '../codec/errors.ts';

export const connectionErrors = defineErrors('connection', {
  CONNECTION_NOT_FOUND: 3,
  INVALID_CONNECTION_STATE: 6,
  INVALID_CONNECTION_COUNTERPARTY: 7,
  INVALID_CONNECTION_VERSION: 9,
  VERSION_NEGOTIATION_FAILED: 10,
});

export const channelErrors = defineErrors('channel', {
  CHANNEL_NOT_FOUND: 3,
  INVALID_CHANNEL: 4,
  INVALID_CHANNEL_STATE: 5,
  INVALID_CHANNEL_ORDERING: 6,
  INVALID_CHANNEL_COUNTERPARTY: 7,
  INVALID_PACKET: 13,
  TOO_MANY_CONNECTION_HOPS: 15,
  INVALID_ACKNOWLEDGEMENT: 16,
  INVALID_CHANNEL_IDENTIFIER: 18,
  PACKET_RECEIVED: 19,
  PACKET_OUT_OF_ORDER: 21,
  REDUNDANT_RELAY: 22,
  INVALID_CHANNEL_VERSION: 24,
  TIMEOUT_NOT_REACHED: 39,
  TIMEOUT_ELAPSED: 40,
});

export const portErrors = defineErrors('port', { PORT_NOT_FOUND: 3 });

/** For queries. Relayers tell an absent thing from a failure by this code. */
export const notFound = (what: string): never => fail('NOT_FOUND', `${what} not found`);
