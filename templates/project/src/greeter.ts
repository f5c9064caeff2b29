// Sends a greeting to the same module on another chain, which keeps it and answers with how many it has had.
import { ack, checked, defineModule, schema, storedItem, storedMap, utf8, type Packet } from 'portcullis/sdk';

const PORT = 'greeter';
const TEN_MINUTES = 600_000_000_000n; // in nanoseconds, like all times

// Nothing in memory outlives a call. A module remembers only what it stores.
const received = storedItem<{ count: number; last: string }>('received');
const outcomes = storedMap<string>('outcomes');

const text = schema.string({ min: 1, max: 280 });
const keyOf = (packet: Packet): string => `${packet.sourceChannel}/${packet.sequence}`;

export default defineModule({
  // Coins sent with a call are refused. For a method that takes some, write funds: { buy: ['stake'] }.
  funds: 'none',

  init(ctx) {
    ctx.ports.bind(PORT);
  },

  execute: {
    // Anyone can send any argument, so `checked` enforces a schema first.
    greet: checked(schema.object({ channel: schema.string(), text }), (ctx, args) => {
      const channel = ctx.ports.get(PORT).channel(args.channel);
      return channel.send({ data: utf8.encode(args.text), timeoutTimestamp: ctx.block.time + TEN_MINUTES });
    }),
  },

  query: {
    received: (ctx) => received.get(ctx),
    outcome: (ctx, args: { channel: string; sequence: bigint }) =>
      outcomes.get(ctx, `${args.channel}/${args.sequence}`),
  },

  ibc: {
    // Any chain can open a channel of this version. To trust only some, add onChanOpenInit and onChanOpenTry.
    version: 'greeter-1',

    // A packet is as untrusted as an argument. A throw here becomes an error ack, and undoes the writes.
    onRecvPacket(ctx, packet) {
      const last = text(utf8.decode(packet.data), 'the greeting');
      const count = (received.get(ctx)?.count ?? 0) + 1;
      received.set(ctx, { count, last });
      ctx.emit('greeted', { count, text: last });
      return ack.success(utf8.encode(`greeting ${count}`));
    },

    onAcknowledgementPacket(ctx, packet, acknowledgement) {
      const answer = ack.parse(acknowledgement);
      outcomes.set(ctx, keyOf(packet), answer?.success ? utf8.decode(answer.result) : 'refused');
    },

    onTimeoutPacket(ctx, packet) {
      outcomes.set(ctx, keyOf(packet), 'timed out');
    },
  },
});
