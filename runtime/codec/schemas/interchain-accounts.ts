import { enumeration, message, type Infer } from '../protobuf.ts';
import { Any } from './base.ts';
import { Order } from './ibc-channel.ts';

const PACKAGE = 'ibc.applications.interchain_accounts';
const [CONTROLLER, HOST] = [`${PACKAGE}.controller.v1`, `${PACKAGE}.host.v1`];

export const PacketType = enumeration('ibc.applications.interchain_accounts.v1.Type', {
  TYPE_UNSPECIFIED: 0,
  TYPE_EXECUTE_TX: 1,
});
export const InterchainAccountPacketData = message(`${PACKAGE}.v1.InterchainAccountPacketData`, {
  type: [1, PacketType],
  data: [2, 'bytes'],
  memo: [3, 'string'],
});
export const CosmosTx = message(`${PACKAGE}.v1.CosmosTx`, { messages: [1, Any, 'repeated'] });

export const MsgRegisterInterchainAccount = message(`${CONTROLLER}.MsgRegisterInterchainAccount`, {
  owner: [1, 'string'],
  connectionId: [2, 'string'],
  version: [3, 'string'],
  ordering: [4, Order],
});
export const MsgRegisterInterchainAccountResponse = message(
  `${CONTROLLER}.MsgRegisterInterchainAccountResponse`,
  { channelId: [1, 'string'], portId: [2, 'string'] },
);

export const MsgSendTx = message(`${CONTROLLER}.MsgSendTx`, {
  owner: [1, 'string'],
  connectionId: [2, 'string'],
  packetData: [3, InterchainAccountPacketData, 'required'],
  /** In nanoseconds. */
  relativeTimeout: [4, 'uint64'],
});
export const MsgSendTxResponse = message(`${CONTROLLER}.MsgSendTxResponse`, { sequence: [1, 'uint64'] });

export const QueryInterchainAccountRequest = message(`${CONTROLLER}.QueryInterchainAccountRequest`, {
  owner: [1, 'string'],
  connectionId: [2, 'string'],
});
export const QueryInterchainAccountResponse = message(`${CONTROLLER}.QueryInterchainAccountResponse`, {
  address: [1, 'string'],
});

export const ControllerParams = message(`${CONTROLLER}.Params`, { controllerEnabled: [1, 'bool'] });
export type ControllerParams = Infer<typeof ControllerParams>;
export const MsgUpdateControllerParams = message(`${CONTROLLER}.MsgUpdateParams`, {
  signer: [1, 'string'],
  params: [2, ControllerParams, 'required'],
});
export const MsgUpdateControllerParamsResponse = message(`${CONTROLLER}.MsgUpdateParamsResponse`, {});
export const QueryControllerParamsRequest = message(`${CONTROLLER}.QueryParamsRequest`, {});
export const QueryControllerParamsResponse = message(`${CONTROLLER}.QueryParamsResponse`, {
  params: [1, ControllerParams],
});

export const HostParams = message(`${HOST}.Params`, {
  hostEnabled: [1, 'bool'],
  allowMessages: [2, 'string', 'repeated'],
});
export type HostParams = Infer<typeof HostParams>;
export const MsgUpdateHostParams = message(`${HOST}.MsgUpdateParams`, {
  signer: [1, 'string'],
  params: [2, HostParams, 'required'],
});
export const MsgUpdateHostParamsResponse = message(`${HOST}.MsgUpdateParamsResponse`, {});
export const QueryHostParamsRequest = message(`${HOST}.QueryParamsRequest`, {});
export const QueryHostParamsResponse = message(`${HOST}.QueryParamsResponse`, { params: [1, HostParams] });

const QueryRequest = message(`${HOST}.QueryRequest`, { path: [1, 'string'], data: [2, 'bytes'] });
export const MsgModuleQuerySafe = message(`${HOST}.MsgModuleQuerySafe`, {
  signer: [1, 'string'],
  requests: [2, QueryRequest, 'repeated'],
});
export const MsgModuleQuerySafeResponse = message(`${HOST}.MsgModuleQuerySafeResponse`, {
  height: [1, 'uint64'],
  responses: [2, 'bytes', 'repeated'],
});
