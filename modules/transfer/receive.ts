import { ack, type Ack, type Context, type Packet, type ReceivedTransfer } from 'portcullis/sdk';
import { refuseShipped } from '../shared/receivers.ts';
import { checkPath, hop, localDenom, recordVoucher } from './denoms.ts';
import { giveCoin } from './escrow.ts';
import type { HandledTransfer } from './extensions.ts';
import { askGuard } from './guard.ts';
import { hold } from './held.ts';
import { requestIn } from './memo.ts';
import { decodeData } from './packet-data.ts';

/** Bech32's separator, 32 bytes and the checksum. A key's address is shorter. */
const MODULE_ADDRESS_TAIL = 1 + 52 + 6;

/** A throw becomes an error ack, and the other chain refunds. */
export function receive(ctx: Context, packet: Packet): Ack {
  const { denom, amount, sender, receiver: written, memo } = decodeData(packet);
  const { destinationChannel: channel, sequence, encoding } = packet;
  // Bech32 may be all in upper case, as it is in a QR code.
  const receiver = written === written.toUpperCase() ? written.toLowerCase() : written;
  const isForModule = receiver.length - receiver.lastIndexOf('1') === MODULE_ADDRESS_TAIL;
  const request = requestIn(ctx, memo, receiver, isForModule);
  if (isForModule && !request?.isHandler) refuseShipped(ctx, receiver);

  const cameFrom = hop(packet.sourcePort, packet.sourceChannel);
  const isMinted = !checkPath(denom).startsWith(cameFrom);
  const path = isMinted ? hop(packet.destinationPort, channel) + denom : denom.slice(cameFrom.length);
  const coin = { denom: isMinted ? recordVoucher(ctx, path, channel) : localDenom(ctx, path), amount };
  // A handler passes over the packet's receiver, so that one must earn the transfer no exemption.
  const fate = request?.isHandler
    ? { receiver: ctx.addressOf(request.module), isFinal: false }
    : { receiver, isFinal: true };
  const guard = askGuard(ctx, { direction: 'receive', channel, sequence, coin, sender, ...fate });
  giveCoin(ctx, channel, request ? ctx.self.address : receiver, coin, isMinted);
  ctx.emit('fungible_token_packet', { sender, receiver: written, denom, amount, memo, success: true });
  if (request === undefined) return ack.success();

  // Each call waits until this module has returned, so that it can send a transfer. Its failure still fails the receive.
  const { module, gas, calldata } = request;
  const transfer: ReceivedTransfer = {
    channel,
    sequence,
    sender,
    coin,
    path,
    memo,
    ...(calldata && { calldata }),
  };
  if (request.isHandler) {
    hold(ctx, transfer, { module, coin, isMinted, sender, encoding, guard });
    ctx.after(module, 'onTransfer', { ...transfer, receiver } satisfies HandledTransfer, { funds: [coin] });
    return ack.defer();
  }
  ctx.after(module, 'transfer.onReceived', transfer, { funds: [coin], ...(gas && { gas }) });
  return ack.success();
}
