// portcullis audit router.ts --spec router.audit.js
import { testAccount } from 'portcullis/testing';

const DENOMS = ['stake', 'uatom'];
const fallback = testAccount('fallback').address;
const order = (denom, amount, channel) => ({
  minOut: { denom, amount },
  channel,
  receiver: 'someone',
  fallback,
});

export default {
  name: 'router',
  args: { factory: 'factory' },
  chain: { balances: '1000000000stake,1000000000uatom' },
  modules: [
    {
      name: 'factory',
      path: `${import.meta.dirname}/factory.ts`,
      args: async ({ chain }) => ({
        codeHash: await chain.storeCode({ path: `${import.meta.dirname}/pool.ts` }),
      }),
    },
  ],
  async setup({ chain }) {
    const { value: pool } = await chain.module('factory').execute('create', DENOMS);
    await chain.module(pool).execute('deposit', { minShares: 1n }, { funds: '1000000stake,1000000uatom' });
  },
  calls: [
    {
      method: 'swapAndForward',
      args: ({ transferChannel }) => order('stake', 1n, transferChannel),
      funds: '500uatom',
    },
    { module: 'factory', method: 'create' },
  ],
  transfers: [
    {
      denom: 'stake',
      amount: 1000n,
      memo: ({ transferChannel }) => ({ swap: order('uatom', '1', transferChannel) }),
    },
  ],
  invariants: {
    'the router keeps nothing': ({ chain, module }) =>
      DENOMS.every((denom) => chain.balance(module.address, denom) === 0n),
    'every open order waits for its transfer': ({ module }) =>
      module.flows().every(({ status }) => status === 'waiting'),
  },
};
