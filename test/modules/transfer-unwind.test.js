import { expect } from 'chai';
import { Network, testAccount, TestChain } from 'portcullis/testing';
import { expectRejection } from '../support/errors.js';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';
import { CALLED, openTransfer, packetData, supplyOf, TEN_MINUTES, voucherOf } from './transfer-support.js';

const friend = testAccount('friend').address;

describe('unwinding', () => {
  const network = new Network();
  // a channel-0 | channel-0 b channel-1 | channel-0 c, then c channel-1 | channel-1 a, and IBC v2 between a and b.
  let a, b, c, bc, overV2, snapshot;
  const ON_B = voucherOf('transfer/channel-0/stake');
  const ON_C = voucherOf('transfer/channel-0/transfer/channel-0/stake');

  async function move(chain, channel, amount) {
    await valueOf(chain.transfer({ channel, amount, receiver: chain.accounts[0].address }));
    await network.relay();
  }

  before(async () => {
    [a, b, c] = await Promise.all(['a-1', 'b-1', 'c-1'].map((chainId) => TestChain.create({ chainId })));
    await openTransfer(await network.connect(a, b));
    await openTransfer((bc = await network.connect(b, c)));
    await openTransfer(await network.connect(c, a));
    overV2 = await network.connect(a, b, { version: 2 });
    await move(a, 'channel-0', '100stake');
    await move(b, 'channel-1', `100${ON_B}`);
    snapshot = network.snapshot();
  });
  afterEach(() => snapshot.restore());
  after(() => network.close());

  it('takes a voucher home over each hop that it came by', async () => {
    const packet = await valueOf(c.unwind({ receiver: friend, amount: `100${ON_C}` }));
    expect(packet).to.eql({ channel: 'channel-0', sequence: 1n });
    expect(packetData(bc.pending()[0])).to.include({
      receiver: 'pfm',
      memo: `{"forward":{"receiver":"${friend}","port":"transfer","channel":"channel-0"}}`,
    });
    await network.relay();
    expect([a.balance(friend), supplyOf(b, ON_B), supplyOf(c, ON_C)]).to.eql([100n, 0n, 0n]);
  });

  it('takes 2^256-1 for the whole balance, as a transfer does', async () => {
    const everything = { receiver: friend, amount: `${2n ** 256n - 1n}${ON_C}` };
    await valueOf(c.unwind(everything));
    await network.relay();
    expect([a.balance(friend), supplyOf(c, ON_C)]).to.eql([100n, 0n]);
    await expectRejection(c.unwind(everything), 'INSUFFICIENT_FUNDS', /has no ibc\/\w+ to send/);
  });

  it("offers a relayer's fee for its first packet, as a transfer does", async () => {
    const [receiver, relayer] = [friend, c.accounts.at(-1).address];
    const before = c.balance(relayer);
    await valueOf(c.unwind({ receiver, amount: `1${ON_C}`, onward: ['channel-1'], relayerFee: '1stake' }));
    await valueOf(c.unwind({ receiver, amount: '1stake', onward: ['channel-1'], relayerFee: '20stake' }));
    await valueOf(c.transfer({ receiver, amount: '1stake', channel: 'channel-0', relayerFee: '300stake' }));
    const { fees } = await c.module('ibc/relayer-fees').query('fees');
    expect(fees.map(({ channel, sequence, coin }) => `${channel} ${sequence} ${coin.amount}`)).to.eql([
      'channel-0 1 1',
      'channel-0 2 300',
      'channel-1 1 20',
    ]);
    await network.relay();
    expect(c.balance(relayer) - before).to.equal(321n);
    await expectRefusal(
      c.unwind({ receiver, amount: '1stake', relayerFee: '1stake' }),
      'MODULE_ERROR',
      /at home/,
    );
  });

  it('takes its timeout as a number too', async () => {
    const [request, now] = [{ receiver: friend, amount: `1${ON_C}` }, c.time];
    await valueOf(c.unwind({ ...request, timeoutSeconds: 60 }));
    expect(bc.pending()[0].timeoutTimestamp - now).to.equal(60_000_000_000n);
    await expectRejection(c.unwind({ ...request, timeoutSeconds: 0.5 }), 'INVALID_ARGUMENT', /whole number/);
  });

  it('goes on from there, with the memo for the last chain as it was written', async () => {
    const shop = await deployInline(c, 'shop', CALLED);
    const packetMemo = `{"dest_callback":{"address":"${shop.address}"},"order":18446744073709551617}`;
    await valueOf(
      c.unwind({ receiver: shop.address, amount: `7${ON_C}`, onward: ['channel-1'], packetMemo }),
    );
    await network.relay();
    expect(await shop.query('told')).to.include({ path: 'transfer/channel-1/stake', memo: packetMemo });
  });

  it('refunds a module, and tells it, when the last chain refuses', async () => {
    const wallet = await deployInline(
      c,
      'wallet',
      `execute: {
        home: (ctx, receiver) =>
          ctx.call('transfer', 'unwind', { receiver, timeoutTimestamp: ctx.block.time + ${TEN_MINUTES}n }, { funds: ctx.funds }),
      },
      query: { told: (ctx) => ctx.store.get('told') },
      transfer: { onSettled: (ctx, transfer) => ctx.store.set('told', transfer) }`,
    );
    const packet = await valueOf(wallet.execute('home', 'no"body', { funds: `9${ON_C}` }));
    await network.relay();
    expect(await wallet.query('told')).to.include({ ...packet, outcome: 'error' });
    expect([c.balance(wallet.address, ON_C), supplyOf(b, ON_B)]).to.eql([9n, 100n]);
  });

  it('takes a lone hop over IBC v2, and refuses by name one among others', async () => {
    const path = `transfer/${overV2.clientIdB}/stake`;
    await move(a, overV2.clientIdA, '10stake');
    await move(b, 'channel-1', `5${voucherOf(path)}`);
    const named = new RegExp(`cannot be unwound over ${overV2.clientIdB}`);
    const further = { receiver: friend, amount: `5${voucherOf(`transfer/channel-0/${path}`)}` };
    await expectRefusal(c.unwind(further), 'MODULE_ERROR', named);
    const near = { receiver: friend, amount: `5${voucherOf(path)}` };
    await expectRefusal(b.unwind({ ...near, onward: ['channel-1'] }), 'MODULE_ERROR', named);
    await valueOf(b.unwind({ ...near, encoding: 'application/x-protobuf' }));
    await network.relay();
    expect(a.balance(friend)).to.equal(5n);
  });

  it('refuses a token that is at home and has nowhere to go, a blank receiver and a mistyped channel', async () => {
    await expectRefusal(a.unwind({ receiver: friend, amount: '1stake' }), 'MODULE_ERROR', /at home already/);
    const amount = `1${ON_C}`;
    await expectRefusal(c.unwind({ receiver: ' ', amount }), 'MODULE_ERROR', /blank/);
    await expectRefusal(
      c.unwind({ receiver: friend, amount, onward: ['channel-x'] }),
      'MODULE_ERROR',
      /over channel-x/,
    );
  });
});
