// Flows post what they want to know of another chain, and anyone brings the proof. It holds no authority, only rewards.
import {
  checked,
  defineModule,
  schema,
  storedMap,
  type Coin,
  type Context,
  type QueryContext,
} from 'portcullis/sdk';
import { batch, expiry, MAX_BATCH } from '../shared/listings.ts';
import { placeOf, subject, valueOf, type Subject } from './subjects.ts';

interface Request {
  readonly module: string;
  readonly client: string;
  readonly type: Subject['type'];
  readonly store: string;
  readonly key: Uint8Array;
  /** No older header counts, or a relayer could choose any state of the past. */
  readonly notBefore: bigint;
  readonly expires: bigint;
  readonly reward: readonly Coin[];
}

const posted = storedMap<Request>('requests');

const ask = checked(
  schema.object({
    /** Of the asker's choosing. */
    name: schema.string({ min: 1, max: 64 }),
    client: schema.string(),
    subject: subject(),
    expires: expiry(),
  }),
  (ctx: Context, { name, client, subject: asked, expires }): string => {
    const { caller: module, block, funds: reward } = ctx;
    if (module === undefined)
      throw new Error('only a flow can be given the answer, so only a module can ask');
    if (reward.length > 1) throw new Error('a reward is one coin');
    const status = ctx.clients.get(client).status();
    if (status !== 'Active') throw new Error(`${client} is ${status}, so nothing can be proved to it`);
    // No module's name has a colon, so none can take another's id.
    const id = `${client}/${module}:${name}`;
    if (posted.get(ctx, id) !== undefined) throw new Error(`there is already a request ${id}`);

    const request: Request = {
      module,
      client,
      type: asked.type,
      ...placeOf(asked),
      notBefore: block.time,
      expires,
      reward,
    };
    posted.set(ctx, id, request);
    ctx.emit('state_request', { id, module, client });
    return id;
  },
);

/** False if someone was quicker, which must not fail the rest of a relayer's batch. */
const prove = checked(
  schema.object({
    id: schema.string(),
    height: schema.object({ revisionNumber: schema.bigint(), revisionHeight: schema.bigint() }),
    /** Absent if the key is. */
    value: schema.optional(schema.bytes()),
    proof: schema.bytes(),
  }),
  (ctx: Context, { id, height, value, proof }): boolean => {
    // A module could answer from under so many gas caps that the flow stalls. No key has so long an address.
    if (ctx.sender.length === ctx.self.address.length)
      throw new Error("only a transaction's signer brings a proof, and no module or account of one");
    const request = posted.get(ctx, id);
    if (request === undefined || ctx.block.time >= request.expires) return false;
    const client = ctx.clients.get(request.client);
    const time = client.timestampAt(height);
    if (time < request.notBefore) throw new Error('the header is older than the request');
    const claim = { height, path: [request.store, request.key], proof };
    if (value === undefined) client.verifyNonMembership(claim);
    else client.verifyMembership({ ...claim, value });

    let answer: object;
    try {
      answer = { value: valueOf(ctx, request.type, value), height, time };
    } catch (error) {
      answer = { error: `the proved value cannot be read: ${(error as Error).message}` };
    }
    posted.delete(ctx, id);
    if (request.reward.length > 0) ctx.bank.send(ctx.sender, request.reward);
    ctx.emit('state_proof', { id, relayer: ctx.sender });
    ctx.answer(request.module, id, answer);
    return true;
  },
);

/** Anyone may clear requests whose time has run out. Their rewards go back. */
const expire = checked(batch(), (ctx: Context, { ids }): string[] =>
  ids.filter((id) => {
    const request = posted.get(ctx, id);
    if (request === undefined || ctx.block.time < request.expires) return false;
    posted.delete(ctx, id);
    if (request.reward.length > 0) ctx.bank.send(ctx.addressOf(request.module), request.reward);
    return true;
  }),
);

const requests = checked(
  schema.object({ client: schema.string(), after: schema.optional(schema.string()) }),
  (ctx: QueryContext, { client, after }) => {
    const { entries, next } = posted.page(ctx, { prefix: `${client}/`, after, limit: MAX_BATCH });
    return { requests: entries.map(([id, request]) => ({ id, ...request })), next };
  },
);

export default defineModule({ funds: { ask: 'any' }, execute: { ask, prove, expire }, query: { requests } });
