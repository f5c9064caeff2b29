// Sends a voucher home the way that it came, and on from there, by a forward memo for each chain between.
import { schema, type Context } from 'portcullis/sdk';
import { isChannel, pathOf, PORT, splitPath } from './denoms.ts';
import type { PacketName } from './extensions.ts';
import { parseObject } from './memo.ts';
import { checkText, MAX_ADDRESS_BYTES } from './packet-data.ts';
import { onlyCoin, send, type SendRequest } from './send.ts';

/** No address, so that a chain which does not forward refuses the transfer and does not keep it. */
const NO_RECEIVER = 'pfm';
const MAX_ONWARD = 16;

/** `onward` has the channel by which the tokens leave each chain, from their home on. */
export function unwind(
  ctx: Context,
  args: Omit<SendRequest, 'channel' | 'onwardOf' | 'note'> & { onward?: readonly string[] },
): PacketName {
  const { onward, ...request } = { ...args };
  if ('channel' in request) throw new Error("unwind takes no channel: that follows from the token's path");
  const path = pathOf(ctx, onlyCoin(ctx).denom);
  const { hops } = splitPath(path.startsWith(`${PORT}/`) ? path : '');
  const further = schema.array(schema.string(), { max: MAX_ONWARD })(onward ?? [], 'args.onward');
  const channels = [...hops.map(([, channel]) => channel), ...further];
  const [channel, ...rest] = channels;
  if (channel === undefined) throw new Error(`${path} is at home already`);
  const obstacle =
    hops.find(([port]) => port !== PORT)?.join('/') ??
    channels.find((id) => rest.length > 0 && !isChannel(id));
  if (obstacle !== undefined)
    throw new Error(
      `${path} cannot be unwound over ${obstacle}: ibc-go forwards only between classic channels of the port transfer, so send it one hop at a time`,
    );

  let receiver = checkText('receiver', schema.string()(request.receiver, 'args.receiver'), MAX_ADDRESS_BYTES);
  let memo = schema.string()(request.memo ?? '', 'args.memo');
  for (const id of rest.reverse()) {
    // An object goes in as it was written, since parsing it would round its large numbers.
    const next = memo && `,"next":${parseObject(memo) ? memo : JSON.stringify(memo)}`;
    memo = `{"forward":{"receiver":${JSON.stringify(receiver)},"port":"${PORT}","channel":${JSON.stringify(id)}${next}}}`;
    receiver = NO_RECEIVER;
  }
  return { channel, sequence: send(ctx, { ...request, channel, receiver, memo }) };
}
