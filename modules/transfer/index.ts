// ICS-20 token transfer, as an ordinary sandboxed module. Genesis grants it a port and a bank handle.
import { ack, defineModule, type PageOptions } from 'portcullis/sdk';
import { paths } from './denoms.ts';
import { totalEscrow } from './escrow.ts';
import { receive } from './receive.ts';
import { send, settle } from './send.ts';
import { callbackFailed, inFlight, migrateSenders } from './senders.ts';

export default defineModule({
  init: migrateSenders,
  migrate: migrateSenders,
  execute: { send, callbackFailed },
  query: {
    inFlight,
    path: (ctx, args: { hash: string }) => paths.get(ctx, args.hash.toUpperCase()),
    paths: (ctx, args?: PageOptions) => paths.page(ctx, args),
    totalEscrow: (ctx, args: { denom: string }) => totalEscrow(ctx, args.denom),
  },
  ibc: {
    version: 'ics20-1',
    order: 'unordered',
    // As ibc-go does, it answers any proposal with its own version, and leaves the choice to the other end.
    onChanOpenTry: () => 'ics20-1',
    onRecvPacket(ctx, packet) {
      receive(ctx, packet);
      return ack.success();
    },
    onAcknowledgementPacket(ctx, packet, acknowledgement) {
      const parsed = ack.parse(acknowledgement);
      if (parsed === undefined) throw new Error('the acknowledgement is neither a result nor an error');
      settle(ctx, packet, parsed.success ? 'success' : 'error');
    },
    onTimeoutPacket: (ctx, packet) => settle(ctx, packet, 'timeout'),
  },
});
