import { message, type Infer } from '../protobuf.ts';
import { Coin, PageRequest, PageResponse } from './base.ts';

const PACKAGE = 'cosmos.bank.v1beta1';

export const MsgSend = message(`${PACKAGE}.MsgSend`, {
  fromAddress: [1, 'string'],
  toAddress: [2, 'string'],
  amount: [3, Coin, 'repeated'],
});
export const MsgSendResponse = message(`${PACKAGE}.MsgSendResponse`, {});

export const QueryBalanceRequest = message(`${PACKAGE}.QueryBalanceRequest`, {
  address: [1, 'string'],
  denom: [2, 'string'],
});
export const QueryBalanceResponse = message(`${PACKAGE}.QueryBalanceResponse`, { balance: [1, Coin] });

export const QueryAllBalancesRequest = message(`${PACKAGE}.QueryAllBalancesRequest`, {
  address: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryAllBalancesResponse = message(`${PACKAGE}.QueryAllBalancesResponse`, {
  balances: [1, Coin, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryTotalSupplyRequest = message(`${PACKAGE}.QueryTotalSupplyRequest`, {
  pagination: [1, PageRequest],
});
export const QueryTotalSupplyResponse = message(`${PACKAGE}.QueryTotalSupplyResponse`, {
  supply: [1, Coin, 'repeated'],
  pagination: [2, PageResponse],
});

export const QuerySupplyOfRequest = message(`${PACKAGE}.QuerySupplyOfRequest`, { denom: [1, 'string'] });
export const QuerySupplyOfResponse = message(`${PACKAGE}.QuerySupplyOfResponse`, {
  amount: [1, Coin, 'required'],
});

const DenomUnit = message(`${PACKAGE}.DenomUnit`, {
  denom: [1, 'string'],
  exponent: [2, 'uint32'],
  aliases: [3, 'string', 'repeated'],
});

export const Metadata = message(`${PACKAGE}.Metadata`, {
  description: [1, 'string'],
  denomUnits: [2, DenomUnit, 'repeated'],
  base: [3, 'string'],
  display: [4, 'string'],
  name: [5, 'string'],
  symbol: [6, 'string'],
  uri: [7, 'string'],
  uriHash: [8, 'string'],
});
export type Metadata = Infer<typeof Metadata>;

export const QueryDenomMetadataRequest = message(`${PACKAGE}.QueryDenomMetadataRequest`, {
  denom: [1, 'string'],
});
export const QueryDenomMetadataResponse = message(`${PACKAGE}.QueryDenomMetadataResponse`, {
  metadata: [1, Metadata, 'required'],
});

export const QueryDenomsMetadataRequest = message(`${PACKAGE}.QueryDenomsMetadataRequest`, {
  pagination: [1, PageRequest],
});
export const QueryDenomsMetadataResponse = message(`${PACKAGE}.QueryDenomsMetadataResponse`, {
  metadatas: [1, Metadata, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryParamsRequest = message(`${PACKAGE}.QueryParamsRequest`, {});
export const QueryParamsResponse = message(`${PACKAGE}.QueryParamsResponse`, {
  params: [1, message(`${PACKAGE}.Params`, { defaultSendEnabled: [2, 'bool'] }), 'required'],
});
