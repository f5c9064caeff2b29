import { expect } from 'chai';
import { completeChannel, UNORDERED } from './ibc-go/relayer.js';
import { fund } from './ibc-go-v11/accounts.js';
import { ENCODINGS, OURS, THEIRS, useNetwork } from './ibc-go-v11/network.js';
import { openConnection, openTransferChannel, openV2 } from './ibc-go-v11/paths.js';
import { balanceOf, supplyOf, watch } from './ibc-go-v11/tokens.js';

/** Each message or query is given as the name of what makes it, and its arguments. */
const AGENT = `
  import { defineModule } from 'portcullis/sdk';
  import { balanceOf, bankSend, delegate, supplyOf, transfer } from 'portcullis/sdk/remote';
  const makers = { balanceOf, bankSend, delegate, supplyOf, transfer };
  const make = ([name, ...rest]) => makers[name](...rest);
  export default defineModule({
    flows: {
      *remote(flow, { messages, ...rest }) { return yield* flow.remote({ ...rest, messages: messages?.map(make) }); },
      *query(flow, { queries, ...rest }) { return yield* flow.query({ ...rest, queries: queries.map(make) }); },
    },
  });`;
const stake = (amount) => ({ denom: 'stake', amount });

describe("a flow's account on ibc-go v11", () => {
  const network = useNetwork();
  const { chains } = network;
  let agent, homeward;

  before(async () => {
    agent = await network.kit.deploy({ name: 'agent', source: AGENT });
    [homeward] = await openTransferChannel(chains[THEIRS], chains[OURS]);
  });

  for (const encoding of [undefined, ...ENCODINGS]) {
    describe(encoding ? `by GMP in ${encoding}` : 'by ICS-27', () => {
      let ours, theirs, target, address, changes;

      /** Starts a flow, has `relay` do the relayer's part with the transaction's result, and gives the flow's. */
      async function run(name, options, relay = async (begun) => ours.relay(await ours.packetIn(begun))) {
        const begun = await agent.execute(name, { ...target, ...options });
        expect(begun.error).to.equal(undefined);
        await relay(begun);
        const { status, error, result } = agent.flow(begun.value);
        expect(status, error?.message).to.equal('done');
        return result;
      }

      const pay = (amount) => ['bankSend', { to: theirs.chain.address, coins: stake(amount) }];

      before(async () => {
        [ours, theirs] = await (encoding ? openV2 : openConnection)(chains[OURS], chains[THEIRS]);
        target = encoding
          ? { client: ours.channelId, prefix: 'cosmos', encoding }
          : { connection: ours.end.connectionId };
        ({ address } = await run(
          'remote',
          {},
          (begun) => encoding ?? completeChannel(ours.end, begun, UNORDERED),
        ));
        await fund(theirs.chain, address, 1000n);
      });

      beforeEach(async () => {
        changes = await watch({
          account: () => balanceOf(theirs, 'stake', address),
          payee: () => balanceOf(theirs, 'stake'),
        });
      });

      it('pays, stakes and transfers', async () => {
        const { validators } = await theirs.chain.ask('/cosmos.staking.v1beta1.Query/Validators');
        const messages = [
          pay(7n),
          ['delegate', { validator: validators[0].operator_address, coin: stake(100n) }],
          ['transfer', { channel: homeward.channelId, receiver: agent.address, coin: stake(2n) }],
        ];
        const sequence = BigInt((await homeward.inFlight()) + 1);
        expect(await run('remote', { messages })).to.eql({
          outcome: 'success',
          address,
          responses: [{}, {}, { sequence }],
        });
        expect(await changes()).to.eql({ account: -109n, payee: 7n });
      });

      it('reads the chain', async () => {
        const { outcome, answers } = await run('query', {
          queries: [
            ['balanceOf', 'stake'],
            ['supplyOf', 'ufoo'],
          ],
        });
        expect([outcome, answers]).to.eql([
          'success',
          [await balanceOf(theirs, 'stake', address), await supplyOf(theirs, 'ufoo')],
        ]);
      });

      it('learns of an error, and of a timeout', async () => {
        expect(await run('remote', { messages: [pay(1n), pay(5000n)] })).to.include({ outcome: 'error' });
        const tooLate = async (begun) => (
          await network.outliveEveryPacket(),
          ours.timeOut(await ours.packetIn(begun))
        );
        expect(await run('remote', { messages: [pay(1n)] }, tooLate)).to.include({ outcome: 'timeout' });
        expect(await changes()).to.eql({});
      });
    });
  }
});
