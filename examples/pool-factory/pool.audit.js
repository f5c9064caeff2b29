// portcullis audit pool.ts --spec pool.audit.js
const earlier = new WeakMap(); // the pool's state before the last step, for each run
const shares = async ({ module }) => (await module.query('state')).share;

export default {
  name: 'pool',
  args: ['stake', 'uatom'],
  chain: { balances: '1000000000stake,1000000000uatom' },
  setup: ({ module }) => module.execute('deposit', { minShares: 1n }, { funds: '1000003stake,7001uatom' }),
  calls: [
    { method: 'deposit', args: { minShares: 1n }, funds: '777stake,13uatom' },
    { method: 'deposit', args: { minShares: 1n }, funds: '90001stake,7uatom' },
    { method: 'swap', args: { minOut: 1n }, funds: '299stake' },
    { method: 'swap', args: { minOut: 1n }, funds: '3001uatom' },
    { method: 'swap' },
    {
      method: 'withdraw',
      args: { minOut: [] },
      funds: async (world) => `17${await shares(world)}`,
      signer: 0,
    },
  ],
  invariants: {
    async 'the bank holds exactly the reserves, and the locked shares'({ chain, module }) {
      const { reserves, share } = await module.query('state');
      const books = [...reserves, { denom: share, amount: 1000n }];
      return books.every(({ denom, amount }) => chain.balance(module.address, denom) === amount);
    },
    async 'a share never loses worth'(world) {
      const now = await world.module.query('state');
      const before = earlier.get(world) ?? now;
      earlier.set(world, now);
      const product = ({ reserves }) => reserves[0].amount * reserves[1].amount;
      return product(now) * before.supply ** 2n >= product(before) * now.supply ** 2n;
    },
  },
};
