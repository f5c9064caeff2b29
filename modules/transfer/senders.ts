// The modules that have sent a transfer, each of which is told once how it ended.
import {
  storedItem,
  storedMap,
  type Context,
  type FailedCall,
  type QueryContext,
  type SettledTransfer,
} from 'portcullis/sdk';

/** What a sender's `onSettled` may use, so that it cannot make a refund too dear to relay. */
const CALLBACK_GAS = 1_000_000;

/** By `<channel>/<sequence>`. */
const senders = storedMap<string>('senders');
/** The same by `<module> <channel>/<sequence>`. No module's name has a space. */
const awaited = storedMap<true>('awaited');
/** Absent from what the first release stored, which had no `awaited`. */
const format = storedItem<2>('format');

export function migrateSenders(ctx: Context): void {
  if (format.get(ctx) !== undefined) return;
  for (const [key, module] of senders.page(ctx, { limit: Number.MAX_SAFE_INTEGER - 1 }).entries)
    awaited.set(ctx, `${module} ${key}`, true);
  format.set(ctx, 2);
}

export function noteSender(ctx: Context, module: string, channel: string, sequence: bigint): void {
  senders.set(ctx, `${channel}/${sequence}`, module);
  awaited.set(ctx, `${module} ${channel}/${sequence}`, true);
}

/** One of the module's transfers that has not ended, as `<channel>/<sequence>`. */
export function inFlight(ctx: QueryContext, { module }: { module: string }): string | undefined {
  const prefix = `${module} `;
  const key = awaited.page(ctx, { after: prefix, limit: 1 }).entries[0]?.[0];
  return key?.startsWith(prefix) ? key.slice(prefix.length) : undefined;
}

/** The call waits until this module has returned, so that it can send a transfer of its own. */
export function tellSender(ctx: Context, transfer: SettledTransfer): void {
  const key = `${transfer.channel}/${transfer.sequence}`;
  const module = senders.get(ctx, key);
  if (module === undefined) return;
  senders.delete(ctx, key);
  awaited.delete(ctx, `${module} ${key}`);
  ctx.after(module, 'transfer.onSettled', transfer, { gas: CALLBACK_GAS, onFailure: 'callbackFailed' });
}

export function callbackFailed(ctx: Context, { module, args, code }: FailedCall<SettledTransfer>): void {
  if (ctx.caller !== ctx.self.name) throw new Error('only the transfer module reports its failed callbacks');
  ctx.emit('callback_failed', { module, channel: args.channel, sequence: args.sequence, code });
}
