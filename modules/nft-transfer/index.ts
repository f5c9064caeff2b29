// ICS-721 transfer of non-fungible tokens. It is granted its port and nothing else.
import {
  ack,
  checked,
  defineModule,
  schema,
  type Context,
  type PageOptions,
  type QueryContext,
} from 'portcullis/sdk';
import { classIdOf, findClass, paths } from './classes.ts';
import { claim, findOwed, refundFailed } from './collections.ts';
import { escrowOf, give, take, voucherOf, vouchersOf } from './ledger.ts';
import { fields, isSuccess } from './packet-data.ts';
import { checkOwner, receive } from './receive.ts';
import { refund, send, sendOwn } from './send.ts';

const { object, optional, string, bigint } = schema;
const oneToken = object({ classId: string(), id: string() });
const onePacket = object({ channel: string(), sequence: bigint() });

const transfer = checked(
  object({ classId: string(), tokenIds: fields.list(fields.tokenId), receiver: string() }),
  (ctx: Context, { classId, tokenIds, receiver }) => {
    checkOwner(ctx, receiver);
    for (const id of tokenIds) {
      give(ctx, classId, take(ctx, classId, id), receiver);
      ctx.emit('nft_transferred', { class_id: classId, token_id: id, sender: ctx.sender, receiver });
    }
  },
);

export default defineModule({
  funds: 'none',
  execute: {
    send,
    sendOwn,
    transfer,
    claim: checked(onePacket, claim),
    refundFailed,
  },
  query: {
    classId: checked(object({ path: string() }), (ctx: QueryContext, { path }) => classIdOf(ctx, path)),
    class: checked(object({ classId: string() }), (ctx: QueryContext, { classId }) =>
      findClass(ctx, classId),
    ),
    classes: (ctx, args?: PageOptions) => paths.page(ctx, args ?? undefined),
    voucher: checked(oneToken, (ctx: QueryContext, { classId, id }) => voucherOf(ctx, classId, id)),
    vouchers: checked(object({ owner: string(), after: optional(string()) }), (ctx: QueryContext, args) =>
      vouchersOf(ctx, args.owner, args.after),
    ),
    escrow: checked(oneToken, (ctx: QueryContext, { classId, id }) => escrowOf(ctx, classId, id)),
    owed: checked(onePacket, findOwed),
  },
  ibc: {
    version: 'ics721-1',
    order: 'unordered',
    onRecvPacket(ctx, packet) {
      receive(ctx, packet);
      return ack.success();
    },
    onAcknowledgementPacket(ctx, packet, acknowledgement) {
      if (!isSuccess(acknowledgement)) refund(ctx, packet, 'error');
    },
    onTimeoutPacket: (ctx, packet) => refund(ctx, packet, 'timeout'),
  },
});
