// Packet forwarding, as the transfer module's handler for the memo key `forward`. It is granted nothing and stores
// nothing: it is handed one packet's coin, and what it has to remember travels with the onward transfer as a note.
import { ack, defineModule, type Coin, type Context } from 'portcullis/sdk';
import type { HandledTransfer, PacketName, SettledOnward } from '../transfer/extensions.ts';
import { readHop, type Hop } from './memo.ts';

const TRANSFER = 'transfer';
/** IBC v2 refuses a packet that could wait for longer. */
const MAX_V2_TIMEOUT = 86_400_000_000_000n;

function requireTransfer(ctx: Context): void {
  if (ctx.caller !== TRANSFER) throw new Error('only the transfer module hands packets to the forwarder');
}

function legs(incoming: PacketName, onward: PacketName): Record<string, string | bigint> {
  return {
    in_channel: incoming.channel,
    in_sequence: incoming.sequence,
    out_channel: onward.channel,
    out_sequence: onward.sequence,
  };
}

function sendOn(ctx: Context, incoming: PacketName, coin: Coin, hop: Hop): void {
  const { channel, receiver, memo, encoding, retries } = hop;
  const isCut = hop.timeout > MAX_V2_TIMEOUT && !/^channel-\d+$/.test(channel);
  const timeoutTimestamp = ctx.block.time + (isCut ? MAX_V2_TIMEOUT : hop.timeout);
  // Storage is paid for by the byte, and only a retry needs the hop again.
  const note = retries > 0 ? hop : undefined;
  const request = { channel, receiver, memo, encoding, timeoutTimestamp, onwardOf: incoming, note };
  const sequence = ctx.call<bigint>(TRANSFER, 'send', request, { funds: [coin] });
  const { denom, amount } = coin;
  ctx.emit('forward', {
    ...legs(incoming, { channel, sequence }),
    receiver,
    denom,
    amount,
    retries_left: retries,
  });
}

function onOnwardSettled(ctx: Context, settled: SettledOnward<Hop | undefined>): void {
  requireTransfer(ctx);
  const { incoming, coin, outcome, acknowledgement, note: hop } = settled;
  const attributes = { ...legs(incoming, settled), outcome };
  let reason: string | undefined;
  if (outcome === 'timeout' && hop) {
    try {
      return sendOn(ctx, incoming, coin, { ...hop, retries: hop.retries - 1 });
    } catch (error) {
      // The channel has closed, say, or a rate limit is reached. The sender gets the coin back.
      reason = (error as Error).message;
    }
  }
  const answer = acknowledgement && ack.parse(acknowledgement);
  if (outcome === 'success') {
    ctx.call(TRANSFER, 'conclude', { ...incoming, result: answer?.success ? answer.result : undefined });
  } else {
    const error = answer?.success === false ? answer.error : `the onward transfer ended with: ${outcome}`;
    ctx.call(TRANSFER, 'conclude', { ...incoming, error }, { funds: [coin] });
  }
  ctx.emit('forward_settled', reason === undefined ? attributes : { ...attributes, reason });
}

export default defineModule({
  execute: {
    onTransfer(ctx, { channel, sequence, coin, memo }: HandledTransfer) {
      requireTransfer(ctx);
      sendOn(ctx, { channel, sequence }, coin, readHop(memo));
    },
    onOnwardSettled,
  },
});
