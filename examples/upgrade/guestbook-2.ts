// The second version keeps every entry. The store, the port and its open channels carry over by themselves.
import {
  ack,
  defineModule,
  storedItem,
  storedMap,
  utf8,
  type Context,
  type PageOptions,
} from 'portcullis/sdk';

const count = storedItem<number>('count');
const entries = storedMap<string>('entries');

function append(ctx: Context, text: string): void {
  const number = (count.get(ctx) ?? 0) + 1;
  count.set(ctx, number);
  // Padded, so that keys sort as their numbers do.
  entries.set(ctx, String(number).padStart(16, '0'), text);
}

export default defineModule({
  funds: 'none',
  init(ctx) {
    ctx.ports.bind('guestbook');
  },
  migrate(ctx) {
    const oldEntry = storedItem<string>('entry');
    const text = oldEntry.get(ctx);
    if (text !== undefined) append(ctx, text);
    oldEntry.delete(ctx);
  },
  query: { entries: (ctx, args?: PageOptions) => entries.page(ctx, args) },
  ibc: {
    version: 'ping-1',
    onRecvPacket(ctx, packet) {
      append(ctx, utf8.decode(packet.data));
      return ack.success(utf8.encode('noted'));
    },
  },
});
