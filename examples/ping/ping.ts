// The smallest IBC application: it sends text, and the other end answers "pong".
import { ack, defineModule, utf8 } from 'portcullis/sdk';

const TEN_MINUTES = 600_000_000_000n;

export default defineModule({
  funds: 'none',
  init(ctx) {
    ctx.ports.bind('ping');
  },
  execute: {
    ping(ctx, args: { channel: string; text: string }) {
      const channel = ctx.ports.get('ping').channel(args.channel);
      return channel.send({ data: utf8.encode(args.text), timeoutTimestamp: ctx.block.time + TEN_MINUTES });
    },
  },
  query: {
    /** The last text that came in. */
    last: (ctx) => ctx.store.get<string>('last'),
    /** What became of a ping that this end sent. */
    outcome: (ctx, args: { channel: string; sequence: bigint }) =>
      ctx.store.get<string>(`outcome/${args.channel}/${args.sequence}`),
  },
  ibc: {
    version: 'ping-1',
    onRecvPacket(ctx, packet) {
      const text = utf8.decode(packet.data);
      ctx.store.set('last', text);
      ctx.emit('pinged', { text });
      return ack.success(utf8.encode('pong'));
    },
    onAcknowledgementPacket(ctx, packet, acknowledgement) {
      const answer = ack.parse(acknowledgement);
      const outcome = answer?.success ? utf8.decode(answer.result) : 'refused';
      ctx.store.set(`outcome/${packet.sourceChannel}/${packet.sequence}`, outcome);
    },
    onTimeoutPacket(ctx, packet) {
      ctx.store.set(`outcome/${packet.sourceChannel}/${packet.sequence}`, 'timed out');
    },
  },
});
