import { schema, type Coin, type Context, type Packet } from 'portcullis/sdk';
import { checkTimeouts } from '../shared/timeouts.ts';
import { hop, isChannel, pathOf, PORT, splitPath } from './denoms.ts';
import { takeCoin } from './escrow.ts';
import type { PacketName } from './extensions.ts';
import { askGuard } from './guard.ts';
import { beginOnward } from './held.ts';
import { sourceCallback } from './memo.ts';
import {
  checkText,
  decodeData,
  encodeData,
  JSON_ENCODING,
  MAX_ADDRESS_BYTES,
  MAX_MEMO_BYTES,
  refuseRepeatedKeys,
  type TransferData,
} from './packet-data.ts';
import { channelOf } from './routes.ts';
import { CALLBACK_GAS, noteWaiting, type Waiting } from './senders.ts';

function readRequest(args: unknown) {
  const { object, optional } = schema;
  const [text, whole] = [schema.string(), schema.bigint()];
  return object({
    channel: text,
    receiver: text,
    memo: optional(text),
    timeoutTimestamp: optional(whole),
    timeoutHeight: optional(object({ revisionNumber: whole, revisionHeight: whole })),
    encoding: optional(text),
    onwardOf: optional(object({ channel: text, sequence: whole })),
    note: schema.unknown(),
  })(args);
}

export type SendRequest = ReturnType<typeof readRequest>;

export function onlyCoin({ funds }: Context): Coin {
  if (funds.length !== 1) throw new Error('a transfer takes exactly one coin as its funds');
  return funds[0] as Coin;
}

/** All that follows the writing of a packet. A throw undoes that too. */
function depart(ctx: Context, packet: PacketName, coin: Coin, data: TransferData, waiting: Waiting): void {
  const { denom: path, sender, receiver, memo } = data;
  const { channel, sequence } = packet;
  const isVoucher = path.startsWith(hop(PORT, channel));
  if (!isVoucher && !isChannel(channel) && splitPath(path).base.includes('/'))
    throw new Error(`${path} has a slash in its base, so over IBC v2 ibc-go would never send it back`);
  const guard = askGuard(ctx, {
    direction: 'send',
    channel,
    sequence,
    coin,
    sender,
    receiver,
    isFinal: false,
  });
  takeCoin(ctx, channel, coin, isVoucher);
  const callback = sourceCallback(ctx, memo, sender);
  // A module that calls is told whatever the memo says, and a stranger may have written that.
  const leastGas = waiting.module === undefined ? 0 : CALLBACK_GAS;
  noteWaiting(ctx, packet, {
    ...waiting,
    module: waiting.module ?? callback?.module,
    gas: callback?.gas && Math.max(callback.gas, leastGas),
    guard,
  });
  ctx.emit('ibc_transfer', { sender, receiver, amount: coin.amount, denom: coin.denom, memo });
}

/** Sends the one coin that came with the call, and returns the packet's sequence. */
export function send(ctx: Context, args: SendRequest): bigint {
  const {
    channel,
    receiver,
    memo = '',
    timeoutTimestamp,
    timeoutHeight,
    encoding,
    onwardOf,
    note,
  } = readRequest(args);
  const coin = onlyCoin(ctx);
  checkText('receiver', receiver, MAX_ADDRESS_BYTES);
  checkText('memo', memo, MAX_MEMO_BYTES, false);
  if (note !== undefined && !onwardOf) throw new Error('a note needs onwardOf');
  const handle = channelOf(ctx, channel, encoding);
  checkTimeouts(ctx, handle, { timeoutTimestamp, timeoutHeight });

  const sender = onwardOf ? beginOnward(ctx, onwardOf) : ctx.sender;
  const data = { denom: pathOf(ctx, coin.denom), amount: coin.amount, sender, receiver, memo };
  const sequence = handle.send({ data: encodeData(data, encoding), timeoutTimestamp, timeoutHeight });
  depart(ctx, { channel, sequence }, coin, data, { module: ctx.caller, onwardOf, note });
  return sequence;
}

/** A packet that its signer made, with the coin that the chain has taken from the signer. */
export function onSendPacket(ctx: Context, packet: Packet): void {
  const data = decodeData(packet);
  if (packet.encoding === JSON_ENCODING) refuseRepeatedKeys(packet.data);
  if (data.sender !== ctx.sender) throw new Error("the packet's sender must be its signer");
  const coin = onlyCoin(ctx);
  if (data.denom !== pathOf(ctx, coin.denom) || data.amount !== coin.amount)
    throw new Error(`the packet must carry ${coin.amount} of the path of ${coin.denom}`);
  depart(ctx, { channel: packet.sourceChannel, sequence: packet.sequence }, coin, data, {});
}
