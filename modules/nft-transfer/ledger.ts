// Who owns each voucher, and for which channel each token that has left is held.
import { storedMap, type Context, type Page, type QueryContext } from 'portcullis/sdk';
import type { Metadata, Token } from './packet-data.ts';

export interface Voucher extends Metadata {
  /** Undefined while it is in escrow. */
  readonly owner?: string | undefined;
}

const vouchers = storedMap<Voucher>('vouchers');
const escrows = storedMap<string>('escrows');
const PAGE_SIZE = 100;

function keyOf(classId: string, id: string): string {
  // With one, a class and token could be spelt as another.
  if (classId.includes(' ')) throw new Error('no class of this chain has a space in its id');
  return `${classId} ${id}`;
}

const holdingsOf = (owner: string) => storedMap<true>(`owned by ${owner}`);

export function voucherOf(ctx: QueryContext, classId: string, id: string): Voucher | undefined {
  return vouchers.get(ctx, keyOf(classId, id));
}

export function escrowOf(ctx: QueryContext, classId: string, id: string): string | undefined {
  return escrows.get(ctx, keyOf(classId, id));
}

export function vouchersOf(
  ctx: QueryContext,
  owner: string,
  after: string | undefined,
): { tokens: { classId: string; id: string }[]; next: Page<true>['next'] } {
  const { entries, next } = holdingsOf(owner).page(ctx, { after, limit: PAGE_SIZE });
  const tokens = entries.map(([key]) => {
    const space = key.indexOf(' ');
    return { classId: key.slice(0, space), id: key.slice(space + 1) };
  });
  return { tokens, next };
}

export function give(ctx: Context, classId: string, { id, uri, data }: Token, owner: string): void {
  vouchers.set(ctx, keyOf(classId, id), { owner, uri, data });
  holdingsOf(owner).set(ctx, keyOf(classId, id), true);
}

/** Burns a voucher of the sender's. */
export function take(ctx: Context, classId: string, id: string): Token {
  const voucher = voucherOf(ctx, classId, id);
  if (voucher?.owner !== ctx.sender)
    throw new Error(`${ctx.sender} does not own ${JSON.stringify(id)} of ${classId}`);
  vouchers.delete(ctx, keyOf(classId, id));
  holdingsOf(ctx.sender).delete(ctx, keyOf(classId, id));
  return { id, uri: voucher.uri, data: voucher.data };
}

export function escrow(ctx: Context, classId: string, id: string, channel: string): void {
  const held = escrowOf(ctx, classId, id);
  if (held !== undefined) throw new Error(`${JSON.stringify(id)} is already in escrow for ${held}`);
  escrows.set(ctx, keyOf(classId, id), channel);
}

/** The voucher stays on record with no owner, so that its source can neither mint it twice nor change it. */
export function escrowVoucher(ctx: Context, classId: string, token: Token, channel: string): void {
  escrow(ctx, classId, token.id, channel);
  vouchers.set(ctx, keyOf(classId, token.id), { uri: token.uri, data: token.data });
}

/** False unless the token is held for this very channel. A voucher goes to `owner`; a collection must be told. */
export function unescrow(ctx: Context, classId: string, id: string, channel: string, owner: string): boolean {
  if (escrowOf(ctx, classId, id) !== channel) return false;
  escrows.delete(ctx, keyOf(classId, id));
  const voucher = voucherOf(ctx, classId, id);
  if (voucher !== undefined) give(ctx, classId, { ...voucher, id }, owner);
  return true;
}

/** False if the voucher exists. */
export function mint(ctx: Context, classId: string, token: Token, owner: string): boolean {
  if (voucherOf(ctx, classId, token.id) !== undefined) return false;
  give(ctx, classId, token, owner);
  return true;
}
