import type { Addresses } from '../../codec/address.ts';
import { fail } from '../../codec/errors.ts';
import type { Grant } from '../../codec/schemas/authz.ts';
import type { PageResponse } from '../../codec/schemas/base.ts';
import * as schemas from '../../codec/schemas/feegrant.ts';
import type { Context } from '../../store/context.ts';
import type { Page } from '../../store/paging.ts';
import type { MessageRoute, QueryRoute, Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes } from '../../store/routing.ts';
import { ensureAccount } from '../auth/accounts.ts';
import { checkParties, GrantTable, isExpired, type GrantId } from '../auth/grant-table.ts';
import { TRANSACTION_PRICES } from '../transactions/limits.ts';
import { checkAllowance } from './allowances.ts';
import { noAllowance } from './use.ts';

const SERVICE = '/cosmos.feegrant.v1beta1.Query';
/** As in the Cosmos SDK. */
const PRUNED_BY_MESSAGE = 75;

const tableOf = (context: Context): GrantTable => new GrantTable(context, 'feegrant');

function findLive(context: Context, id: GrantId): Grant | undefined {
  const grant = tableOf(context).find(id);
  return grant && !isExpired(context, grant) ? grant : undefined;
}

function messages(addresses: Addresses): MessageRoute[] {
  return [
    ...messageRoutes(schemas, 'granter', {
      MsgGrantAllowance(context, message) {
        const id = checkParties(addresses, message);
        if (id.granter === id.grantee) fail('INVALID_ADDRESS', 'an account cannot grant itself an allowance');
        context.gas.consume((message.allowance?.value.length ?? 0) * TRANSACTION_PRICES.grantByte, 'a grant');
        const grant = checkAllowance(message.allowance);
        if (isExpired(context, grant)) fail('INVALID_REQUEST', "the expiration is before the block's time");
        if (findLive(context, id) !== undefined)
          fail('INVALID_REQUEST', 'fee allowance already exists; revoke it first');
        ensureAccount(context, addresses, addresses.decode(id.grantee));
        tableOf(context).add(id, grant);
        context.emit('set_feegrant', id);
      },
      MsgRevokeAllowance(context, message) {
        const id = checkParties(addresses, message);
        if (!tableOf(context).remove(id)) noAllowance(id);
        context.emit('revoke_feegrant', id);
      },
    }),
    ...messageRoutes(schemas, 'pruner', {
      MsgPruneAllowances(context, { pruner }) {
        tableOf(context).prune(PRUNED_BY_MESSAGE);
        context.emit('prune_feegrant', { pruner });
      },
    }),
  ];
}

function toAnswer({ items, pagination }: Page<GrantId & Grant>): {
  allowances: schemas.Grant[];
  pagination: PageResponse;
} {
  const allowances = items.map(({ granter, grantee, authorization }) => ({
    granter,
    grantee,
    allowance: authorization,
  }));
  return { allowances, pagination };
}

function queries(addresses: Addresses): QueryRoute[] {
  return queryRoutes(SERVICE, schemas, {
    Allowance(context, request) {
      const id = checkParties(addresses, request);
      return { allowance: { ...id, allowance: (findLive(context, id) ?? noAllowance(id)).authorization } };
    },
    Allowances(context, { grantee, pagination }) {
      addresses.decode(grantee);
      return toAnswer(tableOf(context).held(grantee, pagination));
    },
    AllowancesByGranter(context, { granter, pagination }) {
      addresses.decode(granter);
      return toAnswer(tableOf(context).given(granter, undefined, pagination));
    },
  });
}

export function feegrantRoutes(addresses: Addresses): Routes {
  return { messages: messages(addresses), queries: queries(addresses) };
}
