// A constant-product market in two tokens, owned by the holders of its shares. Every rounding favours the pool.
import { checked, defineModule, schema, storedItem, type Coin } from 'portcullis/sdk';

const FEE = 30n; // in ten-thousandths of what is sold
// No one can redeem these, so whoever inflates the worth of a share, to round others' deposits down, pays for it.
const LOCKED_SHARES = 1000n;

// The reserves are counted here and never read from the bank, so a gift cannot move a price.
const state = storedItem<{ reserves: Coin[]; share: string }>('state');

const minimum = schema.bigint({ min: 1n });
const least = (amounts: bigint[]) => amounts.reduce((a, b) => (a < b ? a : b));
const amountOf = (coins: readonly Coin[], denom: string) =>
  coins.find((coin) => coin.denom === denom)?.amount ?? 0n;
const positive = (coins: Coin[]) => coins.filter(({ amount }) => amount > 0n);
const change = (reserves: Coin[], added: readonly Coin[], removed: Coin[]) =>
  reserves.map(({ denom, amount }) => ({
    denom,
    amount: amount + amountOf(added, denom) - amountOf(removed, denom),
  }));

function squareRoot(value: bigint): bigint {
  let root = value;
  for (let next = (value + 1n) / 2n; next < root; next = (next + value / next) / 2n) root = next;
  return root;
}

function quote(reserves: Coin[], sold: Coin): Coin {
  const [held, other] = [amountOf(reserves, sold.denom), reserves.find(({ denom }) => denom !== sold.denom)!];
  if (held === 0n) throw new Error(`the pool has no ${sold.denom}`);
  const net = sold.amount * (10_000n - FEE);
  return { denom: other.denom, amount: (other.amount * net) / (held * 10_000n + net) };
}

export default defineModule({
  funds: {
    deposit: (ctx) => state.get(ctx)!.reserves.map(({ denom }) => denom),
    swap: (ctx) => state.get(ctx)!.reserves.map(({ denom }) => denom),
    withdraw: (ctx) => [state.get(ctx)!.share],
  },

  init: checked(schema.array(schema.denom(), { min: 2, max: 2 }), (ctx, denoms) => {
    if (denoms[0] === denoms[1]) throw new Error('a pool needs two different tokens');
    const shares = ctx.bank.issue('share');
    shares.setMetadata({ name: `Share of ${ctx.self.name}`, symbol: 'SHARE', decimals: 6 });
    state.set(ctx, { reserves: denoms.map((denom) => ({ denom, amount: 0n })), share: shares.denom });
  }),

  execute: {
    /** Takes both tokens at the pool's ratio, which the first deposit sets, and returns the rest. */
    deposit: checked(schema.object({ minShares: minimum }), (ctx, { minShares }): Coin => {
      if (ctx.funds.length !== 2) throw new Error('send both tokens');
      const { reserves, share } = state.get(ctx)!;
      const supply = ctx.bank.supply(share);
      const shares = ctx.bank.issue('share');
      let amount: bigint;
      let excess: Coin[] = [];
      if (supply === 0n) {
        amount = squareRoot(ctx.funds[0]!.amount * ctx.funds[1]!.amount) - LOCKED_SHARES;
        shares.mint(ctx.self.address, { denom: share, amount: LOCKED_SHARES });
      } else {
        amount = least(ctx.funds.map((sent) => (sent.amount * supply) / amountOf(reserves, sent.denom)));
        excess = ctx.funds.map((sent) => {
          const price = (amount * amountOf(reserves, sent.denom) + supply - 1n) / supply; // rounded up
          return { denom: sent.denom, amount: sent.amount - price };
        });
      }
      if (amount < minShares) throw new Error(`that buys fewer than ${minShares} shares`);
      state.set(ctx, { reserves: change(reserves, ctx.funds, excess), share });
      shares.mint(ctx.sender, { denom: share, amount });
      ctx.bank.send(ctx.sender, positive(excess));
      return { denom: share, amount };
    }),

    /** Burns the shares that are sent, for their part of each reserve. */
    withdraw: checked(schema.object({ minOut: schema.coins() }), (ctx, { minOut }): Coin[] => {
      const { reserves, share } = state.get(ctx)!;
      const [sent] = ctx.funds;
      if (sent === undefined) throw new Error('send the shares');
      const supply = ctx.bank.supply(share);
      const out = positive(
        reserves.map((coin) => ({ ...coin, amount: (coin.amount * sent.amount) / supply })),
      );
      if (out.length === 0 || minOut.some(({ denom, amount }) => amountOf(out, denom) < amount))
        throw new Error('those shares are worth too little');
      state.set(ctx, { reserves: change(reserves, [], out), share });
      ctx.bank.issue('share').burn(sent);
      ctx.bank.send(ctx.sender, out);
      return out;
    }),

    /** Sells the coin that is sent, and pays the sender in the other token. */
    swap: checked(schema.object({ minOut: minimum }), (ctx, { minOut }): Coin => {
      if (ctx.funds.length !== 1) throw new Error('send one token');
      const { reserves, share } = state.get(ctx)!;
      const out = quote(reserves, ctx.funds[0]!);
      if (out.amount < minOut) throw new Error(`that buys ${out.amount}, which is less than ${minOut}`);
      state.set(ctx, { reserves: change(reserves, ctx.funds, [out]), share });
      ctx.bank.send(ctx.sender, [out]);
      return out;
    }),
  },

  query: {
    state: (ctx) => ({ ...state.get(ctx)!, supply: ctx.bank.supply(state.get(ctx)!.share) }),
    quote: checked(schema.coin(), (ctx, sold) => quote(state.get(ctx)!.reserves, sold)),
  },
});
