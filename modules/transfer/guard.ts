// The guard is asked about the denominations that it watches. It is given nothing, so it can only say no.
import { schema, storedMap, type Context } from 'portcullis/sdk';
import type { CheckedTransfer, EndedTransfer } from './extensions.ts';
import { tell } from './senders.ts';
import { settings } from './settings.ts';

/** Every refund reads a note, so it must be short. */
const MAX_NOTE_LENGTH = 128;

export type GuardNote = readonly [guard: string, note: string];

/** The guard that asked, by denomination. */
const watchers = storedMap<string>('watchers');

export function watch(ctx: Context, args: { denom: string; watched: boolean }): void {
  const { denom, watched } = schema.object({ denom: schema.denom(), watched: schema.boolean() })(args);
  const { guard } = settings(ctx);
  if (ctx.caller !== guard) throw new Error('only the guard can watch a denomination');
  if (watched) watchers.set(ctx, denom, guard);
  else watchers.delete(ctx, denom);
}

/** A guard that is paused or broken refuses. */
export function askGuard(ctx: Context, transfer: CheckedTransfer): GuardNote | undefined {
  const guard = watchers.get(ctx, transfer.coin.denom);
  if (guard === undefined || guard !== settings(ctx).guard || !ctx.moduleInfo(guard)) return undefined;
  const note = ctx.call(guard, 'checkTransfer', transfer);
  if (note === undefined) return undefined;
  return [guard, schema.string({ max: MAX_NOTE_LENGTH })(note, "the guard's note")];
}

export function tellGuard(
  ctx: Context,
  noted: GuardNote | undefined,
  hasSucceeded: boolean,
  ended: Omit<EndedTransfer, 'note'>,
): void {
  if (noted === undefined) return;
  tell(ctx, noted[0], hasSucceeded ? 'confirmTransfer' : 'undoTransfer', { ...ended, note: noted[1] });
}
