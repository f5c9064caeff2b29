import { checked, schema, storedItem, type Context, type QueryContext } from 'portcullis/sdk';
import { requireAdmin } from '../shared/admin.ts';

const Params = schema.object({ controllerEnabled: schema.boolean() });
type Params = ReturnType<typeof Params>;

const stored = storedItem<Params>('params');

export const params = (ctx: QueryContext): Params => stored.get(ctx) ?? { controllerEnabled: true };

export function requireEnabled(ctx: QueryContext): void {
  if (!params(ctx).controllerEnabled) throw new Error('this chain controls no interchain accounts now');
}

export const updateParams = checked(Params, (ctx: Context, given) => {
  requireAdmin(ctx);
  stored.set(ctx, given);
});
