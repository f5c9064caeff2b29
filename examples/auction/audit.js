// portcullis audit auction.ts --spec audit.js
const LOT = { denom: 'ugold', amount: 5n };

export default {
  name: 'auction',
  admin: null,
  chain: { balances: '1000000stake,1000ugold' },
  funds: '5ugold',
  args: ({ transferChannel }) => ({
    lot: LOT,
    reserve: { denom: 'stake', amount: 100n },
    seconds: 3600n,
    channel: transferChannel,
    receiver: 'seller',
  }),
  calls: [
    ...['99stake', '100stake', '150stake', '900stake', '200ugold'].map((funds) => ({ method: 'bid', funds })),
    { method: 'close' },
  ],
  invariants: {
    async 'it holds the lot and the best bid until it closes, and then nothing'({ chain, module }) {
      const { best, closed } = await module.query('state');
      const [lot, bid] = closed ? [0n, 0n] : [LOT.amount, best?.coin.amount ?? 0n];
      return (
        chain.balance(module.address, LOT.denom) === lot && chain.balance(module.address, 'stake') === bid
      );
    },
    async 'it closes on time, by itself'({ chain, module }) {
      const { endsAt, closed } = await module.query('state');
      return closed === chain.time >= endsAt;
    },
    'paying the seller never stalls': ({ module }) =>
      module.flows().every(({ status }) => status === 'waiting'),
  },
};
