// One auction of some tokens. It closes by itself, and sends the price to the seller on another chain.
// The seller deploys it with no admin, and with the lot as its funds. Where the chain has a fee floor, add enough to
// pay for the timer: what is left over comes back.
import { checked, defineModule, schema, storedItem, type Coin } from 'portcullis/sdk';

const SECOND = 1_000_000_000n;
const TRIES = 3;

const Terms = schema.object({
  lot: schema.coin(),
  reserve: schema.coin(), // the lowest bid, in the token that bids are made in
  seconds: schema.bigint({ min: 60n, max: 30n * 86_400n }),
  channel: schema.string({ min: 1, max: 64 }),
  receiver: schema.string({ min: 1, max: 2048 }),
});

const terms = storedItem<ReturnType<typeof Terms> & { seller: string; endsAt: bigint }>('terms');
const best = storedItem<{ bidder: string; coin: Coin }>('best');
const closed = storedItem<boolean>('closed');

export default defineModule({
  funds: { init: 'any', bid: (ctx) => [terms.get(ctx)!.reserve.denom] },

  init: checked(Terms, (ctx, args) => {
    if (ctx.moduleInfo(ctx.self.name)!.admin)
      throw new Error('an admin could take the bids: deploy with none');
    const endsAt = ctx.block.time + args.seconds * SECOND;
    terms.set(ctx, { ...args, seller: ctx.sender, endsAt });

    // The timer's fee leaves this module's account now, while all that is in it is the seller's.
    ctx.schedule({ at: endsAt, method: 'close' });
    if (ctx.bank.balance(args.lot.denom) < args.lot.amount)
      throw new Error('send the lot, and the fee for the timer');
    for (const { denom } of ctx.funds) {
      const amount = ctx.bank.balance(denom) - (denom === args.lot.denom ? args.lot.amount : 0n);
      if (amount > 0n) ctx.bank.send(ctx.sender, [{ denom, amount }]);
    }
  }),

  execute: {
    /** The bid is the coin that is sent. */
    bid(ctx) {
      const { reserve, endsAt } = terms.get(ctx)!;
      // The timer may run late in a busy block, so it is the clock that ends the bidding.
      if (ctx.block.time >= endsAt) throw new Error('the auction has ended');
      const [coin] = ctx.funds;
      const beaten = best.get(ctx);
      const lowest = beaten ? beaten.coin.amount + 1n : reserve.amount;
      if (coin === undefined || coin.amount < lowest)
        throw new Error(`bid at least ${lowest}${reserve.denom}`);
      best.set(ctx, { bidder: ctx.sender, coin });
      // A bank send runs none of the receiver's code, so no bidder can refuse to be outbid.
      if (beaten) ctx.bank.send(beaten.bidder, [beaten.coin]);
    },
  },

  flows: {
    /** The timer starts this. A scheduled call that fails is not tried again, so anyone else may too. */
    *close(flow) {
      const { price, seller, channel, receiver } = yield* flow.step((ctx) => {
        const { lot, endsAt, seller, channel, receiver } = terms.get(ctx)!;
        if (ctx.block.time < endsAt) throw new Error('the auction has not ended');
        if (closed.get(ctx)) throw new Error('the auction is closed');
        closed.set(ctx, true);
        const winner = best.get(ctx);
        ctx.bank.send(winner?.bidder ?? seller, [lot]);
        return { price: winner?.coin, seller, channel, receiver };
      }, 'hand over the lot');
      if (price === undefined) return 'unsold';

      try {
        for (let tries = 0; tries < TRIES; tries++) {
          const outcome = yield* flow.transfer({ channel, receiver, coin: price, timeout: 3600n * SECOND });
          if (outcome === 'success') return 'paid';
          if (outcome === 'error') break; // The other chain would only refuse it again.
        }
      } catch {
        // It could not be sent, as over a channel that does not exist. That must not undo the sale.
      }
      yield* flow.step((ctx) => ctx.bank.send(seller, [price]), 'pay the seller here');
      return 'paid here';
    },
  },

  query: { state: (ctx) => ({ ...terms.get(ctx)!, best: best.get(ctx), closed: closed.get(ctx) ?? false }) },
});
