// With ibc-go's numbers.
import { defineErrors } from '../../codec/errors.ts';

export const counterpartyErrors = defineErrors('clientv2', {
  INVALID_COUNTERPARTY: 34,
  COUNTERPARTY_NOT_FOUND: 35,
});

export const packetErrors = defineErrors('channelv2', {
  INVALID_PACKET: 2,
  INVALID_PAYLOAD: 3,
  INVALID_ACKNOWLEDGEMENT: 5,
  INVALID_TIMEOUT: 8,
  TIMEOUT_ELAPSED: 9,
  TIMEOUT_NOT_REACHED: 10,
});
