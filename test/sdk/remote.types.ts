// Checked by the compiler, and never run.
import { defineModule } from 'portcullis/sdk';
import { balanceOf, bankSend, COIN, execute, message, transfer } from 'portcullis/sdk/remote';

const [connection, coin] = ['connection-0', { denom: 'stake', amount: 1n }];

const withdraw = message({
  typeUrl: '/cosmos.distribution.v1beta1.MsgWithdrawDelegatorReward',
  fields: { delegator: [1, 'string'], validator: [2, 'string'] },
  value: (address) => ({ delegator: address, validator: '' }),
  response: { amount: [1, COIN, 'repeated'] },
});

export default defineModule({
  flows: {
    *typed(flow) {
      const result = yield* flow.remote({
        connection,
        messages: [
          withdraw,
          transfer({ channel: '', receiver: '', coin }),
          execute<string>({ module: '', method: '' }),
        ],
      });
      // @ts-expect-error Only a success has responses.
      void result.responses[0];
      if (result.outcome !== 'success') return undefined;
      const [reward, sent, text] = result.responses;
      const { answers } = yield* flow.query({ client: '', prefix: '', queries: [balanceOf('stake')] });
      return [reward.amount[0]?.amount, sent.sequence, text, answers?.[0]] satisfies [
        bigint?,
        bigint?,
        string?,
        bigint?,
      ];
    },
    *mistaken(flow) {
      // @ts-expect-error GMP needs the other chain's prefix.
      yield* flow.remote({ client: '' });
      // @ts-expect-error A message is no query.
      yield* flow.query({ connection, queries: [bankSend({ to: '', coins: coin })] });
    },
  },
});
