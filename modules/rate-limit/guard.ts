// What the transfer module asks and tells its guard.
import type { Context } from 'portcullis/sdk';
import type { CheckedTransfer, EndedTransfer } from '../transfer/extensions.ts';
import { findLimit, keyOf, limits, type Limit } from './limits.ts';
import { blacklist, pairKey, whitelist } from './lists.ts';

const SIDES = {
  send: { flow: 'outflow', settled: 'settledOutflow', against: 'settledInflow', percent: 'maxPercentSend' },
  receive: { flow: 'inflow', settled: 'settledInflow', against: 'settledOutflow', percent: 'maxPercentRecv' },
} as const;

const windowOf = ({ serial, windowEnd }: Limit): string => `${serial}/${windowEnd}`;

function limitOn(ctx: Context, { channel, coin }: CheckedTransfer | EndedTransfer): Limit | undefined {
  if (ctx.caller !== 'transfer') throw new Error('only the transfer module reports transfers');
  return findLimit(ctx, { denom: coin.denom, channel });
}

/** Throws to refuse. A transfer that is counted gets the name of its window, which comes back when it ends. */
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
  const { flow, settled, against, percent } = SIDES[direction];
  // No refund can be refused. So were room given for what may yet be undone, it could be used and the refund had too.
  const room = (limit.value * limit[percent]) / 100n - (limit[flow] - limit[against]);
  if (limit.value > 0n && coin.amount > room) {
    const [left, seconds] = [room > 0n ? room : 0n, (limit.windowEnd - ctx.block.time) / 1_000_000_000n];
    throw new Error(
      `the rate limit lets ${channel} ${direction} ${left} more ${coin.denom} in the next ${seconds} s, not ${coin.amount}`,
    );
  }
  const counted = { ...limit, [flow]: limit[flow] + coin.amount };
  if (transfer.isFinal) counted[settled] += coin.amount;
  limits.set(ctx, keyOf(limit), counted);
  return windowOf(limit);
}

/** What an earlier window counted must make no room in this one. */
function amend(ctx: Context, transfer: EndedTransfer, total: 'flow' | 'settled', change: bigint): void {
  const limit = limitOn(ctx, transfer);
  if (limit === undefined || windowOf(limit) !== transfer.note) return;
  const field = SIDES[transfer.direction][total];
  limits.set(ctx, keyOf(limit), { ...limit, [field]: limit[field] + change });
}

export const confirmTransfer = (ctx: Context, transfer: EndedTransfer): void =>
  amend(ctx, transfer, 'settled', transfer.coin.amount);

export const undoTransfer = (ctx: Context, transfer: EndedTransfer): void =>
  amend(ctx, transfer, 'flow', -transfer.coin.amount);
