// The names of tokens, as ibc-go's queries and packets give them.
import { toHex, toUtf8 } from '../../../codec/bytes.ts';
import { sha256 } from '../../../codec/hash.ts';
import type { Infer } from '../../../codec/protobuf.ts';
import type { Denom, DenomTrace } from '../../../codec/schemas/transfer.ts';

export const TRANSFER_PORT = 'transfer';

export const hashOfPath = (path: string): string => toHex(sha256(toUtf8(path))).toUpperCase();

/** A base denomination may have slashes, so a pair is a hop only if its second part names a channel or a client. */
export function toDenom(path: string): Infer<typeof Denom> {
  const parts = path.split('/');
  const trace = [];
  while (parts.length > 2 && /^([\w-]+-\d+|09-localhost)$/.test(parts[1] as string)) {
    const [portId, channelId] = parts.splice(0, 2) as [string, string];
    trace.push({ portId, channelId });
  }
  return { base: parts.join('/'), trace };
}

export function toDenomTrace(path: string): Infer<typeof DenomTrace> {
  const { base, trace } = toDenom(path);
  return { baseDenom: base, path: trace.map(({ portId, channelId }) => `${portId}/${channelId}`).join('/') };
}
