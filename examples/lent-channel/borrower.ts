// Has no port of its own. It sends on a channel that another module lends it.
import { checked, defineModule, schema, utf8, type Channel, type Context } from 'portcullis/sdk';

const TEN_MINUTES = 600_000_000_000n;

export default defineModule({
  funds: 'none',
  init(ctx, args: { lender: string }) {
    ctx.store.set('lender', args.lender);
  },
  execute: {
    borrow: checked(schema.object({ channel: schema.handle('channel') }), (ctx: Context, { channel }) => {
      // Any module could offer a channel, to have our messages go its way.
      if (ctx.caller !== ctx.store.get('lender')) throw new Error('only the lender may lend a channel');
      if (ctx.caps.get('channel') !== undefined) ctx.caps.release('channel');
      ctx.caps.claim('channel', channel);
    }),
    say(ctx, args: { text: string }) {
      const channel = ctx.caps.get<Channel>('channel');
      if (channel === undefined) throw new Error('no channel has been lent');
      return channel.send({ data: utf8.encode(args.text), timeoutTimestamp: ctx.block.time + TEN_MINUTES });
    },
  },
});
