import { fail, quote } from '../../codec/errors.ts';
import type { MsgExec } from '../../codec/schemas/authz.ts';
import type { Any } from '../../codec/schemas/base.ts';
import { MsgAcceptAuthority } from '../../codec/schemas/chain.ts';
import { formatTime, toNanoseconds } from '../../codec/time.ts';
import type { Context } from '../../store/context.ts';
import { GrantTable, isExpired, type GrantId } from '../auth/grant-table.ts';
import { requireUnpaused } from '../modules/resources.ts';
import type { Services } from '../modules/services.ts';
import { traceMessage } from '../trace/steps.ts';
import { TRANSACTION_PRICES as PRICES } from '../transactions/limits.ts';
import { spendAuthorization } from './authorizations.ts';
import { authzErrors } from './errors.ts';

export function noGrant({ granter, grantee, topic = '' }: GrantId): never {
  return fail(
    authzErrors.AUTHORIZATION_NOT_FOUND,
    `authorization not found: ${granter} has not granted ${quote(topic)} to ${grantee}`,
  );
}

/** The Cosmos SDK's typed events have JSON for values. */
export function emitGrantEvent(context: Context, type: 'EventGrant' | 'EventRevoke', id: GrantId): void {
  const { grantee, granter, topic } = id;
  const attributes = { grantee: `"${grantee}"`, granter: `"${granter}"`, msg_type_url: `"${topic}"` };
  context.emit(`cosmos.authz.v1beta1.${type}`, attributes);
}

/** Before the message runs, so that nothing it calls can spend the same limit again. */
function useGrant(context: Context, id: GrantId, request: unknown): void {
  const table = new GrantTable(context, 'authz');
  const grant = table.find(id) ?? noGrant(id);
  const { authorization, expiration } = grant;
  if (isExpired(context, grant))
    fail(authzErrors.AUTHORIZATION_EXPIRED, `the grant expired at ${formatTime(toNanoseconds(expiration!))}`);
  requireUnpaused(context, id.granter);
  context.gas.consume(authorization!.value.length * PRICES.grantByte, 'a grant');
  const left = spendAuthorization(authorization!, request);
  if (left === undefined) {
    table.remove(id);
    emitGrantEvent(context, 'EventRevoke', id);
  } else if (left !== authorization) table.update(id, { authorization: left, expiration });
}

function runCarried({ addresses, router }: Services, context: Context, grantee: string, packed: Any): Any {
  context.gas.consume(PRICES.message + packed.value.length * PRICES.carriedByte, 'a carried message');
  const message = router.decode(packed);
  // Accepting is how a successor shows that it can sign.
  if (message.route.request === MsgAcceptAuthority)
    fail('UNAUTHORIZED', 'a successor must accept the authority itself, and not through MsgExec');
  const granter = message.route.signer(message.request);
  addresses.decode(granter);
  if (granter !== grantee) useGrant(context, { granter, grantee, topic: packed.typeUrl }, message.request);
  return traceMessage(context, packed.typeUrl, () => router.handle(context, message));
}

/** Runs each message as its own signer would have, and gives their responses. */
export function exec(services: Services, context: Context, { grantee, msgs }: MsgExec): Uint8Array[] {
  if (msgs.length === 0) fail('INVALID_REQUEST', 'MsgExec carries no message');
  return msgs.map((packed, index) => {
    const first = context.events.length;
    const response = runCarried(services, context, grantee, packed);
    // Running out is final, even if a handler caught it.
    context.gas.consume((context.events.length - first) * PRICES.carriedEvent, 'a carried message');
    const mark = { key: 'authz_msg_index', value: String(index) };
    for (const { type, attributes } of context.events.splice(first))
      context.events.push({ type, attributes: [...attributes, mark] });
    return response.value;
  });
}
