import { hex, storedMap, utf8, type QueryContext } from 'portcullis/sdk';

export interface Pair {
  readonly sender: string;
  readonly receiver: string;
}

/** Denominations that neither leave nor arrive. */
export const blacklist = storedMap<true>('blacklist');
/** Pairs whose transfers are not counted. */
export const whitelist = storedMap<Pair>('whitelist');

/** Another chain's address can be too long for a key, and can hold any separator. */
export function pairKey(ctx: QueryContext, { sender, receiver }: Pair): string {
  return hex.encode(ctx.crypto.sha256(utf8.encode(JSON.stringify([sender, receiver]))));
}
