// ICS-20 token transfer, as an ordinary sandboxed module. Genesis grants it a port and a bank handle.
import { defineModule, type PageOptions } from 'portcullis/sdk';
import { paths } from './denoms.ts';
import { totalEscrow } from './escrow.ts';
import { watch } from './guard.ts';
import { conclude, findHeld, handlerFailed } from './held.ts';
import { receive } from './receive.ts';
import { acceptRoute } from './routes.ts';
import { onSendPacket, send } from './send.ts';
import { callbackFailed, indexSenders, inFlight } from './senders.ts';
import { configure, settings } from './settings.ts';
import { settle } from './settle.ts';
import { unwind } from './unwind.ts';

export default defineModule({
  funds: { send: 'any', unwind: 'any', conclude: 'any' },
  init: (ctx) => void indexSenders(ctx),
  migrate: (ctx) => void indexSenders(ctx),
  execute: { send, unwind, conclude, configure, watch, indexSenders, callbackFailed, handlerFailed },
  query: {
    inFlight,
    held: findHeld,
    settings,
    path: (ctx, args: { hash: string }) => paths.get(ctx, args.hash.toUpperCase()),
    paths: (ctx, args?: PageOptions) => paths.page(ctx, args),
    totalEscrow: (ctx, args: { denom: string }) => totalEscrow(ctx, args.denom),
  },
  ibc: {
    version: 'ics20-1',
    order: 'unordered',
    // As ibc-go does, it answers any proposal with its own version, and leaves the choice to the other end.
    onChanOpenTry: () => 'ics20-1',
    acceptRoute,
    onSendPacket,
    onRecvPacket: receive,
    onAcknowledgementPacket: (ctx, packet, acknowledgement) => settle(ctx, packet, acknowledgement),
    onTimeoutPacket: (ctx, packet) => settle(ctx, packet),
  },
});
