import type { Coin, Context, Packet, ReceivedTransfer } from 'portcullis/sdk';
import { checkPath, hop, localDenom, recordVoucher } from './denoms.ts';
import { bank, unescrow } from './escrow.ts';
import { calledModule } from './memo.ts';
import { decodeData } from './packet-data.ts';

/** Gives the coin, and its path as this chain knows it. */
function credit(
  ctx: Context,
  packet: Packet,
  sent: string,
  amount: bigint,
  to: string,
): { coin: Coin; path: string } {
  const cameFrom = hop(packet.sourcePort, packet.sourceChannel);
  if (sent.startsWith(cameFrom)) {
    const path = sent.slice(cameFrom.length);
    const coin = { denom: localDenom(ctx, path), amount };
    unescrow(ctx, packet.destinationChannel, to, coin);
    return { coin, path };
  }
  const path = hop(packet.destinationPort, packet.destinationChannel) + sent;
  const coin = { denom: recordVoucher(ctx, path), amount };
  bank(ctx).mint(to, coin);
  return { coin, path };
}

/** A throw becomes an error ack, and the other chain refunds. */
export function receive(ctx: Context, packet: Packet): void {
  const { denom, amount, sender, receiver, memo } = decodeData(packet.data);
  checkPath(denom);
  const ownAddress = ctx.self.address;
  if (receiver === ownAddress) throw new Error('the transfer module cannot be the receiver');

  // An address as long as this module's is too long to be any key's.
  const module = calledModule(memo, receiver.length === ownAddress.length);
  if (module === undefined) {
    credit(ctx, packet, denom, amount, receiver);
  } else {
    if (receiver !== ctx.addressOf(module)) throw new Error(`the receiver must be the address of ${module}`);
    const { coin, path } = credit(ctx, packet, denom, amount, ownAddress);
    const { destinationChannel: channel, sequence } = packet;
    const transfer: ReceivedTransfer = { channel, sequence, sender, coin, path, memo };
    // Once this module has returned, so that the receiver can send a transfer. Its failure still fails the receive.
    ctx.after(module, 'transfer.onReceived', transfer, { funds: [coin] });
  }
  ctx.emit('fungible_token_packet', { sender, receiver, denom, amount, memo, success: true });
}
