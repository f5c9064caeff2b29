// The end of an outgoing transfer. No other module can hold up its refund.
import { ack, type Context, type Packet, type SettledTransfer } from 'portcullis/sdk';
import { hop, localDenom } from './denoms.ts';
import { giveCoin } from './escrow.ts';
import { tellGuard } from './guard.ts';
import { endOnward } from './held.ts';
import { decodeData } from './packet-data.ts';
import { keyOf, takeWaiting, tell } from './senders.ts';

const UNIVERSAL_ERROR_BYTES = 32;

function outcomeOf(packet: Packet, acknowledgement: Uint8Array): 'success' | 'error' {
  const parsed = ack.parse(acknowledgement);
  if (parsed === undefined) throw new Error('the acknowledgement is neither a result nor an error');
  if (parsed.success) return 'success';
  // Over IBC v2 the other chain has kept its writes after any ack but the universal error. No envelope is as short
  // as that hash and says so much.
  const isUniversal =
    acknowledgement.length === UNIVERSAL_ERROR_BYTES && parsed.error === 'UNIVERSAL_ERROR_ACKNOWLEDGEMENT';
  if (packet.encoding !== undefined && !isUniversal) throw new Error('IBC v2 has only the universal error');
  return 'error';
}

/** Without an acknowledgement, the packet has timed out. */
export function settle(ctx: Context, packet: Packet, acknowledgement?: Uint8Array): void {
  const outcome = acknowledgement ? outcomeOf(packet, acknowledgement) : 'timeout';
  const { denom: path, amount, sender, receiver, memo } = decodeData(packet);
  const { sourceChannel: channel, sequence } = packet;
  const coin = { denom: localDenom(ctx, path), amount };
  const settled: SettledTransfer = { channel, sequence, coin, outcome };
  const { module, gas, guard, onwardOf, note } = takeWaiting(ctx, settled);
  if (outcome !== 'success') {
    const isVoucher = path.startsWith(hop(packet.sourcePort, channel));
    giveCoin(ctx, channel, onwardOf ? ctx.self.address : sender, coin, isVoucher);
  }
  tellGuard(ctx, guard, outcome === 'success', { direction: 'send', channel, sequence, coin });
  if (outcome === 'timeout') {
    ctx.emit('timeout', { refund_receiver: sender, refund_denom: path, refund_amount: amount, memo });
  } else {
    ctx.emit('fungible_token_packet', { sender, receiver, denom: path, amount, memo, [outcome]: true });
  }
  if (onwardOf) endOnward(ctx, { ...settled, incoming: onwardOf, acknowledgement, note });
  else if (module && !ctx.answer(module, keyOf(settled), outcome))
    tell(ctx, module, 'transfer.onSettled', settled, gas);
}
