// A collection keeps its own ledger, and is told when its tokens come out of escrow. It is anyone's code.
import { storedMap, type Context, type FailedCall } from 'portcullis/sdk';

export interface Release {
  readonly tokenIds: readonly string[];
  readonly owner: string;
  /** Of the packet that brought the tokens home, or that failed to take them away. */
  readonly channel: string;
  readonly sequence: bigint;
  readonly reason: 'received' | 'error' | 'timeout';
}

const CALLBACK = 'nftReleased';
/** What the callback may use, so that no collection can make a packet too dear to relay. */
const GAS = { call: 1_000_000, token: 20_000 };

/** A module's name, by its address. */
export const collections = storedMap<string>('collections');
/** The refunds that a collection failed to take, by `<channel>/<sequence>`. */
export const owed = storedMap<{ collection: string; release: Release }>('owed');

/** A failure turns a packet away, and its tokens stay on the other chain. A refund is kept for `claim`. */
export function tellCollection(ctx: Context, classId: string, release: Release): void {
  const collection = collections.get(ctx, classId) as string;
  const gas = GAS.call + GAS.token * release.tokenIds.length;
  const options = release.reason === 'received' ? { gas } : { gas, onFailure: 'refundFailed' };
  ctx.after(collection, CALLBACK, release, options);
}

export function refundFailed(ctx: Context, { module: collection, args, code }: FailedCall<Release>): void {
  if (ctx.caller !== ctx.self.name) throw new Error('only this module reports its failed refunds');
  const { channel, sequence } = args;
  owed.set(ctx, `${channel}/${sequence}`, { collection, release: args });
  ctx.emit('nft_refund_failed', { collection, channel, sequence, code });
}

/** Anyone may ask, and pays for all that the collection does. */
export function claim(ctx: Context, { channel, sequence }: { channel: string; sequence: bigint }): void {
  const key = `${channel}/${sequence}`;
  const refund = owed.get(ctx, key);
  if (refund === undefined) throw new Error(`no refund is owed for the packet ${key}`);
  owed.delete(ctx, key);
  ctx.after(refund.collection, CALLBACK, refund.release);
}
