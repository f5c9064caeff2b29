// A collection of non-fungible tokens, which their owners can send to other chains over ICS-721.
import { checked, defineModule, schema, storedItem, storedMap, type Context } from 'portcullis/sdk';

const BRIDGE = 'ibc/nft-transfer';
const TEN_MINUTES = 600_000_000_000n;

const settings = storedItem<{ minter: string; uri: string }>('settings');
const tokens = storedMap<{ owner: string; uri: string }>('tokens');

const { object, string } = schema;
/** The bridge takes an id of up to 256 bytes, and a character has at most three. */
const id = string({ min: 1, max: 85 });

function handOver(ctx: Context, id: string, from: string, to: string): { uri: string } {
  const token = tokens.get(ctx, id);
  if (token?.owner !== from) throw new Error(`${from} does not own ${id}`);
  if (!ctx.isAddress(to)) throw new Error(`${to} is no address of this chain`);
  tokens.set(ctx, id, { ...token, owner: to });
  return token;
}

export default defineModule({
  funds: 'none',
  init: checked(object({ uri: string() }), (ctx: Context, { uri }) =>
    settings.set(ctx, { minter: ctx.sender, uri }),
  ),
  execute: {
    mint: checked(object({ id, uri: string() }), (ctx: Context, { id, uri }) => {
      if (ctx.sender !== settings.get(ctx)?.minter) throw new Error('only the minter may mint');
      if (tokens.get(ctx, id) !== undefined) throw new Error(`${id} exists`);
      tokens.set(ctx, id, { owner: ctx.sender, uri });
    }),

    transfer: checked(object({ id, to: string() }), (ctx: Context, { id, to }) => {
      if (to === ctx.addressOf(BRIDGE)) throw new Error('a token goes to another chain with send');
      handOver(ctx, id, ctx.sender, to);
    }),

    // While a token is away, the bridge is its owner here.
    send: checked(object({ id, channel: string(), receiver: string() }), (ctx: Context, { id, ...route }) => {
      const { uri } = handOver(ctx, id, ctx.sender, ctx.addressOf(BRIDGE));
      return ctx.call<bigint>(BRIDGE, 'sendOwn', {
        ...route,
        timeoutTimestamp: ctx.block.time + TEN_MINUTES,
        owner: ctx.sender,
        classUri: settings.get(ctx)?.uri,
        tokens: [{ id, uri }],
      });
    }),

    // The tokens have come home, or their packet has failed.
    nftReleased(ctx, { tokenIds, owner }: { tokenIds: string[]; owner: string }) {
      if (ctx.caller !== BRIDGE) throw new Error('only the bridge releases tokens');
      for (const id of tokenIds) handOver(ctx, id, ctx.sender, owner);
    },
  },
  query: { token: (ctx, args: { id: string }) => tokens.get(ctx, args.id) },
});
