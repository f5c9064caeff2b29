import { storedMap, type BankHandle, type Coin, type Context, type QueryContext } from 'portcullis/sdk';

/** What transfers have put in escrow, by denomination. Tokens sent to an escrow address by hand do not count. */
const totals = storedMap<bigint>('escrow');

/** The handle that genesis grants. */
function bank(ctx: Context): BankHandle {
  const handle = ctx.caps.get<BankHandle>('bank');
  if (handle === undefined) throw new Error('the transfer module needs a bank grant named "bank"');
  return handle;
}

export function totalEscrow(ctx: QueryContext, denom: string): bigint {
  return totals.get(ctx, denom) ?? 0n;
}

function escrow(ctx: Context, channel: string, coin: Coin): void {
  bank(ctx).escrow(channel, coin);
  totals.set(ctx, coin.denom, totalEscrow(ctx, coin.denom) + coin.amount);
}

function unescrow(ctx: Context, channel: string, to: string, coin: Coin): void {
  bank(ctx).unescrow(channel, to, coin);
  // A hostile chain can also draw out what was sent to its escrow address by hand. Were that an error
  // here, the shortfall would block honest refunds on other channels.
  const left = totalEscrow(ctx, coin.denom) - coin.amount;
  if (left > 0n) totals.set(ctx, coin.denom, left);
  else totals.delete(ctx, coin.denom);
}

/** Takes a coin that came with the call. `isVoucher` says that it is a voucher of this very channel. */
export function takeCoin(ctx: Context, channel: string, coin: Coin, isVoucher: boolean): void {
  if (isVoucher) bank(ctx).burn(coin);
  else escrow(ctx, channel, coin);
}

/** The exact reverse of `takeCoin`. */
export function giveCoin(ctx: Context, channel: string, to: string, coin: Coin, isVoucher: boolean): void {
  if (isVoucher) bank(ctx).mint(to, coin);
  else unescrow(ctx, channel, to, coin);
}
