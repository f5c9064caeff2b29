import { fail } from '../../codec/errors.ts';
import { formatTime, toNanoseconds } from '../../codec/time.ts';
import type { Context } from '../../store/context.ts';
import type { GasMeter } from '../../store/gas.ts';
import { GrantTable, isExpired, type GrantId } from '../auth/grant-table.ts';
import { requireUnpaused } from '../modules/resources.ts';
import { TRANSACTION_PRICES as PRICES } from '../transactions/limits.ts';
import { spendAllowance, type Use } from './allowances.ts';
import { feegrantErrors } from './errors.ts';

export function noAllowance({ granter, grantee }: GrantId): never {
  return fail('NOT_FOUND', `fee-grant not found: ${granter} does not pay fees for ${grantee}`);
}

/** Takes a fee off an allowance, as part of admission. The price does not depend on the fee, which a simulation lacks. */
export function useAllowance(context: Context, gas: GasMeter, id: GrantId, use: Use): void {
  const table = new GrantTable(context, 'feegrant');
  const grant = table.find(id) ?? noAllowance(id);
  const { authorization: allowance, expiration } = grant;
  if (isExpired(context, grant))
    fail(
      feegrantErrors.FEE_ALLOWANCE_EXPIRED,
      `the allowance expired at ${formatTime(toNanoseconds(expiration!))}`,
    );
  requireUnpaused(context, id.granter);
  gas.consume(PRICES.allowance + allowance!.value.length * PRICES.allowanceByte, 'admission');
  const left = spendAllowance(allowance!, use, context.block.time);
  const parties = { granter: id.granter, grantee: id.grantee };
  context.emit('use_feegrant', parties);
  if (left === undefined) table.remove(id);
  else table.update(id, { authorization: left, expiration });
  context.emit(left === undefined ? 'revoke_feegrant' : 'update_feegrant', parties);
}
