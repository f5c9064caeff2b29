// A class of this chain is a collection module, and its id is that module's address, which has no slash. A class from
// elsewhere has a path, such as nft-transfer/channel-0/<id>, and is known here by the hash of it.
import { hex, storedMap, utf8, type Context, type QueryContext } from 'portcullis/sdk';
import type { Metadata } from './packet-data.ts';

export const PORT = 'nft-transfer';

export interface VoucherClass extends Metadata {
  readonly path: string;
}

export const paths = storedMap<string>('paths');
/** Apart from the paths, so that no chain can make their listing too large to give. */
const metadata = storedMap<Metadata>('metadata');

export function findClass(ctx: QueryContext, classId: string): VoucherClass | undefined {
  const path = paths.get(ctx, classId);
  return path === undefined ? undefined : { path, ...metadata.get(ctx, classId) };
}

export function hop(port: string, channel: string): string {
  return `${port}/${channel}/`;
}

export function isVoucherPath(path: string): boolean {
  return path.includes('/');
}

export function classIdOf(ctx: QueryContext, path: string): string {
  return isVoucherPath(path) ? `ibc/${hex.encode(ctx.crypto.sha256(utf8.encode(path))).toUpperCase()}` : path;
}

/** Only the channel at the head of the path can bring its metadata. What a packet leaves out stays as it was. */
export function recordClass(ctx: Context, path: string, { uri, data }: Metadata): string {
  const classId = classIdOf(ctx, path);
  const known = findClass(ctx, classId);
  if (known === undefined) {
    paths.set(ctx, classId, path);
    ctx.emit('nft_class', { class_id: classId, path });
  }
  if (uri !== undefined || data !== undefined)
    metadata.set(ctx, classId, { uri: uri ?? known?.uri, data: data ?? known?.data });
  return classId;
}
