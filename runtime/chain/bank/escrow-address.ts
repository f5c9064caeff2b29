import { toUtf8 } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import { checkChannelId, checkPortId } from '../../ibc/identifiers.ts';

/** ICS-20's escrow account for a channel. Neither identifier can have a slash, so no two share one. */
export function escrowAddress(portId: string, channelId: string): Uint8Array {
  checkPortId(portId);
  checkChannelId(channelId);
  return sha256(toUtf8(`ics20-1\0${portId}/${channelId}`)).subarray(0, 20);
}
