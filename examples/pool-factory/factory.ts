// Lets anyone make the one pool of a pair of tokens. Store pool.ts first, and deploy this with its hash.
import { checked, defineModule, schema, storedItem, storedMap } from 'portcullis/sdk';

const settings = storedItem<{ codeHash: string; count: number }>('settings');
const pools = storedMap<string>('pools');

const Pair = schema.array(schema.denom(), { min: 2, max: 2 });
// No denomination has a space in it, so no two pairs have one key.
const keyOf = (pair: string[]) => pair.toSorted().join(' ');

export default defineModule({
  funds: 'none',

  init: checked(schema.object({ codeHash: schema.string({ min: 64, max: 64 }) }), (ctx, { codeHash }) =>
    settings.set(ctx, { codeHash, count: 0 }),
  ),

  execute: {
    /** Gives the pool's name, such as `factory/1`. */
    create: checked(Pair, (ctx, pair): string => {
      if (pools.get(ctx, keyOf(pair)) !== undefined) throw new Error('that pair has a pool');
      const { codeHash, count } = settings.get(ctx)!;
      // With no admin, not even this module's own admin can get at a pool's reserves.
      const { name } = ctx.deploy({ label: `${count + 1}`, codeHash, args: pair, admin: null });
      settings.set(ctx, { codeHash, count: count + 1 });
      pools.set(ctx, keyOf(pair), name);
      return name;
    }),
  },

  query: {
    pool: checked(Pair, (ctx, pair) => pools.get(ctx, keyOf(pair))),
    pools: checked(schema.optional(schema.string()), (ctx, after) => pools.page(ctx, { after })),
  },
});
