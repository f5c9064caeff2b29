// The two calls behind `flow.remote` and `flow.query` over a connection.
import { checked, schema, storedMap, type ChannelInfo, type Context } from 'portcullis/sdk';
import { askingModule, putQuestion, questionFields } from '../shared/questions.ts';
import { beginOpening, keyOf, lastChannel, metadataOf, nameOf } from './accounts.ts';
import { openChannel, sendTx } from './send.ts';

/** All go on in the handshake's third step, which a relayer must be able to afford. */
const MAX_WAITERS = 32;

interface Waiter {
  readonly module: string;
  readonly key: string;
  readonly deadline: bigint;
}

/** By account: the flows of its owner that wait for its channel. */
const waiters = storedMap<Waiter[]>('waiters');

/** Gives the account's address if its channel is open. Otherwise it answers under `key` once it is. */
export const locate = checked(
  schema.object({
    connection: schema.string({ max: 64 }),
    key: schema.string({ max: 128 }),
    timeout: schema.bigint({ min: 1n }),
  }),
  (ctx: Context, { connection, key, timeout }): string | undefined => {
    const name = { owner: ctx.sender, connection };
    const last = lastChannel(ctx, name)?.info();
    if (last?.state === 'open') return metadataOf(last.version).address;

    const now = ctx.block.time;
    const earlier = (waiters.get(ctx, keyOf(name)) ?? []).filter(({ deadline }) => deadline > now);
    if (earlier.length >= MAX_WAITERS)
      throw new Error(`${MAX_WAITERS} flows already wait for the account on ${connection} to open`);
    // A handshake that all have given up on may never end.
    if (earlier.length === 0) beginOpening(ctx, name, last?.order ?? 'unordered', '');
    waiters.set(ctx, keyOf(name), [...earlier, { module: askingModule(ctx), key, deadline: now + timeout }]);
    return undefined;
  },
);

export function tellOpened(ctx: Context, info: ChannelInfo): void {
  const account = keyOf(nameOf(info));
  const waiting = waiters.get(ctx, account);
  if (waiting === undefined) return;
  waiters.delete(ctx, account);
  for (const { module, key } of waiting) ctx.answer(module, key, { outcome: 'opened' });
}

export const ask = checked(
  schema.object({ connection: schema.string({ max: 64 }), ...questionFields() }),
  (ctx: Context, question): string => {
    const channel = openChannel(ctx, question.connection);
    const { address, encoding } = metadataOf(channel.info().version);
    if (encoding !== 'proto3')
      throw new Error(`a flow writes proto3, and the account's channel is ${encoding}`);
    return putQuestion(ctx, address, question, (tx) => [
      channel.id,
      sendTx(ctx, channel, tx, '', question.timeout),
    ]);
  },
);
