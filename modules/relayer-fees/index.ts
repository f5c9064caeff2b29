// Pays whoever brings a packet's ack or timeout. It holds no authority, only the fees, and the other chain needs nothing.
import {
  checked,
  defineModule,
  schema,
  storedItem,
  storedMap,
  type Coin,
  type Context,
  type QueryContext,
} from 'portcullis/sdk';
import { batch, expiry, MAX_BATCH } from '../shared/listings.ts';

interface Fee {
  readonly port: string;
  readonly channel: string;
  readonly sequence: bigint;
  readonly payer: string;
  readonly coin: Coin;
  /** The part of the coin that a timeout earns. */
  readonly timeoutAmount: bigint;
  /** The only relayer who can earn it. */
  readonly relayer: string | undefined;
  /** From then the payer can have it back, if the packet is still in flight. */
  readonly expires: bigint;
}

interface Due {
  readonly to: string;
  readonly amount: bigint;
}

const DEFAULT_LIFETIME = 30n * 86_400n * 1_000_000_000n;

const offered = storedMap<Fee>('fees');
const count = storedItem<bigint>('count');

/** Undefined while the fee must stay. What is not due to the relayer goes back to the payer. */
function dueOf(ctx: QueryContext, fee: Fee): Due | undefined {
  const { port, channel, sequence, payer } = fee;
  const settlement = ctx.packets.settlement({ port, channel, sequence });
  const nothing = { to: payer, amount: 0n };
  if (settlement === undefined) return ctx.block.time < fee.expires ? undefined : nothing;
  const { outcome, relayer } = settlement;
  if (relayer !== (fee.relayer ?? relayer)) return nothing;
  return { to: relayer, amount: outcome === 'timeout' ? fee.timeoutAmount : fee.coin.amount };
}

const pay = checked(
  schema.object({
    port: schema.string(),
    channel: schema.string(),
    sequence: schema.optional(schema.bigint({ min: 1n })),
    timeoutAmount: schema.optional(schema.bigint({ min: 0n })),
    relayer: schema.optional(schema.address()),
    expires: schema.optional(expiry()),
  }),
  (ctx: Context, { timeoutAmount = 0n, relayer, expires, ...packet }): string => {
    const [coin, ...others] = ctx.funds;
    if (coin === undefined || others.length > 0) throw new Error('a fee is exactly one coin, sent as funds');
    if (timeoutAmount > coin.amount)
      throw new Error('timeoutAmount is a part of the fee, and cannot be more');
    const { port, channel } = packet;
    const sequence = ctx.packets.watch(packet);
    const number = (count.get(ctx) ?? 0n) + 1n;
    count.set(ctx, number);

    const id = `${port}/${channel}/${sequence}/${number}`;
    expires ??= ctx.block.time + DEFAULT_LIFETIME;
    const fee: Fee = { port, channel, sequence, payer: ctx.sender, coin, timeoutAmount, relayer, expires };
    offered.set(ctx, id, fee);
    ctx.emit('relayer_fee', { id, payer: fee.payer, fee: `${coin.amount}${coin.denom}` });
    return id;
  },
);

/** Anyone may call it, since where each coin goes is already decided. */
const collect = checked(batch(), (ctx: Context, { ids }): string[] =>
  ids.filter((id) => {
    const fee = offered.get(ctx, id);
    const due = fee && dueOf(ctx, fee);
    if (fee === undefined || due === undefined) return false;
    offered.delete(ctx, id);
    const { denom, amount } = fee.coin;
    const refund = amount - due.amount;
    if (due.amount > 0n) ctx.bank.send(due.to, [{ denom, amount: due.amount }]);
    if (refund > 0n) ctx.bank.send(fee.payer, [{ denom, amount: refund }]);
    ctx.emit('relayer_fee_paid', { id, receiver: due.to, denom, amount: due.amount, refund });
    return true;
  }),
);

const fees = checked(
  schema.optional(
    schema.object({
      /** Of their ids, such as `transfer/channel-0/`. */
      prefix: schema.optional(schema.string()),
      after: schema.optional(schema.string()),
      limit: schema.optional(schema.integer({ min: 1, max: MAX_BATCH })),
    }),
  ),
  (ctx: QueryContext, options) => {
    const { entries, next } = offered.page(ctx, { ...options, limit: options?.limit ?? MAX_BATCH });
    return { fees: entries.map(([id, fee]) => ({ id, ...fee, due: dueOf(ctx, fee) })), next };
  },
);

export default defineModule({ funds: { pay: 'any' }, execute: { pay, collect }, query: { fees } });
