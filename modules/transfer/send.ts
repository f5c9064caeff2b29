// The life of an outgoing transfer: it is sent, and later kept or refunded.
import { schema, type Context, type Packet, type SettledTransfer } from 'portcullis/sdk';
import { checkPath, hop, localDenom, pathOf, PORT } from './denoms.ts';
import { bank, escrow, unescrow } from './escrow.ts';
import { checkText, decodeData, encodeData, MAX_ADDRESS_BYTES, MAX_MEMO_BYTES } from './packet-data.ts';
import { noteSender, tellSender } from './senders.ts';

function readRequest(args: unknown) {
  return schema.object({
    channel: schema.string(),
    receiver: schema.string(),
    memo: schema.optional(schema.string()),
    timeoutTimestamp: schema.optional(schema.bigint()),
    timeoutHeight: schema.optional(
      schema.object({ revisionNumber: schema.bigint(), revisionHeight: schema.bigint() }),
    ),
  })(args);
}

/** Sends the one coin that came with the call, and returns the packet's sequence. */
export function send(ctx: Context, args: ReturnType<typeof readRequest>): bigint {
  const { channel, receiver, memo = '', timeoutTimestamp, timeoutHeight } = readRequest(args);
  const { funds, sender, caller } = ctx;
  const coin = funds[0];
  if (coin === undefined || funds.length > 1)
    throw new Error('a transfer takes exactly one coin as its funds');
  checkText('receiver', receiver, MAX_ADDRESS_BYTES);
  checkText('memo', memo, MAX_MEMO_BYTES, false);

  const path = checkPath(pathOf(ctx, coin.denom));
  const data = encodeData({ denom: path, amount: coin.amount, sender, receiver, memo });
  const sequence = ctx.ports.get(PORT).channel(channel).send({ data, timeoutTimestamp, timeoutHeight });
  if (path.startsWith(hop(PORT, channel))) bank(ctx).burn(coin);
  else escrow(ctx, channel, coin);

  if (caller !== undefined) noteSender(ctx, caller, channel, sequence);
  ctx.emit('ibc_transfer', { sender, receiver, amount: coin.amount, denom: coin.denom, memo });
  return sequence;
}

export function settle(ctx: Context, packet: Packet, outcome: SettledTransfer['outcome']): void {
  const { denom: path, amount, sender, receiver, memo } = decodeData(packet.data);
  const channel = packet.sourceChannel;
  const coin = { denom: localDenom(ctx, path), amount };
  if (outcome !== 'success') {
    if (path.startsWith(hop(packet.sourcePort, channel))) bank(ctx).mint(sender, coin);
    else unescrow(ctx, channel, sender, coin);
  }
  if (outcome === 'timeout') {
    ctx.emit('timeout', { refund_receiver: sender, refund_denom: path, refund_amount: amount, memo });
  } else {
    ctx.emit('fungible_token_packet', { sender, receiver, denom: path, amount, memo, [outcome]: true });
  }
  tellSender(ctx, { channel, sequence: packet.sequence, coin, outcome });
}
