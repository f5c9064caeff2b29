import { message } from '../protobuf.ts';

const PACKAGE = 'ibc.applications.gmp.v1';

export const MsgSendCall = message(`${PACKAGE}.MsgSendCall`, {
  sourceClient: [1, 'string'],
  sender: [2, 'string'],
  receiver: [3, 'string'],
  salt: [4, 'bytes'],
  payload: [5, 'bytes'],
  /** In seconds. */
  timeoutTimestamp: [6, 'uint64'],
  memo: [7, 'string'],
  encoding: [8, 'string'],
});
export const MsgSendCallResponse = message(`${PACKAGE}.MsgSendCallResponse`, { sequence: [1, 'uint64'] });

export const QueryAccountAddressRequest = message(`${PACKAGE}.QueryAccountAddressRequest`, {
  clientId: [1, 'string'],
  sender: [2, 'string'],
  /** In hexadecimal. */
  salt: [3, 'string'],
});
export const QueryAccountAddressResponse = message(`${PACKAGE}.QueryAccountAddressResponse`, {
  accountAddress: [1, 'string'],
});

const AccountIdentifier = message(`${PACKAGE}.AccountIdentifier`, {
  clientId: [1, 'string'],
  sender: [2, 'string'],
  salt: [3, 'bytes'],
});
export const QueryAccountIdentifierRequest = message(`${PACKAGE}.QueryAccountIdentifierRequest`, {
  accountAddress: [1, 'string'],
});
export const QueryAccountIdentifierResponse = message(`${PACKAGE}.QueryAccountIdentifierResponse`, {
  accountId: [1, AccountIdentifier],
});
