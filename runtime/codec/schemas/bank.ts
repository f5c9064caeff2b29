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
  resolveDenom: [3, 'bool'],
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

const SendEnabled = message(`${PACKAGE}.SendEnabled`, { denom: [1, 'string'], enabled: [2, 'bool'] });
const Params = message(`${PACKAGE}.Params`, {
  sendEnabled: [1, SendEnabled, 'repeated'],
  defaultSendEnabled: [2, 'bool'],
});

export const QueryParamsRequest = message(`${PACKAGE}.QueryParamsRequest`, {});
export const QueryParamsResponse = message(`${PACKAGE}.QueryParamsResponse`, {
  params: [1, Params, 'required'],
});

export const QuerySendEnabledRequest = message(`${PACKAGE}.QuerySendEnabledRequest`, {
  denoms: [1, 'string', 'repeated'],
  pagination: [99, PageRequest],
});
export const QuerySendEnabledResponse = message(`${PACKAGE}.QuerySendEnabledResponse`, {
  sendEnabled: [1, SendEnabled, 'repeated'],
  pagination: [99, PageResponse],
});

export const QuerySpendableBalancesRequest = message(`${PACKAGE}.QuerySpendableBalancesRequest`, {
  address: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QuerySpendableBalancesResponse = message(`${PACKAGE}.QuerySpendableBalancesResponse`, {
  balances: [1, Coin, 'repeated'],
  pagination: [2, PageResponse],
});

export const QuerySpendableBalanceByDenomRequest = message(`${PACKAGE}.QuerySpendableBalanceByDenomRequest`, {
  address: [1, 'string'],
  denom: [2, 'string'],
});
export const QuerySpendableBalanceByDenomResponse = message(
  `${PACKAGE}.QuerySpendableBalanceByDenomResponse`,
  { balance: [1, Coin] },
);

export const QueryDenomMetadataByQueryStringRequest = message(
  `${PACKAGE}.QueryDenomMetadataByQueryStringRequest`,
  { denom: [1, 'string'] },
);
export const QueryDenomMetadataByQueryStringResponse = message(
  `${PACKAGE}.QueryDenomMetadataByQueryStringResponse`,
  { metadata: [1, Metadata, 'required'] },
);

const DenomOwner = message(`${PACKAGE}.DenomOwner`, {
  address: [1, 'string'],
  balance: [2, Coin, 'required'],
});
const BY_DENOM = { denom: [1, 'string'], pagination: [2, PageRequest] } as const;
const OWNERS = { denomOwners: [1, DenomOwner, 'repeated'], pagination: [2, PageResponse] } as const;

export const QueryDenomOwnersRequest = message(`${PACKAGE}.QueryDenomOwnersRequest`, BY_DENOM);
export const QueryDenomOwnersResponse = message(`${PACKAGE}.QueryDenomOwnersResponse`, OWNERS);

export const QueryDenomOwnersByQueryRequest = message(`${PACKAGE}.QueryDenomOwnersByQueryRequest`, BY_DENOM);
export const QueryDenomOwnersByQueryResponse = message(`${PACKAGE}.QueryDenomOwnersByQueryResponse`, OWNERS);
