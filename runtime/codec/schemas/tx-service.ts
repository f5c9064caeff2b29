// The part of cosmos.tx.v1beta1.Service that needs a mempool or an index, and so is the node's to answer.
import { enumeration, message, type Infer } from '../protobuf.ts';
import { Event } from './abci.ts';
import { Any, PageRequest, PageResponse } from './base.ts';
import { Block } from './blocks.ts';
import { BlockID } from './tendermint.ts';
import { Tx } from './tx.ts';

const Attribute = message('cosmos.base.abci.v1beta1.Attribute', { key: [1, 'string'], value: [2, 'string'] });
const StringEvent = message('cosmos.base.abci.v1beta1.StringEvent', {
  type: [1, 'string'],
  attributes: [2, Attribute, 'repeated'],
});
const MessageLog = message('cosmos.base.abci.v1beta1.ABCIMessageLog', {
  msgIndex: [1, 'uint32'],
  log: [2, 'string'],
  events: [3, StringEvent, 'repeated'],
});

export const TxResponse = message('cosmos.base.abci.v1beta1.TxResponse', {
  height: [1, 'int64'],
  txhash: [2, 'string'],
  codespace: [3, 'string'],
  code: [4, 'uint32'],
  data: [5, 'string'],
  rawLog: [6, 'string'],
  /** Empty, as in the Cosmos SDK since 0.50. */
  logs: [7, MessageLog, 'repeated'],
  info: [8, 'string'],
  gasWanted: [9, 'int64'],
  gasUsed: [10, 'int64'],
  tx: [11, Any],
  timestamp: [12, 'string'],
  events: [13, Event, 'repeated'],
});
export type TxResponse = Infer<typeof TxResponse>;

const BroadcastMode = enumeration('cosmos.tx.v1beta1.BroadcastMode', {
  BROADCAST_MODE_UNSPECIFIED: 0,
  BROADCAST_MODE_BLOCK: 1,
  BROADCAST_MODE_SYNC: 2,
  BROADCAST_MODE_ASYNC: 3,
});

export const BroadcastTxRequest = message('cosmos.tx.v1beta1.BroadcastTxRequest', {
  txBytes: [1, 'bytes'],
  mode: [2, BroadcastMode],
});
export const BroadcastTxResponse = message('cosmos.tx.v1beta1.BroadcastTxResponse', {
  txResponse: [1, TxResponse],
});

export const GetTxRequest = message('cosmos.tx.v1beta1.GetTxRequest', { hash: [1, 'string'] });
export const GetTxResponse = message('cosmos.tx.v1beta1.GetTxResponse', {
  tx: [1, Tx],
  txResponse: [2, TxResponse],
});

export const OrderBy = enumeration('cosmos.tx.v1beta1.OrderBy', {
  ORDER_BY_UNSPECIFIED: 0,
  ORDER_BY_ASC: 1,
  ORDER_BY_DESC: 2,
});

export const GetTxsEventRequest = message('cosmos.tx.v1beta1.GetTxsEventRequest', {
  events: [1, 'string', 'repeated'],
  pagination: [2, PageRequest],
  orderBy: [3, OrderBy],
  page: [4, 'uint64'],
  limit: [5, 'uint64'],
  query: [6, 'string'],
});
export const GetTxsEventResponse = message('cosmos.tx.v1beta1.GetTxsEventResponse', {
  txs: [1, Tx, 'repeated'],
  txResponses: [2, TxResponse, 'repeated'],
  pagination: [3, PageResponse],
  total: [4, 'uint64'],
});

export const GetBlockWithTxsRequest = message('cosmos.tx.v1beta1.GetBlockWithTxsRequest', {
  height: [1, 'int64'],
  pagination: [2, PageRequest],
});
export const GetBlockWithTxsResponse = message('cosmos.tx.v1beta1.GetBlockWithTxsResponse', {
  txs: [1, Tx, 'repeated'],
  blockId: [2, BlockID],
  block: [3, Block],
  pagination: [4, PageResponse],
});

export const TxDecodeRequest = message('cosmos.tx.v1beta1.TxDecodeRequest', { txBytes: [1, 'bytes'] });
export const TxDecodeResponse = message('cosmos.tx.v1beta1.TxDecodeResponse', { tx: [1, Tx] });
export const TxEncodeRequest = message('cosmos.tx.v1beta1.TxEncodeRequest', { tx: [1, Tx] });
export const TxEncodeResponse = message('cosmos.tx.v1beta1.TxEncodeResponse', { txBytes: [1, 'bytes'] });
