// A collection keeps its own ledger, and is told when its tokens come out of escrow. It is anyone's code.
import { storedMap, type Context, type FailedCall, type QueryContext } from 'portcullis/sdk';

interface PacketName {
  readonly channel: string;
  readonly sequence: bigint;
}

/** With the packet that brought the tokens home, or that failed to take them away. */
export interface Release extends PacketName {
  readonly tokenIds: readonly string[];
  readonly owner: string;
  readonly reason: 'received' | 'error' | 'timeout';
}

interface Refund {
  readonly collection: string;
  readonly release: Release;
}

const CALLBACK = 'nftReleased';
/** What the callback may use, so that no collection can make a packet too dear to relay. */
const GAS = { call: 1_000_000, token: 20_000 };

/** A module's name, by its address. */
export const collections = storedMap<string>('collections');
/** The refunds that a collection failed to take. */
const owed = storedMap<Refund>('owed');

const keyOf = ({ channel, sequence }: PacketName): string => `${channel}/${sequence}`;

export function findOwed(ctx: QueryContext, packet: PacketName): Refund | undefined {
  return owed.get(ctx, keyOf(packet));
}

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
  owed.set(ctx, keyOf(args), { collection, release: args });
  ctx.emit('nft_refund_failed', { collection, channel, sequence, code });
}

/** Anyone may ask, and pays for all that the collection does. */
export function claim(ctx: Context, packet: PacketName): void {
  const refund = findOwed(ctx, packet);
  if (refund === undefined) throw new Error(`no refund is owed for the packet ${keyOf(packet)}`);
  owed.delete(ctx, keyOf(packet));
  ctx.after(refund.collection, CALLBACK, refund.release);
}
