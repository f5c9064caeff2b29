// The life of an outgoing packet: it is sent, and later kept or refunded.
import { checked, schema, type Context, type Height, type Packet } from 'portcullis/sdk';
import { checkTimeouts } from '../shared/timeouts.ts';
import { classIdOf, findClass, hop, isVoucherPath, PORT } from './classes.ts';
import { collections, tellCollection } from './collections.ts';
import { escrow, escrowVoucher, mint, take, unescrow } from './ledger.ts';
import { decodeData, encodeData, fields, type NftData } from './packet-data.ts';

const { object, optional, bigint, string } = schema;

interface Route {
  readonly channel: string;
  readonly receiver: string;
  readonly memo?: string | undefined;
  readonly timeoutTimestamp?: bigint | undefined;
  readonly timeoutHeight?: Height | undefined;
}

const route = {
  channel: string(),
  receiver: fields.address,
  memo: optional(fields.memo),
  timeoutTimestamp: optional(bigint()),
  timeoutHeight: optional(object({ revisionNumber: bigint(), revisionHeight: bigint() })),
};
const metadata = { uri: optional(fields.uri), data: optional(fields.data) };

function dispatch(
  ctx: Context,
  classId: string,
  to: Route,
  cargo: Omit<NftData, 'receiver' | 'memo'>,
): bigint {
  const { channel, receiver, memo, timeoutTimestamp, timeoutHeight } = to;
  const data = encodeData({ ...cargo, receiver, memo });
  const handle = ctx.ports.get(PORT).channel(channel);
  checkTimeouts(ctx, handle, to);
  const sequence = handle.send({ data, timeoutTimestamp, timeoutHeight });
  const { sender, tokens } = cargo;
  for (const { id } of tokens)
    ctx.emit('nft_sent', { class_id: classId, token_id: id, sender, receiver, channel, sequence });
  return sequence;
}

/** For a collection, which has locked these tokens of `owner`'s. Its address is the class, so it can send no other. */
export const sendOwn = checked(
  object({
    ...route,
    owner: fields.address,
    tokens: fields.list(object({ id: fields.tokenId, ...metadata })),
    classUri: metadata.uri,
    classData: metadata.data,
  }),
  (ctx: Context, args): bigint => {
    const { caller, sender: classId } = ctx;
    const { owner, tokens, channel } = args;
    if (caller === undefined) throw new Error('only a collection module sends tokens of its own');
    if (!ctx.isAddress(owner)) throw new Error('the owner must be an address of this chain');
    if (collections.get(ctx, classId) === undefined) collections.set(ctx, classId, caller);
    for (const { id } of tokens) escrow(ctx, classId, id, channel);
    const classMetadata = { uri: args.classUri, data: args.classData };
    return dispatch(ctx, classId, args, { path: classId, classMetadata, tokens, sender: owner });
  },
);

/** For the owner of vouchers. Those that go back the way they came are burnt. */
export const send = checked(
  object({ ...route, classId: string(), tokenIds: fields.list(fields.tokenId) }),
  (ctx: Context, args): bigint => {
    const { classId, channel } = args;
    const known = findClass(ctx, classId);
    if (known === undefined)
      throw new Error(`${classId} is no class of vouchers; a collection of this chain sends its own tokens`);
    const { path } = known;
    const tokens = args.tokenIds.map((id) => take(ctx, classId, id));
    if (!path.startsWith(hop(PORT, channel)))
      for (const token of tokens) escrowVoucher(ctx, classId, token, channel);
    return dispatch(ctx, classId, args, { path, classMetadata: known, tokens, sender: ctx.sender });
  },
);

/**
 * A hostile chain may refuse a token that it has also sent back, and which has since gone elsewhere. That one is not
 * refunded, or it would exist twice, and the rest of the packet is.
 */
export function refund(ctx: Context, packet: Packet, reason: 'error' | 'timeout'): void {
  const { path, tokens, sender: owner } = decodeData(packet.data);
  const { sourceChannel: channel, sequence } = packet;
  const classId = classIdOf(ctx, path);
  const wasBurnt = path.startsWith(hop(packet.sourcePort, channel));
  const tokenIds = [];
  for (const token of tokens) {
    const { id } = token;
    const isBack = wasBurnt ? mint(ctx, classId, token, owner) : unescrow(ctx, classId, id, channel, owner);
    if (isBack) tokenIds.push(id);
    const attributes = { class_id: classId, token_id: id, owner, channel, sequence, reason };
    ctx.emit(isBack ? 'nft_refunded' : 'nft_not_refunded', attributes);
  }
  if (!isVoucherPath(path) && tokenIds.length > 0)
    tellCollection(ctx, classId, { tokenIds, owner, channel, sequence, reason });
}
