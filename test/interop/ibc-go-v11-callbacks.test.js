import { expect } from 'chai';
import { findEvent, voucherOn } from './ibc-go/chains.js';
import { LIFETIME, OURS, THEIRS, useNetwork } from './ibc-go-v11/network.js';
import { TRANSFER_PATHS } from './ibc-go-v11/paths.js';
import { balanceOf, transfer, watch } from './ibc-go-v11/tokens.js';

/** Keeps what its callbacks were last told. The calldata 00 makes it throw, and 01 loop for ever. */
const SHOP = `
  import { defineModule } from 'portcullis/sdk';
  export default defineModule({
    execute: { send: (ctx, terms) => ctx.call('transfer', 'send', terms, { funds: ctx.funds }) },
    query: { last: (ctx, callback) => ctx.store.get(callback) },
    transfer: {
      onSettled(ctx, { channel, sequence, coin, outcome }) {
        ctx.store.set('settled', { channel, sequence, coin, outcome });
      },
      onReceived(ctx, { sender, calldata }) {
        ctx.store.set('received', { sender, calldata: [...(calldata ?? [])], funds: ctx.funds });
        if (calldata?.[0] === 0) throw new Error('not today');
        while (calldata?.[0] === 1);
      },
    },
  });`;

// ibc-go's mock contract does what its address says: `success`, `errors`, `panics` and so on.
describe('callbacks with ibc-go v11', () => {
  const network = useNetwork({ applications: { [THEIRS]: 'callbacks' } });
  const { chains } = network;
  let shop;

  before(async () => (shop = await network.kit.deploy({ name: 'shop', source: SHOP })));

  for (const [kind, open] of Object.entries(TRANSFER_PATHS)) {
    describe(`over ${kind}`, () => {
      let ours, theirs;

      before(async () => ([ours, theirs] = await open(chains[OURS], chains[THEIRS])));
      afterEach(async () => expect([await ours.inFlight(), await theirs.inFlight()]).to.eql([0, 0]));

      describe('from a module to their contract', () => {
        const coin = { denom: 'stake', amount: 10n };
        let changes;

        beforeEach(async () => {
          changes = await watch({
            refund: () => balanceOf(ours, 'stake', shop.address),
            receiver: () => balanceOf(theirs, voucherOn(theirs, 'stake')),
          });
        });

        function send(contract) {
          const memo = { src_callback: { address: shop.address }, dest_callback: { address: contract } };
          const terms = {
            channel: ours.channelId,
            receiver: theirs.chain.address,
            timeoutTimestamp: network.kit.time + LIFETIME,
            memo: JSON.stringify(memo),
          };
          return shop.execute('send', terms, { funds: [coin] }).then((result) => ours.packetIn(result));
        }

        async function expectSettled({ sequence }, outcome) {
          const expected = { channel: ours.channelId, sequence: BigInt(sequence), coin, outcome };
          expect(await shop.query('last', 'settled')).to.eql(expected);
          expect(await changes()).to.eql(outcome === 'success' ? { receiver: 10n } : { refund: 10n });
        }

        it('run at both ends', async () => {
          const packet = await send('success');
          const { received } = await ours.relay(packet);
          expect(findEvent(received, 'ibc_dest_callback')).to.include({ callback_result: 'success' });
          await expectSettled(packet, 'success');
        });

        for (const contract of ['errors', 'panics out of gas']) {
          it(`undo the transfer if the contract ${contract}, and tell the module`, async () => {
            const packet = await send(contract);
            await ours.relay(packet);
            await expectSettled(packet, 'error');
          });
        }

        it('tell the module of a timeout', async () => {
          const packet = await send('success');
          await network.outliveEveryPacket();
          await ours.timeOut(packet);
          await expectSettled(packet, 'timeout');
        });
      });

      describe('from their contract to a module', () => {
        let changes;

        beforeEach(async () => {
          changes = await watch({
            sender: () => balanceOf(theirs, 'stake'),
            shop: () => balanceOf(ours, voucherOn(ours, 'stake'), shop.address),
          });
        });

        function send(request) {
          const memo = {
            src_callback: { address: 'success' },
            dest_callback: { address: shop.address, ...request },
          };
          return transfer(theirs, 10n, 'stake', { receiver: shop.address, memo });
        }

        const expectCalledBack = (result, type) =>
          expect(findEvent(result, 'ibc_src_callback')).to.include({
            callback_type: type,
            callback_result: 'success',
          });

        it('run at both ends', async () => {
          const { outcome, settled } = await theirs.relay(
            await send({ calldata: 'c0ffee', gas_limit: '900000' }),
          );
          expectCalledBack(settled, 'acknowledgement_packet');
          expect([outcome, await changes()]).to.eql(['success', { sender: -10n, shop: 10n }]);
          expect(await shop.query('last', 'received')).to.eql({
            sender: theirs.chain.address,
            calldata: [0xc0, 0xff, 0xee],
            funds: [{ denom: voucherOn(ours, 'stake'), amount: 10n }],
          });
        });

        it('undo the transfer if the module fails or runs out of gas, and tell the contract', async () => {
          const before = await shop.query('last', 'received');
          for (const calldata of ['00', '01']) {
            const { outcome, settled } = await theirs.relay(await send({ calldata }));
            expectCalledBack(settled, 'acknowledgement_packet');
            expect([outcome, await changes()]).to.eql(['error', {}]);
          }
          expect(await shop.query('last', 'received')).to.eql(before);
        });

        it('tell the contract of a timeout', async () => {
          const packet = await send({ calldata: 'c0ffee' });
          await network.outliveEveryPacket();
          expectCalledBack(await theirs.timeOut(packet), 'timeout_packet');
          expect(await changes()).to.eql({});
        });
      });

      it('take and refuse the same requests on both chains, but for a list', async () => {
        const requests = [
          ...['', '0', '99999999999', '-1', '1e6', ' 900000', '18446744073709551616', 900_000, null].map(
            (limit) => ({ gas_limit: limit }),
          ),
          ...['', 'C0FFEE', 'c0f', '0xc0', 'zz', 12, null].map((calldata) => ({ calldata })),
          ...['', ' ', 7, null, undefined].map((address) => ({ address })),
          { unknown: true },
        ];
        async function outcomes(side, address, receiver) {
          const all = {};
          for (const request of [...requests, 'text', null, []]) {
            const isObject = request?.constructor === Object;
            const memo = { dest_callback: isObject ? { address, ...request } : request };
            const packet = await transfer(side, 1n, 'stake', { receiver, memo });
            all[JSON.stringify(request)] = (await side.relay(packet)).outcome;
          }
          return all;
        }
        const expected = await outcomes(ours, 'success', theirs.chain.address);
        expect(Object.values(expected)).to.include.members(['success', 'error']);
        // ibc-go passes over a list. Here it looks like a call gone wrong, whose tokens a module would keep for good.
        expect(expected['[]']).to.equal('success');
        expect(await outcomes(theirs, shop.address, shop.address)).to.eql({ ...expected, '[]': 'error' });
      });
    });
  }
});
