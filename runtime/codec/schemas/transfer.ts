import { message } from '../protobuf.ts';
import { Coin, Height, PageRequest, PageResponse } from './base.ts';

const PACKAGE = 'ibc.applications.transfer.v1';

export const MsgTransfer = message(`${PACKAGE}.MsgTransfer`, {
  sourcePort: [1, 'string'],
  sourceChannel: [2, 'string'],
  token: [3, Coin, 'required'],
  sender: [4, 'string'],
  receiver: [5, 'string'],
  timeoutHeight: [6, Height, 'required'],
  timeoutTimestamp: [7, 'uint64'],
  memo: [8, 'string'],
  encoding: [9, 'string'],
});
export const MsgTransferResponse = message(`${PACKAGE}.MsgTransferResponse`, { sequence: [1, 'uint64'] });

export const FungibleTokenPacketData = message('ibc.applications.transfer.v2.FungibleTokenPacketData', {
  denom: [1, 'string'],
  amount: [2, 'string'],
  sender: [3, 'string'],
  receiver: [4, 'string'],
  memo: [5, 'string'],
});

// Up to ibc-go v8 a voucher is described as a DenomTrace, and from v10 as a Denom. Tools ask for both.
export const DenomTrace = message(`${PACKAGE}.DenomTrace`, { path: [1, 'string'], baseDenom: [2, 'string'] });
const Hop = message(`${PACKAGE}.Hop`, { portId: [1, 'string'], channelId: [2, 'string'] });
export const Denom = message(`${PACKAGE}.Denom`, { base: [1, 'string'], trace: [3, Hop, 'repeated'] });

export const QueryDenomTraceRequest = message(`${PACKAGE}.QueryDenomTraceRequest`, { hash: [1, 'string'] });
export const QueryDenomTraceResponse = message(`${PACKAGE}.QueryDenomTraceResponse`, {
  denomTrace: [1, DenomTrace],
});
export const QueryDenomTracesRequest = message(`${PACKAGE}.QueryDenomTracesRequest`, {
  pagination: [1, PageRequest],
});
export const QueryDenomTracesResponse = message(`${PACKAGE}.QueryDenomTracesResponse`, {
  denomTraces: [1, DenomTrace, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryDenomRequest = message(`${PACKAGE}.QueryDenomRequest`, { hash: [1, 'string'] });
export const QueryDenomResponse = message(`${PACKAGE}.QueryDenomResponse`, { denom: [1, Denom] });
export const QueryDenomsRequest = message(`${PACKAGE}.QueryDenomsRequest`, { pagination: [1, PageRequest] });
export const QueryDenomsResponse = message(`${PACKAGE}.QueryDenomsResponse`, {
  denoms: [1, Denom, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryDenomHashRequest = message(`${PACKAGE}.QueryDenomHashRequest`, { trace: [1, 'string'] });
export const QueryDenomHashResponse = message(`${PACKAGE}.QueryDenomHashResponse`, { hash: [1, 'string'] });

export const QueryEscrowAddressRequest = message(`${PACKAGE}.QueryEscrowAddressRequest`, {
  portId: [1, 'string'],
  channelId: [2, 'string'],
});
export const QueryEscrowAddressResponse = message(`${PACKAGE}.QueryEscrowAddressResponse`, {
  escrowAddress: [1, 'string'],
});

export const QueryTotalEscrowForDenomRequest = message(`${PACKAGE}.QueryTotalEscrowForDenomRequest`, {
  denom: [1, 'string'],
});
export const QueryTotalEscrowForDenomResponse = message(`${PACKAGE}.QueryTotalEscrowForDenomResponse`, {
  amount: [1, Coin, 'required'],
});

const Params = message(`${PACKAGE}.Params`, { sendEnabled: [1, 'bool'], receiveEnabled: [2, 'bool'] });
export const QueryParamsRequest = message(`${PACKAGE}.QueryParamsRequest`, {});
export const QueryParamsResponse = message(`${PACKAGE}.QueryParamsResponse`, { params: [1, Params] });
