// The two calls behind `flow.remote` and `flow.query` over a client.
import { checked, schema, type Context } from 'portcullis/sdk';
import { putQuestion, questionFields } from '../shared/questions.ts';
import { remoteAddress } from './accounts.ts';
import { checkFields } from './packet-data.ts';
import { routeOf, sendCall } from './send.ts';

const NO_SALT = new Uint8Array();

const targetFields = () => ({
  client: schema.string(),
  prefix: schema.string(),
  salt: schema.optional(schema.bytes()),
  encoding: schema.optional(schema.string()),
});

function addressOfSender(
  ctx: Context,
  target: { client: string; prefix: string; salt?: Uint8Array | undefined },
): string {
  const own = { sender: ctx.sender, salt: target.salt ?? NO_SALT };
  checkFields(own);
  const client = routeOf(ctx, target.client).info().counterpartyChannelId;
  return remoteAddress(ctx, target.prefix, { ...own, client });
}

/** An account needs no opening, so there is nothing to wait for under `key`. */
export const locate = checked(
  schema.object({ ...targetFields(), key: schema.string(), timeout: schema.bigint({ min: 1n }) }),
  addressOfSender,
);

export const ask = checked(
  schema.object({ ...targetFields(), ...questionFields() }),
  (ctx: Context, question): string => {
    const { client, salt = NO_SALT, encoding = '', timeout } = question;
    const call = { sender: ctx.sender, receiver: '', salt, memo: '' };
    const timeoutTimestamp = ctx.block.time + timeout;
    return putQuestion(ctx, addressOfSender(ctx, question), question, (payload) => [
      client,
      sendCall(ctx, { ...call, payload, client, encoding, timeoutTimestamp }),
    ]);
  },
);
