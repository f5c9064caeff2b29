// ICS-27's general message passing over IBC v2, both ways. It is granted one port and the address space `gmp-accounts`.
import { checked, defineModule, schema, type Context, type QueryContext } from 'portcullis/sdk';
import { answerQuestion } from '../shared/questions.ts';
import { addressOf, identifiers } from './accounts.ts';
import { ask, locate } from './flows.ts';
import { checkFields, parseAck, PORT, VERSION } from './packet-data.ts';
import { onRecvPacket } from './receive.ts';
import { onSendPacket, sendCall } from './send.ts';

function refuseChannel(): never {
  throw new Error('GMP runs over IBC v2, and has no channels');
}

export default defineModule({
  funds: 'none',
  execute: {
    send: checked(
      schema.object({
        client: schema.string(),
        receiver: schema.optional(schema.string()),
        salt: schema.optional(schema.bytes()),
        payload: schema.bytes(),
        memo: schema.optional(schema.string()),
        timeoutTimestamp: schema.bigint(),
        encoding: schema.optional(schema.string()),
      }),
      (
        ctx: Context,
        {
          client,
          payload,
          timeoutTimestamp,
          receiver = '',
          salt = new Uint8Array(),
          memo = '',
          encoding = '',
        },
      ) =>
        sendCall(ctx, {
          sender: ctx.sender,
          receiver,
          salt,
          payload,
          memo,
          client,
          timeoutTimestamp,
          encoding,
        }),
    ),
    locate,
    ask,
  },
  query: {
    /** Of the account on this chain, whether or not it has been used. */
    address: checked(
      schema.object({
        client: schema.string({ max: 64 }),
        sender: schema.string(),
        salt: schema.optional(schema.bytes()),
      }),
      (ctx: QueryContext, { client, sender, salt = new Uint8Array() }) => {
        checkFields({ sender, salt });
        return addressOf(ctx, { client, sender, salt });
      },
    ),
    identifier: checked(schema.object({ address: schema.address() }), (ctx: QueryContext, { address }) =>
      identifiers.get(ctx, address),
    ),
  },
  ibc: {
    version: VERSION,
    onChanOpenInit: refuseChannel,
    onChanOpenTry: refuseChannel,
    // Any client will do, since each has accounts of its own.
    acceptRoute: (_ctx, route) => route.info().counterpartyPortId === PORT,
    onSendPacket,
    onRecvPacket,
    onAcknowledgementPacket: (ctx, packet, acknowledgement) =>
      answerQuestion(ctx, packet, () => parseAck(packet.encoding, acknowledgement)),
    onTimeoutPacket: (ctx, packet) => answerQuestion(ctx, packet),
  },
});
