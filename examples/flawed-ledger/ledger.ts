// A ledger that sends credits to another chain. It has a flaw on purpose, for `portcullis audit` to find.
import { ack, defineModule, storedItem, utf8, type Context, type Packet } from 'portcullis/sdk';

interface Books {
  held: number;
  inFlight: number;
  delivered: number;
}

const books = storedItem<Books>('books');

function move(ctx: Context, amount: number, from: keyof Books | undefined, to: keyof Books): void {
  const current = books.get(ctx) as Books;
  if (from !== undefined) current[from] -= amount;
  current[to] += amount;
  books.set(ctx, current);
}

const amountOf = (packet: Packet): number => Number(utf8.decode(packet.data));

export default defineModule({
  funds: 'none',
  init(ctx) {
    ctx.ports.bind('ledger');
    books.set(ctx, { held: 100, inFlight: 0, delivered: 0 });
  },
  execute: {
    sendTen(ctx, args: { channel: string }) {
      if ((books.get(ctx) as Books).held < 10) throw new Error('not enough credits');
      move(ctx, 10, 'held', 'inFlight');
      const timeoutTimestamp = ctx.block.time + 600_000_000_000n;
      ctx.ports
        .get('ledger')
        .channel(args.channel)
        .send({ data: utf8.encode('10'), timeoutTimestamp });
    },
  },
  query: { books: (ctx) => books.get(ctx) },
  ibc: {
    version: 'ledger-1',
    onAcknowledgementPacket(ctx, packet, acknowledgement) {
      move(ctx, amountOf(packet), 'inFlight', ack.parse(acknowledgement)?.success ? 'delivered' : 'held');
    },
    onTimeoutPacket(ctx, packet) {
      // The flaw: the refund comes from nowhere, and the credits stay in flight as well.
      move(ctx, amountOf(packet), undefined, 'held');
    },
  },
});
