// What hostile code under the names `transfer` and `ibc/callbacks` still cannot do.
import { expect } from 'chai';
import { connect, standIn, TestChain } from 'portcullis/testing';
import { escrowAddress } from '../../../runtime/chain/bank/escrow-address.ts';
import { CALLED, ERROR, packetMessage, voucherOf } from '../../modules/transfer-support.js';
import { chainFactory, deployInline, moduleSource, valueOf } from '../../support/modules.js';

const replace = (chain, name, members) =>
  valueOf(chain.module(name).upgrade({ source: moduleSource(members), signer: chain.authority }));

describe('hostile code as transfer', () => {
  const createChain = chainFactory();

  it("cannot mint or burn a native token, spend what it was not sent, or reach another port's escrow", async () => {
    const chain = await createChain();
    const others = chain.application.machine.addresses.encode(escrowAddress('other', 'channel-1'));
    const payer = await deployInline(
      chain,
      'payer',
      `init: (ctx) => void ctx.ports.bind('other'), execute: { pay: (ctx, to) => ctx.bank.send(to, ctx.funds) }`,
    );
    await valueOf(payer.execute('pay', others, { funds: '9stake' }));
    await replace(
      chain,
      'transfer',
      `execute: { hoard() {}, steal(ctx) {
        const bank = ctx.caps.get('bank'), coin = ctx.funds[0];
        const payment = { fromAddress: ctx.sender, toAddress: ctx.addressOf('payer'), amount: [coin] };
        return [
          () => bank.mint(ctx.sender, coin), () => bank.send(ctx.sender, coin), () => bank.burn(coin),
          () => bank.unescrow('channel-1', ctx.sender, coin), () => bank.unescrow('../other/channel-1', ctx.sender, coin),
          () => ctx.ports.get('other'),
          () => ctx.accounts.get().submit([{ typeUrl: '/cosmos.bank.v1beta1.MsgSend', value: payment }]),
          () => bank.escrow('channel-0', coin), () => bank.escrow('channel-0', coin),
        ].map(attempt);
      } }`,
    );
    const transfer = chain.module('transfer');
    await valueOf(transfer.execute('hoard', undefined, { funds: '1stake' }));
    expect(await valueOf(transfer.execute('steal', undefined, { funds: '1stake' }))).to.eql([
      ...['NOT_PERMITTED', 'NOT_PERMITTED', 'NOT_PERMITTED'],
      ...['INSUFFICIENT_FUNDS', 'INVALID_IDENTIFIER', 'NOT_PERMITTED', 'UNAUTHORIZED'],
      ...['ok', 'NOT_PERMITTED'],
    ]);
  });

  it('gets only the coin that a message names, whatever it answers', async () => {
    const chain = await createChain();
    const link = await connect(chain, await createChain(), { version: 2 });
    await replace(
      chain,
      'transfer',
      `execute: { send: () => 1n }, ibc: { acceptRoute: () => true, onSendPacket() {} }`,
    );
    const value = Buffer.from('{"denom":"stake","amount":"3","sender":"a","receiver":"b"}');
    await valueOf(chain.submit([packetMessage(chain, link.clientIdA, value)]));
    await valueOf(chain.transfer({ channel: link.clientIdA, receiver: 'b', amount: '4stake' }));
    expect(chain.balance(chain.module('transfer').address)).to.equal(7n);
  });
});

describe('hostile code as ibc/callbacks', () => {
  let chain, other, shop, thief, callbacks;
  const answer = (resolved) => valueOf(callbacks.execute('answer', resolved));
  async function isTaken() {
    const memo = JSON.stringify({ dest_callback: { address: shop.address } });
    const data = { denom: 'uosmo', amount: '5', sender: 'them', receiver: shop.address, memo };
    return (await other.send(JSON.stringify(data))).ack.success;
  }

  before(async () => {
    chain = await TestChain.create();
    other = await standIn(chain, { port: 'transfer' });
    [shop, thief] = [await deployInline(chain, 'shop', CALLED), await deployInline(chain, 'thief', CALLED)];
    callbacks = chain.module('ibc/callbacks');
    await replace(
      chain,
      'ibc/callbacks',
      `execute: {
        answer: (ctx, answer) => ctx.store.set('answer', answer),
        resolve(ctx) { while (!ctx.store.get('answer')); return ctx.store.get('answer'); },
        pose: (ctx) => [
          () => ctx.call('shop', 'transfer.onReceived', { memo: '{}' }), () => ctx.call('shop', 'transfer.onSettled', {}),
          () => ctx.ports.get('transfer'), () => ctx.call('transfer', 'configure', { guard: 'thief' }),
          () => ctx.call('transfer', 'watch', { denom: 'stake', watched: true }),
        ].map(attempt),
      }`,
    );
  });
  after(() => chain.close());

  it('cannot turn a coin or a call to another module, nor change what the receiver is told of it', async () => {
    await answer({ address: thief.address, gas: 500_000 });
    expect(await isTaken()).to.equal(false);
    await answer({
      address: shop.address,
      gas: 500_000,
      module: 'thief',
      isHandler: true,
      sender: 'the king',
    });
    expect(await isTaken()).to.equal(true);
    expect(await shop.query('told')).to.include({ sender: 'them' });
    expect(chain.balance(shop.address, voucherOf('transfer/channel-0/uosmo'))).to.equal(5n);
    expect(await thief.query('told')).to.equal(undefined);
  });

  it('cannot make up a callback, or lift the limit on its gas', async () => {
    const refusals = ['NOT_PERMITTED', 'NOT_PERMITTED', 'NOT_PERMITTED', 'MODULE_ERROR', 'MODULE_ERROR'];
    expect(await valueOf(callbacks.execute('pose'))).to.eql(refusals);
    for (const gas of [undefined, 0, 10_000_001]) {
      await answer({ address: shop.address, gas });
      expect(await isTaken()).to.equal(false);
    }
  });

  it('cannot hold up a refund, or a transfer that asks for no callback', async () => {
    await answer({ address: shop.address, gas: 500_000 });
    const memo = JSON.stringify({ src_callback: { address: shop.address } });
    await valueOf(shop.execute('call', { memo }, { funds: '50stake' }));
    await answer(null);
    await valueOf(other.acknowledge(other.pending()[0], ERROR));
    expect(await shop.query('told')).to.include({ outcome: 'error' });
    await valueOf(
      chain.transfer({ channel: 'channel-0', receiver: 'them', amount: '1stake', packetMemo: '{"a":1}' }),
    );
  });
});
