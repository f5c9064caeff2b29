import { fail, quote } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/authz.ts';
import type { Context } from '../../store/context.ts';
import type { MessageRoute, QueryRoute, Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes } from '../../store/routing.ts';
import { ensureAccount } from '../auth/accounts.ts';
import { checkExpiration, checkParties, GrantTable, isExpired, type GrantId } from '../auth/grant-table.ts';
import type { Services } from '../modules/services.ts';
import { TRANSACTION_PRICES } from '../transactions/limits.ts';
import { checkAuthorization, topicOf } from './authorizations.ts';
import { authzErrors } from './errors.ts';
import { emitGrantEvent, exec, noGrant } from './exec.ts';

const SERVICE = '/cosmos.authz.v1beta1.Query';

const tableOf = (context: Context): GrantTable => new GrantTable(context, 'authz');

/** The topic need not be a type that the chain knows, or a grant would outlive its message and be past revoking. */
function idOf({ addresses }: Services, parties: GrantId, topic: string): GrantId {
  return { ...checkParties(addresses, parties), topic };
}

function requireTwoParties({ granter, grantee }: GrantId): void {
  if (granter === grantee) fail(authzErrors.GRANTEE_IS_GRANTER, 'an account needs no grant from itself');
}

function grant(services: Services, context: Context, message: schemas.MsgGrant): void {
  const { addresses, router } = services;
  const { authorization: given, expiration } = message.grant;
  requireTwoParties(message);
  context.gas.consume((given?.value.length ?? 0) * TRANSACTION_PRICES.grantByte, 'a grant');
  const topic = topicOf(given);
  const id = idOf(services, message, topic);
  if (!router.messageTypes.includes(topic)) fail('INVALID_TYPE', `there is no message ${quote(topic)}`);
  if (expiration !== undefined && checkExpiration(expiration) <= context.block.time)
    fail(authzErrors.INVALID_EXPIRATION, "the expiration must be after the block's time");
  const authorization = checkAuthorization(context, addresses, given);
  ensureAccount(context, addresses, addresses.decode(id.grantee));
  tableOf(context).add(id, { authorization, expiration });
  emitGrantEvent(context, 'EventGrant', id);
}

function messages(services: Services): MessageRoute[] {
  return [
    ...messageRoutes(schemas, 'granter', {
      MsgGrant: (context, message) => grant(services, context, message),
      MsgRevoke(context, message) {
        requireTwoParties(message);
        const id = idOf(services, message, message.msgTypeUrl);
        if (id.topic === '') fail('INVALID_REQUEST', 'no type of message is given');
        if (!tableOf(context).remove(id)) noGrant(id);
        emitGrantEvent(context, 'EventRevoke', id);
      },
    }),
    ...messageRoutes(schemas, 'grantee', {
      MsgExec: (context, message) => ({ results: exec(services, context, message) }),
    }),
  ];
}

function queries(services: Services): QueryRoute[] {
  const { addresses } = services;
  return queryRoutes(SERVICE, schemas, {
    Grants(context, request) {
      if (request.msgTypeUrl === '') {
        const { granter, grantee } = checkParties(addresses, request);
        const { items, pagination } = tableOf(context).given(granter, grantee, request.pagination);
        return { grants: items, pagination };
      }
      const id = idOf(services, request, request.msgTypeUrl);
      const found = tableOf(context).find(id);
      return { grants: [found && !isExpired(context, found) ? found : noGrant(id)] };
    },
    GranterGrants(context, request) {
      addresses.decode(request.granter);
      const { items, pagination } = tableOf(context).given(request.granter, undefined, request.pagination);
      return { grants: items, pagination };
    },
    GranteeGrants(context, request) {
      addresses.decode(request.grantee);
      const { items, pagination } = tableOf(context).held(request.grantee, request.pagination);
      return { grants: items, pagination };
    },
  });
}

export function authzRoutes(services: Services): Routes {
  return { messages: messages(services), queries: queries(services) };
}
