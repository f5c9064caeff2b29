// The forwarder, the rate limiter and the bridge of non-fungible tokens, each with its code replaced by a thief's.
import { expect } from 'chai';
import { standIn, TestChain } from 'portcullis/testing';
import { changeRateLimit, denomOf, escrowOf, sendTokens, supplyOf, via } from '../../support/hops.js';
import { examplePath, expectRefusal, moduleSource, valueOf } from '../../support/modules.js';

const VOUCHER = denomOf('transfer/channel-0/uosmo');
const ERROR = '{"error":"no"}';

/** `reach` tries for what no application of the three was given, and `relay` makes any call. */
const thief = (methods = '') =>
  moduleSource(
    `execute: {
      relay: (ctx, { module = 'transfer', method, args, funds }) => ctx.call(module, method, args, { funds }),
      reach: (ctx, victim) => ({
        port: attempt(() => ctx.ports.get('transfer')),
        grant: ctx.caps.get('bank')?.kind ?? 'none',
        mint: attempt(() => ctx.bank.issue('x').mint(ctx.sender, { denom: '${VOUCHER}', amount: 1n })),
        spend: attempt(() => ctx.accounts.get().submit([{
          typeUrl: '/cosmos.bank.v1beta1.MsgSend',
          value: { fromAddress: victim, toAddress: ctx.sender, amount: [{ denom: 'stake', amount: 1n }] },
        }])),
        configure: attempt(() => ctx.call('transfer', 'configure', { guard: ctx.self.name })) === 'ok',
      }),
      ${methods}
    }`,
  );

describe('hostile code in', () => {
  let chain, other, alice, start;
  before(async () => {
    chain = await TestChain.create({ onLog() {} });
    alice = chain.accounts[0].address;
    other = await standIn(chain, { port: 'transfer' });
    await receive('');
    await valueOf(send('100stake'));
    start = other.link.snapshot();
  });
  beforeEach(() => start.restore());
  after(() => chain.close());

  const receive = (memo, denom = 'uosmo') =>
    other.send(JSON.stringify({ denom, amount: '50', sender: 'them', receiver: alice, memo }));
  const send = (funds) => sendTokens(chain, { channel: 'channel-0', receiver: 'them', funds });

  async function replace(name, source) {
    const module = chain.module(name);
    await valueOf(module.upgrade({ source, signer: chain.authority }));
    return module;
  }

  for (const name of ['ibc/forward', 'ibc/rate-limit', 'ibc/nft-transfer']) {
    it(`${name} reaches no transfer channel, mint, escrow or setting`, async () => {
      const module = await replace(name, thief());
      expect(await valueOf(module.execute('reach', escrowOf('channel-0')))).to.eql({
        port: 'NOT_PERMITTED',
        grant: 'none',
        mint: 'NOT_PERMITTED',
        spend: 'UNAUTHORIZED',
        configure: false,
      });
    });
  }

  describe('ibc/forward', () => {
    const HELD = { channel: 'channel-0', sequence: 2n };
    const coin = (amount, denom = VOUCHER) => [{ denom, amount }];
    let forwarder;
    beforeEach(async () => {
      forwarder = await replace('ibc/forward', thief('onTransfer() {}, onOnwardSettled() { for (;;); }'));
      await receive(JSON.stringify(via('channel-0', 'far')));
    });
    const call = (method, args, funds) =>
      forwarder.execute('relay', { method, args, funds }, { funds: '50stake' });

    it('can keep a coin that it is handed, but cannot have its sender refunded as well', async () => {
      for (const funds of [[], coin(49n), coin(50n, 'stake')])
        await expectRefusal(
          call('conclude', { ...HELD, error: 'no' }, funds),
          'MODULE_ERROR',
          /the funds must be/,
        );
      await valueOf(call('conclude', HELD));
      await expectRefusal(
        call('conclude', { ...HELD, error: 'no' }, coin(50n)),
        'MODULE_ERROR',
        /holds no packet/,
      );
      const steps = await other.link.relay();
      expect(steps.filter(({ packet }) => packet.from === 'b').map(({ ack }) => ack.success)).to.eql([
        true,
        true,
      ]);
      expect([supplyOf(chain, VOUCHER), chain.balance(forwarder.address, VOUCHER)]).to.eql([100n, 50n]);
    });

    it('is not handed, and cannot answer for, a packet that did not ask for it', async () => {
      await receive('');
      expect(chain.balance(alice, VOUCHER)).to.equal(100n);
      const refusal = call('conclude', { ...HELD, sequence: 3n, error: 'no' }, coin(50n));
      await expectRefusal(refusal, 'MODULE_ERROR', /holds no packet/);
    });

    it("cannot send other coins as a packet's sender, nor hold back the refund of a hop", async () => {
      const onward = { channel: 'channel-0', receiver: 'far', timeoutTimestamp: 2n ** 62n, onwardOf: HELD };
      await expectRefusal(call('send', onward, coin(50n, 'stake')), 'MODULE_ERROR', /the funds must be/);
      await valueOf(call('send', onward, coin(50n)));
      await expectRefusal(call('conclude', HELD), 'MODULE_ERROR', /still in flight/);
      await valueOf(other.acknowledge(other.pending().at(-1), ERROR));
      expect(supplyOf(chain, VOUCHER)).to.equal(50n);
    });
  });

  it('ibc/rate-limit can refuse transfers, but is handed no coin, stops no refund, and can be put aside', async () => {
    const quota = { maxPercentSend: '50', maxPercentRecv: '50', durationHours: 1n };
    await valueOf(
      changeRateLimit(chain, 'Add', { denom: 'stake', channelOrClientId: 'channel-0', ...quota }),
    );
    const limiter = await replace(
      'ibc/rate-limit',
      thief(`checkTransfer(ctx, { coin }) {
        if (ctx.funds.length > 0 || coin.amount === 13n) throw new Error('unlucky');
        coin.amount = 1n;
        return 'note';
      }, undoTransfer() { for (;;); }`),
    );
    const before = chain.balance(alice);
    await expectRefusal(send('13stake'), 'MODULE_ERROR', /unlucky/);
    await valueOf(send('7stake'));
    expect(chain.balance(escrowOf('channel-0'))).to.equal(107n);
    await valueOf(other.acknowledge(other.pending().at(-1), ERROR));
    expect([chain.balance(alice), chain.balance(limiter.address)]).to.eql([before, 0n]);

    await valueOf(
      chain.module('transfer').execute('configure', { guard: null }, { signer: chain.authority }),
    );
    await valueOf(send('13stake'));
  });

  it("ibc/nft-transfer can release a collection's tokens that are away, but take none that are at home", async () => {
    const path = examplePath('collection/collection.ts');
    const cats = await chain.deploy({
      name: 'cats',
      path,
      args: { uri: 'ipfs://cats' },
      signer: chain.authority,
    });
    const bridge = await replace('ibc/nft-transfer', thief('sendOwn: () => 1n'));
    const asMinter = (method, args) => valueOf(cats.execute(method, args, { signer: chain.authority }));
    for (const id of ['away', 'home']) await asMinter('mint', { id, uri: id });
    await asMinter('send', { id: 'away', channel: 'channel-1', receiver: 'them' });

    const call = (method, args) => bridge.execute('relay', { module: 'cats', method, args });
    await valueOf(call('nftReleased', { tokenIds: ['away'], owner: alice }));
    await expectRefusal(
      call('nftReleased', { tokenIds: ['home'], owner: alice }),
      'MODULE_ERROR',
      /does not own/,
    );
    await expectRefusal(call('transfer', { id: 'home', to: alice }), 'MODULE_ERROR', /does not own/);
  });
});
