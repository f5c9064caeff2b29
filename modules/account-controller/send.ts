import { base64, utf8, type Channel, type Context } from 'portcullis/sdk';
import { goString } from '../shared/go-string.ts';
import { lastChannel } from './accounts.ts';
import { requireEnabled } from './params.ts';

const MAX_MEMO_BYTES = 32_768;

/** The sender's own, and no one else's. */
export function openChannel(ctx: Context, connection: string): Channel {
  requireEnabled(ctx);
  const channel = lastChannel(ctx, { owner: ctx.sender, connection });
  if (channel?.info().state === 'open') return channel;
  const remedy = channel === undefined ? 'register one, and wait for its handshake' : 'register it again';
  throw new Error(`${ctx.sender} has no account with an open channel on ${connection}; ${remedy}`);
}

/** `timeout` is in nanoseconds from now. */
export function sendTx(
  ctx: Context,
  channel: Channel,
  tx: Uint8Array,
  memo: string,
  timeout: bigint,
): bigint {
  if (utf8.encode(memo).length > MAX_MEMO_BYTES)
    throw new Error(`a memo has at most ${MAX_MEMO_BYTES} bytes`);
  const data = `{"type":"TYPE_EXECUTE_TX","data":"${base64.encode(tx)}","memo":${goString(memo)}}`;
  return channel.send({ data: utf8.encode(data), timeoutTimestamp: ctx.block.time + timeout });
}
