// Holds funds, and lets another module spend a set amount of them until a set time.
import { checked, defineModule, schema, type Context, type Revoker } from 'portcullis/sdk';

function requireOwner(ctx: Context): void {
  if (ctx.sender !== ctx.store.get('owner')) throw new Error('only the owner may do that');
}

export default defineModule({
  // It is funded at deployment, or by a bank send. Its methods refuse coins.
  funds: { init: 'any' },
  init(ctx) {
    ctx.store.set('owner', ctx.sender);
  },
  execute: {
    allow: checked(
      schema.object({
        spender: schema.string(),
        denom: schema.string(),
        amount: schema.bigint({ min: 1n }),
        seconds: schema.bigint({ min: 1n }),
      }),
      (ctx: Context, { spender, denom, amount, seconds }) => {
        requireOwner(ctx);
        const expires = ctx.block.time + seconds * 1_000_000_000n;
        // The host keeps the count, so there is no ledger of allowances to get wrong.
        const { handle, revoker } = ctx.bank
          .account()
          .attenuate({ rights: ['send', 'keep'], denoms: [denom], amount, expires });
        ctx.caps.claim(`allowance/${spender}`, revoker);
        ctx.call(spender, 'receiveAllowance', { allowance: handle });
      },
    ),
    cancel(ctx, args: { spender: string }) {
      requireOwner(ctx);
      ctx.caps.get<Revoker>(`allowance/${args.spender}`)?.revoke();
      ctx.caps.release(`allowance/${args.spender}`);
    },
  },
});
