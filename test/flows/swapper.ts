import { defineModule } from 'portcullis/sdk';

export default defineModule({
  flows: {
    *swapAndSend(flow, args: { channel: string; receiver: string }) {
      const coin = yield* flow.step((ctx) => ctx.call('pool', 'swap', null, { funds: ctx.funds }));
      const outcome = yield* flow.transfer({ ...args, coin }); // 'success', 'error' or 'timeout', blocks later
      if (outcome !== 'success') yield* flow.step((ctx) => ctx.bank.send(flow.sender, [coin]));
    },
  },
});
