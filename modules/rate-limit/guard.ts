// What the transfer module asks and tells its guard.
import type { Context } from 'portcullis/sdk';
import type { CheckedTransfer, UndoneTransfer } from '../transfer/extensions.ts';
import { findLimit, keyOf, limits, type Limit } from './limits.ts';
import { blacklist, pairKey, whitelist } from './lists.ts';

const SIDES = {
  send: { flow: 'outflow', against: 'inflow', percent: 'maxPercentSend' },
  receive: { flow: 'inflow', against: 'outflow', percent: 'maxPercentRecv' },
} as const;

const windowOf = ({ serial, windowEnd }: Limit): string => `${serial}/${windowEnd}`;

function limitOn(ctx: Context, { channel, coin }: CheckedTransfer | UndoneTransfer): Limit | undefined {
  if (ctx.caller !== 'transfer') throw new Error('only the transfer module reports transfers');
  return findLimit(ctx, { denom: coin.denom, channel });
}

/** Throws to refuse. A transfer that is counted gets the name of its window, which comes back if it is undone. */
export function checkTransfer(ctx: Context, transfer: CheckedTransfer): string | undefined {
  const { direction, channel, coin } = transfer;
  const limit = limitOn(ctx, transfer);
  if (blacklist.get(ctx, coin.denom)) throw new Error(`${coin.denom} is on the blacklist`);
  if (limit === undefined) return undefined;
  if (whitelist.get(ctx, pairKey(ctx, transfer)) !== undefined) {
    // It may be the first of a window, whose value must be taken before this changes the supply.
    limits.set(ctx, keyOf(limit), limit);
    return undefined;
  }
  const { flow, against, percent } = SIDES[direction];
  const room = (limit.value * limit[percent]) / 100n - (limit[flow] - limit[against]);
  if (limit.value > 0n && coin.amount > room) {
    const [left, seconds] = [room > 0n ? room : 0n, (limit.windowEnd - ctx.block.time) / 1_000_000_000n];
    throw new Error(
      `the rate limit lets ${channel} ${direction} ${left} more ${coin.denom} in the next ${seconds} s, not ${coin.amount}`,
    );
  }
  limits.set(ctx, keyOf(limit), { ...limit, [flow]: limit[flow] + coin.amount });
  return windowOf(limit);
}

/** What an earlier window counted must make no room in this one. */
export function undoTransfer(ctx: Context, transfer: UndoneTransfer): void {
  const limit = limitOn(ctx, transfer);
  if (limit === undefined || windowOf(limit) !== transfer.note) return;
  const { flow } = SIDES[transfer.direction];
  limits.set(ctx, keyOf(limit), { ...limit, [flow]: limit[flow] - transfer.coin.amount });
}
