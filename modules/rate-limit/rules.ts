// The methods by which the authority, as this module's admin, changes the rules.
import { checked, schema, type Context, type Schema } from 'portcullis/sdk';
import { requireAdmin } from '../shared/admin.ts';
import { hasLimits, keyOf, limits, restart, type Limit, type Path, type Quota } from './limits.ts';
import { blacklist, pairKey, whitelist } from './lists.ts';

const { object, string, bigint, boolean } = schema;
const percent = bigint({ min: 0n, max: 100n });
const address = string({ min: 1, max: 2048 });

export const pathFields = { denom: schema.denom(), channel: string({ min: 1, max: 64 }) };

const withQuota = object({
  ...pathFields,
  maxPercentSend: percent,
  maxPercentRecv: percent,
  durationHours: bigint({ min: 1n, max: (1n << 64n) - 1n }),
});

function rule<Args extends Record<keyof Args, string | bigint | boolean>>(
  event: string,
  argument: Schema<Args>,
  change: (ctx: Context, args: Args) => void,
): (ctx: Context, args: Args) => void {
  return checked(argument, (ctx: Context, args) => {
    requireAdmin(ctx);
    change(ctx, args);
    ctx.emit(event, args);
  });
}

function setLimit(ctx: Context, limit: Path & Quota): void {
  if (limit.maxPercentSend + limit.maxPercentRecv === 0n)
    throw new Error(
      'one of the two percentages must be above 0; the blacklist stops a denomination altogether',
    );
  restart(ctx, limit);
}

function requireLimit(ctx: Context, path: Path): Limit {
  const limit = limits.get(ctx, keyOf(path));
  if (limit === undefined) throw new Error(`${path.denom} has no rate limit on ${path.channel}`);
  return limit;
}

/** The transfer module asks only about these, so that other transfers cost nothing more. */
function watch(ctx: Context, denom: string): void {
  const watched = blacklist.get(ctx, denom) ?? hasLimits(ctx, denom);
  ctx.call('transfer', 'watch', { denom, watched });
}

export const rules = {
  add: rule('add_rate_limit', withQuota, (ctx, limit) => {
    const { denom, channel } = limit;
    if (ctx.bank.supply(denom) === 0n) throw new Error(`${denom} has no supply to take a percentage of`);
    if (limits.get(ctx, keyOf(limit)) !== undefined)
      throw new Error(`${denom} already has a rate limit on ${channel}`);
    setLimit(ctx, limit);
    watch(ctx, denom);
  }),

  update: rule('update_rate_limit', withQuota, (ctx, limit) => {
    requireLimit(ctx, limit);
    setLimit(ctx, limit);
  }),

  reset: rule('reset_rate_limit', object(pathFields), (ctx, path) => restart(ctx, requireLimit(ctx, path))),

  remove: rule('remove_rate_limit', object(pathFields), (ctx, path) => {
    limits.delete(ctx, keyOf(requireLimit(ctx, path)));
    watch(ctx, path.denom);
  }),

  blacklist: rule('blacklist', object({ denom: pathFields.denom, listed: boolean() }), (ctx, args) => {
    const { denom, listed } = args;
    if (listed) blacklist.set(ctx, denom, true);
    else if (blacklist.get(ctx, denom)) blacklist.delete(ctx, denom);
    else throw new Error(`${denom} is not on the blacklist`);
    watch(ctx, denom);
  }),

  whitelist: rule(
    'whitelist',
    object({ sender: address, receiver: address, listed: boolean() }),
    (ctx, { listed, ...pair }) => {
      const key = pairKey(ctx, pair);
      if (listed) whitelist.set(ctx, key, pair);
      else if (whitelist.get(ctx, key)) whitelist.delete(ctx, key);
      else throw new Error('that pair is not on the whitelist');
    },
  ),
};
