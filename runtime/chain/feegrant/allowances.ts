// The Cosmos SDK's three kinds of allowance: what makes one valid, and what paying a fee does to it.
import { fail, quote } from '../../codec/errors.ts';
import type { Grant } from '../../codec/schemas/authz.ts';
import type { Any, Coin } from '../../codec/schemas/base.ts';
import { AllowedMsgAllowance, BasicAllowance, PeriodicAllowance } from '../../codec/schemas/feegrant.ts';
import { toDuration, toNanoseconds, toTimestamp } from '../../codec/time.ts';
import { checkExpiration, checkItems } from '../auth/grant-table.ts';
import { amountOf, checkLimit, formatLimit, spend } from '../auth/spend-limits.ts';
import { formatCoins, type Amount } from '../bank/coins.ts';
import { feegrantErrors } from './errors.ts';

export interface Use {
  readonly fee: readonly Amount[];
  /** Of the transaction's own messages. */
  readonly typeUrls: readonly string[];
}

const STRICT = { strict: true };

function checkBasic({ spendLimit, expiration }: BasicAllowance): BasicAllowance {
  if (expiration !== undefined) checkExpiration(expiration);
  return { spendLimit: checkLimit(spendLimit), expiration };
}

function checkPeriodic(given: PeriodicAllowance): PeriodicAllowance {
  const basic = checkBasic(given.basic);
  const periodSpendLimit = checkLimit(given.periodSpendLimit);
  if (periodSpendLimit.length === 0)
    fail('INVALID_COINS', 'a periodic allowance needs a limit for each period');
  const stray = periodSpendLimit.find(({ denom }) => amountOf(basic.spendLimit, denom) === 0n);
  if (stray !== undefined && basic.spendLimit.length > 0)
    fail('INVALID_COINS', `the limit for each period has ${stray.denom}, and the total limit does not`);
  const period = toNanoseconds(given.period);
  if (BigInt.asUintN(63, period) !== period || toDuration(period).nanos !== given.period.nanos)
    fail(feegrantErrors.INVALID_DURATION, 'a period must be from 0 to 292 years');
  // Go's zero time, in the year 1, is the usual way to say "at once".
  const periodReset = given.periodReset.seconds < 0n ? toTimestamp(0n) : given.periodReset;
  checkExpiration(periodReset);
  return { ...given, basic, periodSpendLimit, periodCanSpend: checkLimit(given.periodCanSpend), periodReset };
}

/** Gives it as it is stored. */
export function checkAllowance(packed: Any | undefined, isInner = false): Grant {
  if (packed === undefined) fail(feegrantErrors.NO_ALLOWANCE, 'no allowance is given');
  if (packed.typeUrl === BasicAllowance.typeUrl) {
    const basic = checkBasic(BasicAllowance.unpack(packed, STRICT));
    return { authorization: BasicAllowance.pack(basic), expiration: basic.expiration };
  }
  if (packed.typeUrl === PeriodicAllowance.typeUrl) {
    const periodic = checkPeriodic(PeriodicAllowance.unpack(packed, STRICT));
    return { authorization: PeriodicAllowance.pack(periodic), expiration: periodic.basic.expiration };
  }
  if (packed.typeUrl !== AllowedMsgAllowance.typeUrl || isInner)
    fail(
      'INVALID_TYPE',
      `${quote(packed.typeUrl)} is not ${isInner ? 'a basic or periodic' : 'an'} allowance`,
    );
  const { allowance, allowedMessages } = AllowedMsgAllowance.unpack(packed, STRICT);
  if (allowedMessages.length === 0)
    fail(feegrantErrors.NO_ALLOWED_MESSAGES, 'the allowance allows no message');
  checkItems('messages', allowedMessages);
  const { authorization, expiration } = checkAllowance(allowance, true);
  return {
    authorization: AllowedMsgAllowance.pack({ allowance: authorization, allowedMessages }),
    expiration,
  };
}

function pay(limit: readonly Coin[], fee: readonly Amount[], when = ''): Coin[] {
  return (
    spend(limit, fee) ??
    fail(
      feegrantErrors.FEE_LIMIT_EXCEEDED,
      `the fee is ${formatCoins(fee)}, and the allowance has ${formatLimit(limit)} left${when}`,
    )
  );
}

function spendBasic(basic: BasicAllowance, fee: readonly Amount[]): BasicAllowance | undefined {
  if (basic.spendLimit.length === 0) return basic;
  const spendLimit = pay(basic.spendLimit, fee);
  // Kept empty, it would have no limit.
  return spendLimit.length === 0 ? undefined : { ...basic, spendLimit };
}

/** Periods follow one another while they are used, and start afresh after one that was not. */
function refill(periodic: PeriodicAllowance, now: bigint): PeriodicAllowance {
  const [reset, period] = [toNanoseconds(periodic.periodReset), toNanoseconds(periodic.period)];
  if (now < reset) return periodic;
  const { spendLimit } = periodic.basic;
  const periodCanSpend = periodic.periodSpendLimit.flatMap((coin) => {
    const left = amountOf(spendLimit, coin.denom);
    if (spendLimit.length === 0 || left >= BigInt(coin.amount)) return [coin];
    return left === 0n ? [] : [{ denom: coin.denom, amount: String(left) }];
  });
  return {
    ...periodic,
    periodCanSpend,
    periodReset: toTimestamp((now > reset + period ? now : reset) + period),
  };
}

/** Gives what is left of a stored allowance, or undefined if it is spent. */
export function spendAllowance(packed: Any, use: Use, now: bigint): Any | undefined {
  if (packed.typeUrl === BasicAllowance.typeUrl) {
    const basic = spendBasic(BasicAllowance.unpack(packed), use.fee);
    return basic && BasicAllowance.pack(basic);
  }
  if (packed.typeUrl === PeriodicAllowance.typeUrl) {
    const periodic = refill(PeriodicAllowance.unpack(packed), now);
    const periodCanSpend = pay(periodic.periodCanSpend, use.fee, ' in this period');
    const basic = spendBasic(periodic.basic, use.fee);
    return basic && PeriodicAllowance.pack({ ...periodic, basic, periodCanSpend });
  }
  const { allowance, allowedMessages } = AllowedMsgAllowance.unpack(packed);
  const allowed = new Set(allowedMessages);
  const refused = use.typeUrls.find((typeUrl) => !allowed.has(typeUrl));
  if (refused !== undefined)
    fail(feegrantErrors.MESSAGE_NOT_ALLOWED, `the allowance does not pay for ${refused}`);
  const left = spendAllowance(allowance!, use, now);
  return left && AllowedMsgAllowance.pack({ allowance: left, allowedMessages });
}
