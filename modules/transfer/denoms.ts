// A packet names a token by its whole path, such as transfer/channel-0/uatom. On chain a token that came
// from elsewhere is a voucher, named by the hash of that path.
import { hex, storedMap, utf8, type Context, type QueryContext } from 'portcullis/sdk';
import { checkText } from './packet-data.ts';

export const PORT = 'transfer';
const VOUCHER_PREFIX = 'ibc/';
const MAX_PATH_BYTES = 8192;

/** By hash. */
export const paths = storedMap<string>('paths');

export function hop(port: string, channel: string): string {
  return `${port}/${channel}/`;
}

/** Any other id is a client's, over IBC v2. No client's id has this form. */
export function isChannel(id: string): boolean {
  return /^channel-\d+$/.test(id);
}

/** Whether ibc-go takes this part of a path for a channel or a client, and so for the end of a hop. */
export function endsHop(part: string): boolean {
  return part === '09-localhost' || /^\w([\w-]*\w)?-\d{1,20}$/.test(part);
}

/** A path does not say where its hops end. This is ibc-go's guess, except that the last pair is left as the base. */
export function splitPath(path: string): { hops: [port: string, channel: string][]; base: string } {
  const parts = path.split('/');
  const hops: [string, string][] = [];
  let at = 0;
  for (; at + 2 < parts.length && endsHop(parts[at + 1] as string); at += 2)
    hops.push([parts[at] as string, parts[at + 1] as string]);
  return { hops, base: parts.slice(at).join('/') };
}

/** Tokens are told apart by their first hop alone, so any other path is safe to carry. */
export function checkPath(path: string): string {
  if (path.trimEnd().endsWith('/') && splitPath(path).base.trim() === '')
    throw new Error('the whole denomination reads as hops, and leaves no base');
  return path;
}

export function hashOf(ctx: QueryContext, text: string): string {
  return hex.encode(ctx.crypto.sha256(utf8.encode(text))).toUpperCase();
}

/** The first release sent native tokens whose names start with a client's hop, and those must still come back. */
export function localDenom(ctx: QueryContext, path: string): string {
  if (!path.startsWith(`${PORT}/`)) return path;
  const hash = hashOf(ctx, path);
  return path.startsWith(`${PORT}/channel-`) || paths.get(ctx, hash) ? VOUCHER_PREFIX + hash : path;
}

/** Returns the voucher's denomination. */
export function recordVoucher(ctx: Context, path: string, channel: string): string {
  const hash = hashOf(ctx, checkText('path of the denomination', path, MAX_PATH_BYTES));
  if (paths.get(ctx, hash) === undefined) {
    if (!isChannel(channel) && /^[\w/:.-]{3,128}$/.test(path) && ctx.bank.supply(path) > 0n)
      throw new Error(`${path} is the name of a native token`);
    paths.set(ctx, hash, path);
    ctx.emit('denomination_trace', { trace_hash: hash, denom: VOUCHER_PREFIX + hash });
  }
  return VOUCHER_PREFIX + hash;
}

export function pathOf(ctx: QueryContext, denom: string): string {
  if (denom.startsWith(VOUCHER_PREFIX)) {
    const path = paths.get(ctx, denom.slice(VOUCHER_PREFIX.length));
    if (path === undefined) throw new Error(`${denom} is not a known voucher`);
    return path;
  }
  // It would come back, or be refunded, as the voucher that it is named after.
  if (denom.startsWith(`${PORT}/`) && (denom.startsWith(`${PORT}/channel-`) || splitPath(denom).hops[0]))
    throw new Error(`${denom} is a native token whose name is a voucher's path`);
  return checkPath(denom);
}
