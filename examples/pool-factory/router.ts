// Swaps tokens that arrive from another chain, and sends on what they bought. Transfer them to this module with
//   { "portcullis": { "module": "router" },
//     "swap": { "minOut": { "denom": "stake", "amount": "990" },
//               "channel": "channel-1", "receiver": "<on the next chain>", "fallback": "<on this chain>" } }
//
// If the memo is wrong, there is no pool, the price is too low or the onward transfer cannot be sent,
//   nothing is swapped: the packet gets an error ack, and the first chain refunds its sender.
// If the onward transfer is refused or times out,
//   the swap stands, since the first packet has had its ack. What it bought goes to `fallback`, on this chain.
// With no "portcullis" key, none of this code runs, and the tokens are lost in this module's account.
import { checked, defineModule, schema, storedItem, type Flow, type ModuleName } from 'portcullis/sdk';
import type factoryDefinition from './factory.ts';
import type poolDefinition from './pool.ts';

const factory = storedItem<ModuleName<typeof factoryDefinition>>('factory');

const Order = schema.object({
  minOut: schema.coin(),
  channel: schema.string({ min: 1, max: 64 }),
  receiver: schema.string({ min: 1, max: 2048 }),
  // The packet's own sender will not do: it may be a forwarder's address, to which no one has the key.
  fallback: schema.address(),
});

export default defineModule({
  funds: { swapAndForward: 'any', 'transfer.onReceived': 'any' },

  init: checked(schema.object({ factory: schema.string() }), (ctx, args) => {
    if (ctx.moduleInfo(args.factory) === undefined) throw new Error(`there is no module ${args.factory}`);
    factory.set(ctx, args.factory);
  }),

  transfer: {
    onReceived(ctx, { coin, memo }) {
      ctx.after(ctx.self.name, 'swapAndForward', JSON.parse(memo).swap, { funds: [coin] });
    },
  },

  flows: {
    /** An account of this chain can start it too. Until it first waits, a throw undoes everything. */
    swapAndForward: checked(Order, function* (flow: Flow, { minOut, channel, receiver, fallback }) {
      const coin = yield* flow.step((ctx) => {
        if (ctx.funds.length !== 1) throw new Error('send one token');
        // A module might refuse the coin, or never know whose it is.
        if (ctx.moduleInfo({ address: fallback })) throw new Error('the fallback must not be a module');
        const pair = [ctx.funds[0]!.denom, minOut.denom];
        const pool: ModuleName<typeof poolDefinition> | undefined = ctx.query(
          factory.get(ctx)!,
          'pool',
          pair,
        );
        if (pool === undefined) throw new Error(`there is no pool of ${pair.join(' and ')}`);
        return ctx.call(pool, 'swap', { minOut: minOut.amount }, { funds: ctx.funds });
      }, 'swap');

      const outcome = yield* flow.transfer({ channel, receiver, coin });
      if (outcome !== 'success')
        yield* flow.step((ctx) => ctx.bank.send(fallback, [coin]), 'pay the fallback');
      return { coin, outcome };
    }),
  },
});
