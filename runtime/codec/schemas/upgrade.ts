import { message, type Infer } from '../protobuf.ts';
import { Any, Timestamp } from './base.ts';

const PACKAGE = 'cosmos.upgrade.v1beta1';

export const Plan = message(`${PACKAGE}.Plan`, {
  name: [1, 'string'],
  time: [2, Timestamp, 'required'],
  height: [3, 'int64'],
  info: [4, 'string'],
  upgradedClientState: [5, Any],
});
export type Plan = Infer<typeof Plan>;

export const MsgSoftwareUpgrade = message(`${PACKAGE}.MsgSoftwareUpgrade`, {
  authority: [1, 'string'],
  plan: [2, Plan, 'required'],
});
export const MsgSoftwareUpgradeResponse = message(`${PACKAGE}.MsgSoftwareUpgradeResponse`, {});
export const MsgCancelUpgrade = message(`${PACKAGE}.MsgCancelUpgrade`, { authority: [1, 'string'] });
export const MsgCancelUpgradeResponse = message(`${PACKAGE}.MsgCancelUpgradeResponse`, {});

export const QueryCurrentPlanRequest = message(`${PACKAGE}.QueryCurrentPlanRequest`, {});
export const QueryCurrentPlanResponse = message(`${PACKAGE}.QueryCurrentPlanResponse`, { plan: [1, Plan] });
export const QueryAppliedPlanRequest = message(`${PACKAGE}.QueryAppliedPlanRequest`, { name: [1, 'string'] });
export const QueryAppliedPlanResponse = message(`${PACKAGE}.QueryAppliedPlanResponse`, {
  height: [1, 'int64'],
});
export const QueryAuthorityRequest = message(`${PACKAGE}.QueryAuthorityRequest`, {});
export const QueryAuthorityResponse = message(`${PACKAGE}.QueryAuthorityResponse`, {
  address: [1, 'string'],
});
