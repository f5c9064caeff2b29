// The first version of a module that keeps what other chains write to it. It keeps only the last entry.
import { ack, defineModule, storedItem, utf8 } from 'portcullis/sdk';

const entry = storedItem<string>('entry');

export default defineModule({
  funds: 'none',
  init(ctx) {
    ctx.ports.bind('guestbook');
  },
  query: { entry: (ctx) => entry.get(ctx) },
  ibc: {
    version: 'ping-1',
    onRecvPacket(ctx, packet) {
      entry.set(ctx, utf8.decode(packet.data));
      return ack.success(utf8.encode('noted'));
    },
  },
});
