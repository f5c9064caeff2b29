// Pays from other modules' accounts, within the allowances that they gave.
import {
  checked,
  defineModule,
  schema,
  type BankHandle,
  type Context,
  type QueryContext,
} from 'portcullis/sdk';

function allowanceFrom(ctx: QueryContext, module: string): BankHandle {
  const allowance = ctx.caps.get<BankHandle>(`from/${module}`);
  if (allowance === undefined) throw new Error(`${module} has given no allowance`);
  return allowance;
}

export default defineModule({
  funds: 'none',
  init(ctx) {
    ctx.store.set('owner', ctx.sender);
  },
  execute: {
    receiveAllowance: checked(
      schema.object({ allowance: schema.handle('bank') }),
      (ctx: Context, { allowance }) => {
        const name = `from/${ctx.caller}`;
        if (ctx.caps.get(name) !== undefined) ctx.caps.release(name);
        ctx.caps.claim(name, allowance);
      },
    ),
    pay: checked(
      schema.object({
        from: schema.string(),
        to: schema.string(),
        denom: schema.string(),
        amount: schema.bigint(),
      }),
      (ctx: Context, { from, to, denom, amount }) => {
        if (ctx.sender !== ctx.store.get('owner')) throw new Error('only the owner may pay');
        allowanceFrom(ctx, from).send(to, { denom, amount });
      },
    ),
  },
  query: { left: (ctx, args: { from: string }) => allowanceFrom(ctx, args.from).inspect().amount },
});
