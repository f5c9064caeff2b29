import { message, type Infer } from '../protobuf.ts';
import { Any, Coin, Duration, PageRequest, PageResponse, Timestamp } from './base.ts';

const PACKAGE = 'cosmos.feegrant.v1beta1';

export const BasicAllowance = message(`${PACKAGE}.BasicAllowance`, {
  /** What is left. Empty for no limit. */
  spendLimit: [1, Coin, 'repeated'],
  expiration: [2, Timestamp],
});
export type BasicAllowance = Infer<typeof BasicAllowance>;

export const PeriodicAllowance = message(`${PACKAGE}.PeriodicAllowance`, {
  basic: [1, BasicAllowance, 'required'],
  period: [2, Duration, 'required'],
  periodSpendLimit: [3, Coin, 'repeated'],
  /** What is left until `periodReset`. */
  periodCanSpend: [4, Coin, 'repeated'],
  periodReset: [5, Timestamp, 'required'],
});
export type PeriodicAllowance = Infer<typeof PeriodicAllowance>;

export const AllowedMsgAllowance = message(`${PACKAGE}.AllowedMsgAllowance`, {
  allowance: [1, Any],
  /** Type URLs. */
  allowedMessages: [2, 'string', 'repeated'],
});

export const Grant = message(`${PACKAGE}.Grant`, {
  granter: [1, 'string'],
  grantee: [2, 'string'],
  allowance: [3, Any],
});
export type Grant = Infer<typeof Grant>;

export const MsgGrantAllowance = message(`${PACKAGE}.MsgGrantAllowance`, {
  granter: [1, 'string'],
  grantee: [2, 'string'],
  allowance: [3, Any],
});
export const MsgGrantAllowanceResponse = message(`${PACKAGE}.MsgGrantAllowanceResponse`, {});

export const MsgRevokeAllowance = message(`${PACKAGE}.MsgRevokeAllowance`, {
  granter: [1, 'string'],
  grantee: [2, 'string'],
});
export const MsgRevokeAllowanceResponse = message(`${PACKAGE}.MsgRevokeAllowanceResponse`, {});

export const MsgPruneAllowances = message(`${PACKAGE}.MsgPruneAllowances`, { pruner: [1, 'string'] });
export const MsgPruneAllowancesResponse = message(`${PACKAGE}.MsgPruneAllowancesResponse`, {});

export const QueryAllowanceRequest = message(`${PACKAGE}.QueryAllowanceRequest`, {
  granter: [1, 'string'],
  grantee: [2, 'string'],
});
export const QueryAllowanceResponse = message(`${PACKAGE}.QueryAllowanceResponse`, { allowance: [1, Grant] });

export const QueryAllowancesRequest = message(`${PACKAGE}.QueryAllowancesRequest`, {
  grantee: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryAllowancesResponse = message(`${PACKAGE}.QueryAllowancesResponse`, {
  allowances: [1, Grant, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryAllowancesByGranterRequest = message(`${PACKAGE}.QueryAllowancesByGranterRequest`, {
  granter: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryAllowancesByGranterResponse = message(`${PACKAGE}.QueryAllowancesByGranterResponse`, {
  allowances: [1, Grant, 'repeated'],
  pagination: [2, PageResponse],
});
