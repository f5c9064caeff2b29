// The controller of ICS-27's interchain accounts. It is granted the ports `icacontroller-*`, and holds no funds.
// The owner of an account is always the sender of the call.
import { ack, checked, defineModule, schema, type Context, type QueryContext } from 'portcullis/sdk';
import { answerQuestion } from '../shared/questions.ts';
import { beginOpening, findAccount, finishOpening, onChanOpenInit } from './accounts.ts';
import { ask, locate, tellOpened } from './flows.ts';
import { params, updateParams } from './params.ts';
import { openChannel, sendTx } from './send.ts';

const connection = schema.string({ max: 64 });

export default defineModule({
  funds: 'none',
  execute: {
    register: checked(
      schema.object({
        connection,
        order: schema.optional(schema.oneOf('ordered', 'unordered')),
        version: schema.optional(schema.string()),
      }),
      (ctx: Context, { connection, order = 'unordered', version = '' }) => {
        const { portId, channelId } = beginOpening(ctx, { owner: ctx.sender, connection }, order, version);
        return { portId, channelId };
      },
    ),
    send: checked(
      schema.object({
        connection,
        data: schema.bytes({ min: 1 }),
        memo: schema.optional(schema.string()),
        timeout: schema.bigint({ min: 1n }),
      }),
      (ctx: Context, { connection, data, memo = '', timeout }) =>
        sendTx(ctx, openChannel(ctx, connection), data, memo, timeout),
    ),
    updateParams,
    locate,
    ask,
  },
  query: {
    params,
    account: checked(schema.object({ owner: schema.address(), connection }), (ctx: QueryContext, name) =>
      findAccount(ctx, name),
    ),
  },
  ibc: {
    onChanOpenInit,
    onChanOpenTry() {
      throw new Error("an account's channel is opened from its controller, and this is not its host");
    },
    onChanOpenAck(ctx, channel) {
      const info = channel.info();
      finishOpening(ctx, info);
      tellOpened(ctx, info);
    },
    onAcknowledgementPacket: (ctx, packet, acknowledgement) =>
      answerQuestion(ctx, packet, () => ack.parse(acknowledgement)),
    onTimeoutPacket: (ctx, packet) => answerQuestion(ctx, packet),
  },
});
