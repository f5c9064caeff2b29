// The modules that wait to hear how a transfer ended, each of which is told once.
import { storedItem, storedMap, type Context, type FailedCall, type QueryContext } from 'portcullis/sdk';
import type { PacketName } from './extensions.ts';

/** What a module may use when it is told, so that it cannot make a refund too dear to relay. */
export const CALLBACK_GAS = 1_000_000;
const INDEXED_AT_ONCE = 1000;

export interface Waiting {
  /** The module that sent the transfer. */
  readonly module?: string | undefined;
  /** For its `onSettled`, if a `src_callback` set that. */
  readonly gas?: number | undefined;
  readonly guard?: readonly [guard: string, note: string] | undefined;
  /** The held packet whose coin this carries on. */
  readonly onwardOf?: PacketName | undefined;
  readonly note?: unknown;
}

/** By `<channel>/<sequence>`. A name alone is of the module that sent it. */
const senders = storedMap<string | Waiting>('senders');
/** By `<module> <channel>/<sequence>`, with ` held` after an incoming packet. No module's name has a space. */
export const awaited = storedMap<true>('awaited');
/** Absent from what the first release stored, which had no `awaited`. */
const format = storedItem<2>('format');
const indexedTo = storedItem<string>('indexedTo');

export const keyOf = ({ channel, sequence }: PacketName): string => `${channel}/${sequence}`;

/**
 * Finds the next of the first release's transfers by their modules, and says whether that was the last. Strangers can
 * have any number in flight, and a chain's upgrade must not run out of memory for that.
 */
export function indexSenders(ctx: Context): boolean {
  if (format.get(ctx) !== undefined) return true;
  const { entries, next } = senders.page(ctx, { after: indexedTo.get(ctx), limit: INDEXED_AT_ONCE });
  for (const [key, entry] of entries) {
    const module = typeof entry === 'string' ? entry : entry.module;
    if (module !== undefined) awaited.set(ctx, `${module} ${key}`, true);
  }
  if (next === undefined) format.set(ctx, 2);
  else indexedTo.set(ctx, next);
  return next === undefined;
}

export function noteWaiting(ctx: Context, packet: PacketName, waiting: Waiting): void {
  const { module, gas, guard, onwardOf } = waiting;
  const entry = gas || guard || onwardOf ? waiting : module;
  if (entry !== undefined) senders.set(ctx, keyOf(packet), entry);
  if (module !== undefined) awaited.set(ctx, `${module} ${keyOf(packet)}`, true);
}

export function takeWaiting(ctx: Context, packet: PacketName): Waiting {
  const key = keyOf(packet);
  const entry = senders.get(ctx, key);
  if (entry === undefined) return {};
  const waiting = typeof entry === 'string' ? { module: entry } : entry;
  senders.delete(ctx, key);
  if (waiting.module !== undefined) awaited.delete(ctx, `${waiting.module} ${key}`);
  return waiting;
}

/** One of the module's transfers that has not ended, as `<channel>/<sequence>`. */
export function inFlight(ctx: QueryContext, { module }: { module: string }): string | undefined {
  const prefix = `${module} `;
  return awaited.page(ctx, { prefix, limit: 1 }).entries[0]?.[0].slice(prefix.length);
}

/** The call waits until this module has returned, so that it can send a transfer. Its failure is only an event. */
export function tell<Args extends PacketName>(
  ctx: Context,
  module: string,
  method: string,
  args: Args,
  gas = CALLBACK_GAS,
): void {
  ctx.after(module, method, args, { gas, onFailure: 'callbackFailed' });
}

export function callbackFailed(ctx: Context, { module, args, code }: FailedCall<PacketName>): void {
  if (ctx.caller !== ctx.self.name) throw new Error('only the transfer module reports its failed callbacks');
  ctx.emit('callback_failed', { module, channel: args.channel, sequence: args.sequence, code });
}
