// Incoming packets whose coin a handler has, and whose ack waits for it. The handler never holds the ack: it gets
// an error written only by giving the coin back, so it cannot leave a voucher unbacked.
import {
  ack,
  schema,
  storedMap,
  utf8,
  type Ack,
  type Coin,
  type Context,
  type FailedCall,
  type QueryContext,
} from 'portcullis/sdk';
import { goString } from '../shared/go-string.ts';
import { hashOf } from './denoms.ts';
import { takeCoin } from './escrow.ts';
import type { PacketName, SettledOnward } from './extensions.ts';
import { tellGuard, type GuardNote } from './guard.ts';
import { channelOf } from './routes.ts';
import { awaited, callbackFailed, keyOf } from './senders.ts';

/** Enough to send the longest memo again, on either engine. */
const HANDLER_GAS = 5_000_000;
const MAX_ERROR_LENGTH = 1024;
const MAX_RESULT_BYTES = 32_768;

interface Held {
  readonly module: string;
  readonly coin: Coin;
  readonly isMinted: boolean;
  /** On the other chain. */
  readonly sender: string;
  readonly encoding: string | undefined;
  readonly guard: GuardNote | undefined;
  /** While the coin is on its way to the next chain. */
  readonly isSent?: boolean;
  /** There. Any coin that the handler sent after that would be another. */
  readonly hasArrived?: boolean;
}

const held = storedMap<Held>('held');

export const findHeld = (ctx: QueryContext, packet: PacketName): Held | undefined =>
  held.get(ctx, keyOf(packet));

export function hold(ctx: Context, packet: PacketName, record: Held): void {
  held.set(ctx, keyOf(packet), record);
  awaited.set(ctx, `${record.module} ${keyOf(packet)} held`, true);
}

/** The packet must be the caller's to act on, and the funds its coin if `withCoin`, and otherwise none. */
function requireHeld(ctx: Context, packet: PacketName, withCoin: boolean): Held {
  const record = findHeld(ctx, packet);
  const { caller, funds } = ctx;
  if (record === undefined || (caller !== record.module && caller !== ctx.self.name))
    throw new Error(`the caller holds no packet ${keyOf(packet)}`);
  if (record.isSent) throw new Error(`the onward transfer of ${keyOf(packet)} is still in flight`);
  const expected = withCoin ? `${record.coin.amount} ${record.coin.denom}` : 'none';
  if ((funds.map(({ amount, denom }) => `${amount} ${denom}`).join() || 'none') !== expected)
    throw new Error(`the funds must be ${expected}`);
  return record;
}

/** Gives the onward packet's sender: no one's address, and another for each channel and first sender. */
export function beginOnward(ctx: Context, packet: PacketName): string {
  const record = requireHeld(ctx, packet, true);
  if (record.hasArrived) throw new Error(`the coin of ${keyOf(packet)} has arrived`);
  held.set(ctx, keyOf(packet), { ...record, isSent: true });
  return ctx.accounts.address(hashOf(ctx, `${packet.channel}/${record.sender}`));
}

/** Any refund is in this module's account, and stays there if the handler fails. */
export function endOnward(ctx: Context, settled: SettledOnward): void {
  const record = findHeld(ctx, settled.incoming) as Held;
  const hasArrived = settled.outcome === 'success';
  held.set(ctx, keyOf(settled.incoming), { ...record, isSent: false, hasArrived });
  const funds = hasArrived ? [] : [settled.coin];
  ctx.after(record.module, 'onOnwardSettled', settled, {
    funds,
    gas: HANDLER_GAS,
    onFailure: 'handlerFailed',
  });
}

/** Passes the outcome back without the handler. */
export function handlerFailed(ctx: Context, failure: FailedCall<SettledOnward>): void {
  callbackFailed(ctx, failure);
  const { incoming, outcome, coin } = failure.args;
  // The bank handle takes only what came with a call.
  const [error, funds] =
    outcome === 'success' ? [undefined, []] : [`the next hop ended in ${outcome}`, [coin]];
  ctx.after(ctx.self.name, 'conclude', { ...incoming, error }, { funds });
}

/** ibc-go takes only an ack that it would write itself, and its versions escape some characters differently. */
function errorAck(error: string): Ack {
  const text = error.slice(0, MAX_ERROR_LENGTH).replace(/[^ -~]/g, '?') || 'refused';
  return ack.raw(utf8.encode(`{"error":${goString(text)}}`), { success: false });
}

export function conclude(ctx: Context, args: PacketName & { error?: string; result?: Uint8Array }): void {
  const { error, result, ...packet } = schema.object({
    channel: schema.string(),
    sequence: schema.bigint(),
    error: schema.optional(schema.string()),
    result: schema.optional(schema.bytes({ max: MAX_RESULT_BYTES })),
  })(args);
  const { module, coin, isMinted, encoding, guard } = requireHeld(ctx, packet, error !== undefined);
  held.delete(ctx, keyOf(packet));
  awaited.delete(ctx, `${module} ${keyOf(packet)} held`);
  if (error !== undefined) takeCoin(ctx, packet.channel, coin, isMinted);
  tellGuard(ctx, guard, error === undefined, { ...packet, direction: 'receive', coin });
  // Over IBC v2 ICS-20 has only the standard result.
  const passed = encoding === undefined && result?.length ? result : undefined;
  channelOf(ctx, packet.channel, encoding)
    .pendingAck(packet.sequence)
    .write(error === undefined ? ack.success(passed) : errorAck(error));
}
