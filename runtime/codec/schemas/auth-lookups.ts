// The queries of the service `auth` that spell or find an address.
import { message } from '../protobuf.ts';
import { Any } from './base.ts';

const PACKAGE = 'cosmos.auth.v1beta1';

export const QueryAccountAddressByIDRequest = message(`${PACKAGE}.QueryAccountAddressByIDRequest`, {
  id: [1, 'int64'],
  accountId: [2, 'uint64'],
});
export const QueryAccountAddressByIDResponse = message(`${PACKAGE}.QueryAccountAddressByIDResponse`, {
  accountAddress: [1, 'string'],
});

export const AddressBytesToStringRequest = message(`${PACKAGE}.AddressBytesToStringRequest`, {
  addressBytes: [1, 'bytes'],
});
export const AddressBytesToStringResponse = message(`${PACKAGE}.AddressBytesToStringResponse`, {
  addressString: [1, 'string'],
});

export const AddressStringToBytesRequest = message(`${PACKAGE}.AddressStringToBytesRequest`, {
  addressString: [1, 'string'],
});
export const AddressStringToBytesResponse = message(`${PACKAGE}.AddressStringToBytesResponse`, {
  addressBytes: [1, 'bytes'],
});

export const QueryModuleAccountsRequest = message(`${PACKAGE}.QueryModuleAccountsRequest`, {});
export const QueryModuleAccountsResponse = message(`${PACKAGE}.QueryModuleAccountsResponse`, {
  accounts: [1, Any, 'repeated'],
});

export const QueryModuleAccountByNameRequest = message(`${PACKAGE}.QueryModuleAccountByNameRequest`, {
  name: [1, 'string'],
});
export const QueryModuleAccountByNameResponse = message(`${PACKAGE}.QueryModuleAccountByNameResponse`, {
  account: [1, Any],
});
