import { checked, defineModule, schema } from 'portcullis/sdk';

const DAY = 86_400_000_000_000n;

export default defineModule({
  funds: { escrow: 'any', post: ['stake'] },
  init: (ctx) => void ctx.ports.bind('post'),
  ibc: { version: 'post-1' },
  flows: {
    *escrow(flow, { seller }: { seller: string }) {
      let payee = flow.sender;
      try {
        if (yield* flow.signal('release', { timeout: 7n * DAY })) payee = seller;
      } finally {
        yield* flow.step((ctx) => ctx.bank.send(payee, flow.funds), 'pay out');
      }
    },
    post: checked(schema.object({ client: schema.string() }), function* (flow, { client }) {
      const sent = yield* flow.transfer({ channel: client, receiver: flow.sender, coin: flow.funds[0]! });
      const { outcome } = yield* flow.packet({
        channel: (ctx) => ctx.ports.get('post').route({ client, counterpartyPort: 'post' }),
        data: Uint8Array.of(1),
      });
      return [sent, outcome];
    }),
  },
});
