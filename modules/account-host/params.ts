import { checked, schema, storedItem, type Context, type QueryContext } from 'portcullis/sdk';
import { requireAdmin } from '../shared/admin.ts';

const ALL = '*';

const Params = schema.object({
  hostEnabled: schema.boolean(),
  allowMessages: schema.array(schema.string({ max: 256 }), { max: 500 }),
});
type Params = ReturnType<typeof Params>;

const stored = storedItem<Params>('params');

export const params = (ctx: QueryContext): Params =>
  stored.get(ctx) ?? { hostEnabled: true, allowMessages: [ALL] };

export const isAllowed = ({ allowMessages }: Params, typeUrl: string): boolean =>
  allowMessages[0] === ALL || allowMessages.includes(typeUrl);

export const updateParams = checked(Params, (ctx: Context, given) => {
  requireAdmin(ctx);
  const { allowMessages } = given;
  if (allowMessages.includes(ALL) && allowMessages.length > 1)
    throw new Error(`an allow list with ${ALL} can have nothing else`);
  if (allowMessages.some((typeUrl) => typeUrl.trim() === ''))
    throw new Error('an allow list cannot have a blank entry');
  stored.set(ctx, given);
});
