// The Cosmos SDK's messages and queries for upgrades.
import { fail, quote } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/upgrade.ts';
import { cancelUpgrade, currentPlan, schedulePlan } from '../../ibc/client/upgrade-plan.ts';
import type { Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes, restrictTo } from '../../store/routing.ts';
import { readAuthority } from '../params/params.ts';
import { appliedHeight } from './applied.ts';
import { MIGRATIONS } from './migrations.ts';

const SERVICE = '/cosmos.upgrade.v1beta1.Query';

const messages = messageRoutes(schemas, 'authority', {
  MsgSoftwareUpgrade(context, { plan }) {
    // Every node has such an upgrade, so all would stop in the next block, before it could be cancelled.
    if (MIGRATIONS.some(({ name }) => name === plan.name) || appliedHeight(context, plan.name) !== undefined)
      fail('INVALID_REQUEST', `upgrade with name ${quote(plan.name)} has already been completed`);
    schedulePlan(context, plan);
    context.emit('schedule_upgrade', { name: plan.name, height: String(plan.height) });
  },
  MsgCancelUpgrade(context) {
    const { name } = cancelUpgrade(context) ?? fail('NOT_FOUND', 'no upgrade is planned');
    context.emit('cancel_upgrade', { name });
  },
});

export const upgradeRoutes: Routes = {
  messages: restrictTo(readAuthority, messages),
  queries: queryRoutes(SERVICE, schemas, {
    CurrentPlan: (context) => ({ plan: currentPlan(context) }),
    AppliedPlan: (context, { name }) => ({ height: appliedHeight(context, name) }),
    Authority: (context) => ({ address: readAuthority(context) }),
  }),
};
