// The end of an outgoing transfer. No other module can hold up its refund.
import { ack, type Context, type Packet, type SettledTransfer } from 'portcullis/sdk';
import { isUniversalError } from '../shared/universal-error.ts';
import { hop, localDenom } from './denoms.ts';
import { giveCoin } from './escrow.ts';
import { tellGuard } from './guard.ts';
import { endOnward } from './held.ts';
import { decodeData } from './packet-data.ts';
import { keyOf, takeWaiting, tell } from './senders.ts';

function outcomeOf(packet: Packet, acknowledgement: Uint8Array): 'success' | 'error' {
  const parsed = ack.parse(acknowledgement);
  if (parsed === undefined) throw new Error('the acknowledgement is neither a result nor an error');
  if (parsed.success) return 'success';
  if (packet.encoding !== undefined && !isUniversalError(acknowledgement))
    throw new Error('IBC v2 has only the universal error');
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
