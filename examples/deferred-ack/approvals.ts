// Holds each incoming request until its owner decides, and only then acknowledges the packet.
import { ack, defineModule, storedMap, utf8, type PendingAck } from 'portcullis/sdk';

const requests = storedMap<string>('requests');

export default defineModule({
  funds: 'none',
  init(ctx) {
    ctx.store.set('owner', ctx.sender);
    ctx.ports.bind('approvals');
  },
  execute: {
    decide(ctx, args: { id: string; approve: boolean }) {
      if (ctx.sender !== ctx.store.get('owner')) throw new Error('only the owner may decide');
      const pending = ctx.caps.get<PendingAck>(`request/${args.id}`);
      if (pending === undefined) throw new Error(`no request ${args.id} is waiting`);
      pending.write(args.approve ? ack.success(utf8.encode('approved')) : ack.error('declined'));
      ctx.caps.release(`request/${args.id}`);
      requests.delete(ctx, args.id);
    },
  },
  query: { waiting: (ctx, args?: { after?: string }) => requests.page(ctx, args) },
  ibc: {
    version: 'ping-1',
    onRecvPacket(ctx, packet, channel) {
      const id = `${channel.id}/${packet.sequence}`;
      requests.set(ctx, id, utf8.decode(packet.data));
      ctx.caps.claim(`request/${id}`, channel.pendingAck(packet.sequence));
      return ack.defer();
    },
  },
});
