// The Cosmos SDK's messages and queries for upgrades.
import { fail, quote } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/upgrade.ts';
import { restrictTo } from '../../ibc/client/routes.ts';
import { cancelUpgrade, currentPlan, schedulePlan } from '../../ibc/client/upgrade-plan.ts';
import { messageRoute, queryRoute, type Routes } from '../../store/routes.ts';
import { readAuthority } from '../params/params.ts';
import { appliedHeight } from './applied.ts';
import { MIGRATIONS } from './migrations.ts';

const SERVICE = '/cosmos.upgrade.v1beta1.Query';

const schedule = messageRoute(
  schemas.MsgSoftwareUpgrade,
  schemas.MsgSoftwareUpgradeResponse,
  ({ authority }) => authority,
  (context, { plan }) => {
    // Every node has such an upgrade, so all would stop in the next block, before it could be cancelled.
    if (MIGRATIONS.some(({ name }) => name === plan.name) || appliedHeight(context, plan.name) !== undefined)
      fail('INVALID_REQUEST', `upgrade with name ${quote(plan.name)} has already been completed`);
    schedulePlan(context, plan);
    context.emit('schedule_upgrade', { name: plan.name, height: String(plan.height) });
    return {};
  },
);

const cancel = messageRoute(
  schemas.MsgCancelUpgrade,
  schemas.MsgCancelUpgradeResponse,
  ({ authority }) => authority,
  (context) => {
    const { name } = cancelUpgrade(context) ?? fail('NOT_FOUND', 'no upgrade is planned');
    context.emit('cancel_upgrade', { name });
    return {};
  },
);

export const upgradeRoutes: Routes = {
  messages: [schedule, cancel].map((route) => restrictTo(readAuthority, route)),
  queries: [
    queryRoute(
      `${SERVICE}/CurrentPlan`,
      schemas.QueryCurrentPlanRequest,
      schemas.QueryCurrentPlanResponse,
      (context) => ({ plan: currentPlan(context) }),
    ),
    queryRoute(
      `${SERVICE}/AppliedPlan`,
      schemas.QueryAppliedPlanRequest,
      schemas.QueryAppliedPlanResponse,
      (context, { name }) => ({ height: appliedHeight(context, name) }),
    ),
    queryRoute(
      `${SERVICE}/Authority`,
      schemas.QueryAuthorityRequest,
      schemas.QueryAuthorityResponse,
      (context) => ({ address: readAuthority(context) }),
    ),
  ],
};
