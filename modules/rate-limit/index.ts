// Rate limits on transfers, as the transfer module's guard. It is granted nothing and is handed no coin: it can only say no.
import {
  checked,
  defineModule,
  schema,
  type Page,
  type PageOptions,
  type QueryContext,
} from 'portcullis/sdk';
import { checkTransfer, confirmTransfer, undoTransfer } from './guard.ts';
import { current, findLimit, limits, type Limit } from './limits.ts';
import { blacklist, whitelist } from './lists.ts';
import { pathFields, rules } from './rules.ts';

export default defineModule({
  funds: 'none',
  execute: { ...rules, checkTransfer, confirmTransfer, undoTransfer },
  query: {
    limit: checked(schema.object(pathFields), findLimit),
    limits(ctx: QueryContext, args?: PageOptions): Page<Limit> {
      const { entries, next } = limits.page(ctx, args ?? undefined);
      return { entries: entries.map(([key, limit]) => [key, current(ctx, limit)]), next };
    },
    blacklist: (ctx, args?: PageOptions) => blacklist.page(ctx, args ?? undefined),
    whitelist: (ctx, args?: PageOptions) => whitelist.page(ctx, args ?? undefined),
  },
});
