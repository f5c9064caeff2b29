// The Cosmos SDK's authz, with the authorizations that other packages define for it.
import { message, type Infer } from '../protobuf.ts';
import { Any, Coin, PageRequest, PageResponse, Timestamp } from './base.ts';

const PACKAGE = 'cosmos.authz.v1beta1';

export const GenericAuthorization = message(`${PACKAGE}.GenericAuthorization`, { msg: [1, 'string'] });

export const SendAuthorization = message('cosmos.bank.v1beta1.SendAuthorization', {
  /** What is left. */
  spendLimit: [1, Coin, 'repeated'],
  /** Recipients. Empty for any. */
  allowList: [2, 'string', 'repeated'],
});

const Allocation = message('ibc.applications.transfer.v1.Allocation', {
  sourcePort: [1, 'string'],
  sourceChannel: [2, 'string'],
  /** What is left. An amount of 2^256-1 never runs out. */
  spendLimit: [3, Coin, 'repeated'],
  /** Receivers. Empty for any. */
  allowList: [4, 'string', 'repeated'],
  /** Memos. Empty for none, or `*` alone for any. */
  allowedPacketData: [5, 'string', 'repeated'],
});

export const TransferAuthorization = message('ibc.applications.transfer.v1.TransferAuthorization', {
  allocations: [1, Allocation, 'repeated'],
});

const AllowedCall = message('portcullis.module.v1.AllowedCall', {
  module: [1, 'string'],
  method: [2, 'string'],
  /** What calls of this method may still bring as funds. Empty for none. */
  spendLimit: [3, Coin, 'repeated'],
});

/** For MsgExecute. It holds a list, since a granter has one grant of each message for a grantee. */
export const ExecuteAuthorization = message('portcullis.module.v1.ExecuteAuthorization', {
  calls: [1, AllowedCall, 'repeated'],
});

export const Grant = message(`${PACKAGE}.Grant`, { authorization: [1, Any], expiration: [2, Timestamp] });
export type Grant = Infer<typeof Grant>;

export const GrantAuthorization = message(`${PACKAGE}.GrantAuthorization`, {
  granter: [1, 'string'],
  grantee: [2, 'string'],
  authorization: [3, Any],
  expiration: [4, Timestamp],
});

export const MsgGrant = message(`${PACKAGE}.MsgGrant`, {
  granter: [1, 'string'],
  grantee: [2, 'string'],
  grant: [3, Grant, 'required'],
});
export type MsgGrant = Infer<typeof MsgGrant>;
export const MsgGrantResponse = message(`${PACKAGE}.MsgGrantResponse`, {});

export const MsgExec = message(`${PACKAGE}.MsgExec`, { grantee: [1, 'string'], msgs: [2, Any, 'repeated'] });
export type MsgExec = Infer<typeof MsgExec>;
export const MsgExecResponse = message(`${PACKAGE}.MsgExecResponse`, {
  /** Each message's response, encoded. */
  results: [1, 'bytes', 'repeated'],
});

export const MsgRevoke = message(`${PACKAGE}.MsgRevoke`, {
  granter: [1, 'string'],
  grantee: [2, 'string'],
  msgTypeUrl: [3, 'string'],
});
export const MsgRevokeResponse = message(`${PACKAGE}.MsgRevokeResponse`, {});

export const QueryGrantsRequest = message(`${PACKAGE}.QueryGrantsRequest`, {
  granter: [1, 'string'],
  grantee: [2, 'string'],
  /** Empty for all. */
  msgTypeUrl: [3, 'string'],
  pagination: [4, PageRequest],
});
export const QueryGrantsResponse = message(`${PACKAGE}.QueryGrantsResponse`, {
  grants: [1, Grant, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryGranterGrantsRequest = message(`${PACKAGE}.QueryGranterGrantsRequest`, {
  granter: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryGranterGrantsResponse = message(`${PACKAGE}.QueryGranterGrantsResponse`, {
  grants: [1, GrantAuthorization, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryGranteeGrantsRequest = message(`${PACKAGE}.QueryGranteeGrantsRequest`, {
  grantee: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryGranteeGrantsResponse = message(`${PACKAGE}.QueryGranteeGrantsResponse`, {
  grants: [1, GrantAuthorization, 'repeated'],
  pagination: [2, PageResponse],
});
