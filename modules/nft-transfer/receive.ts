import type { Context, Packet } from 'portcullis/sdk';
import { refuseShipped } from '../shared/receivers.ts';
import { classIdOf, hop, isVoucherPath, recordClass } from './classes.ts';
import { tellCollection } from './collections.ts';
import { mint, unescrow } from './ledger.ts';
import { decodeData, fields, type NftData } from './packet-data.ts';

export function checkOwner(ctx: Context, address: string): void {
  if (!ctx.isAddress(address)) throw new Error('the receiver is no address of this chain');
  refuseShipped(ctx, address);
}

/** The packet's metadata is not read: a chain has no say over tokens that it only held. */
function comeHome(ctx: Context, packet: Packet, path: string, { tokens, receiver: owner }: NftData): string {
  const { destinationChannel: channel, sequence } = packet;
  const classId = classIdOf(ctx, path);
  const tokenIds = tokens.map(({ id }) => id);
  for (const id of tokenIds) {
    if (!unescrow(ctx, classId, id, channel, owner))
      throw new Error(`${JSON.stringify(id)} of that class is not in escrow for ${channel}`);
  }
  if (!isVoucherPath(path))
    tellCollection(ctx, classId, { tokenIds, owner, channel, sequence, reason: 'received' });
  return classId;
}

function arrive(ctx: Context, packet: Packet, { path, classMetadata, tokens, receiver }: NftData): string {
  const here = fields.path(hop(packet.destinationPort, packet.destinationChannel) + path, "the class's path");
  const classId = recordClass(ctx, here, classMetadata);
  for (const token of tokens) {
    if (!mint(ctx, classId, token, receiver))
      throw new Error(`${JSON.stringify(token.id)} of that class is already here`);
  }
  return classId;
}

/** A throw becomes an error ack, and the other chain refunds. */
export function receive(ctx: Context, packet: Packet): void {
  const data = decodeData(packet.data);
  const { path, sender, receiver } = data;
  checkOwner(ctx, receiver);
  const cameFrom = hop(packet.sourcePort, packet.sourceChannel);
  const classId = path.startsWith(cameFrom)
    ? comeHome(ctx, packet, path.slice(cameFrom.length), data)
    : arrive(ctx, packet, data);
  const { destinationChannel: channel, sequence } = packet;
  for (const { id } of data.tokens)
    ctx.emit('nft_received', { class_id: classId, token_id: id, sender, receiver, channel, sequence });
}
