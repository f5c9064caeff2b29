// Owns a port, lends one of its channels to another module, and can take it back.
import { ack, checked, defineModule, schema, type Context, type Revoker } from 'portcullis/sdk';

function requireOwner(ctx: Context): void {
  if (ctx.sender !== ctx.store.get('owner')) throw new Error('only the owner may do that');
}

export default defineModule({
  funds: 'none',
  init(ctx) {
    ctx.store.set('owner', ctx.sender);
    ctx.ports.bind('lender');
  },
  execute: {
    lend: checked(
      schema.object({ to: schema.string(), channel: schema.string(), uses: schema.integer({ min: 1 }) }),
      (ctx: Context, { to, channel, uses }) => {
        requireOwner(ctx);
        // The borrower may keep the handle and send with it, but may not close the channel or pass it on.
        const { handle, revoker } = ctx.ports
          .get('lender')
          .channel(channel)
          .attenuate({ rights: ['send', 'keep'], uses });
        ctx.caps.claim(`loan/${to}`, revoker);
        ctx.call(to, 'borrow', { channel: handle });
      },
    ),
    takeBack(ctx, args: { from: string }) {
      requireOwner(ctx);
      ctx.caps.get<Revoker>(`loan/${args.from}`)?.revoke();
      ctx.caps.release(`loan/${args.from}`);
    },
  },
  ibc: { version: 'ping-1', onRecvPacket: () => ack.error('this end only sends') },
});
