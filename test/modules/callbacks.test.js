// ibc-go's src_callback and dest_callback memos, against a counterparty that the test plays.
import { expect } from 'chai';
import { standIn, testAccount, TestChain } from 'portcullis/testing';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';
import { CALLED, ERROR, supplyOf, voucherOf } from './transfer-support.js';

const VOUCHER = voucherOf('transfer/channel-0/uosmo');
const friend = testAccount('friend').address;

describe("ibc-go's callback memos", () => {
  let chain, other, shop, callbacks, snapshot;

  const memoOf = (key, request, writes) =>
    JSON.stringify({ [key]: { address: shop.address, ...request }, writes });
  const dataOf = (memo, receiver = shop.address) =>
    JSON.stringify({ denom: 'uosmo', amount: '5', sender: 'them', receiver, memo });
  const isTaken = async (request, writes, receiver) =>
    (await other.send(dataOf(memoOf('dest_callback', request, writes), receiver))).ack.success;
  const pay = (method, request, writes) =>
    shop.execute(method, { memo: memoOf('src_callback', request), writes }, { funds: '50stake' });

  before(async () => {
    chain = await TestChain.create();
    other = await standIn(chain, { port: 'transfer' });
    shop = await deployInline(chain, 'shop', CALLED);
    callbacks = chain.module('ibc/callbacks');
    snapshot = other.link.snapshot();
  });
  afterEach(() => snapshot.restore());
  after(() => chain.close());

  it('call onReceived with the coin and the calldata', async () => {
    expect(await isTaken({ calldata: '0aFF', gas_limit: '', other: 1 })).to.equal(true);
    const coin = { denom: VOUCHER, amount: 5n };
    const told = await shop.query('told');
    expect(told).to.deep.include({ channel: 'channel-0', sender: 'them', coin, funds: [coin] });
    expect([...told.calldata]).to.eql([10, 255]);
  });

  it('give an error ack, and mint nothing, if the call fails or cannot be made', async () => {
    const mute = await deployInline(chain, 'mute', '');
    const malformed = [
      ...[{ address: undefined }, { address: ' ' }, { address: 1 }, { calldata: 'f' }, { calldata: '0x00' }],
      ...[1, null, '-1', '1e6', ' 1', String(2n ** 64n)].map((limit) => ({ gas_limit: limit })),
    ];
    for (const request of malformed) expect(await isTaken(request), JSON.stringify(request)).to.equal(false);
    const { cause } = await other.send(dataOf(memoOf('dest_callback', { calldata: '0x00' })));
    expect(cause).to.include('dest_callback.calldata must be pairs of hexadecimal digits');
    expect(await isTaken({}, 'throw')).to.equal(false);
    for (const [address, receiver] of [
      [shop.address, friend],
      [friend, shop.address],
      [friend, friend],
      [mute.address, mute.address],
    ])
      expect(await isTaken({ address }, 0, receiver), `${address} ${receiver}`).to.equal(false);
    await valueOf(callbacks.pause({ signer: chain.authority }));
    expect(await isTaken({})).to.equal(false);
    expect([supplyOf(chain, VOUCHER), await shop.query('told')]).to.eql([0n, undefined]);
    expect((await other.send(dataOf('{"dest_callback":"later"}', friend))).ack.success).to.equal(true);
  });

  it("have the gas that they ask for, up to the chain's cap", async () => {
    // A write costs a little over 1,500.
    expect(await isTaken({ gas_limit: '100000' }, 30)).to.equal(true);
    expect(await isTaken({ gas_limit: '100000' }, 70)).to.equal(false);
    for (const limit of [undefined, '0', String(2n ** 64n - 1n)])
      expect([await isTaken({ gas_limit: limit }, 70), await isTaken({ gas_limit: limit }, 700)]).to.eql([
        true,
        false,
      ]);
    await expectRefusal(callbacks.execute('setMaxGas', { gas: 3_000_000 }), 'MODULE_ERROR', /only the admin/);
    await valueOf(callbacks.execute('setMaxGas', { gas: 3_000_000 }, { signer: chain.authority }));
    expect(await isTaken({}, 700)).to.equal(true);
  });

  it('cannot be made to fail by a relayer that gives too little gas', async () => {
    const { submit } = chain;
    chain.submit = (messages, options) => submit.call(chain, messages, { ...options, gasLimit: 700_000n });
    const error = await isTaken({}, 300).catch((thrown) => thrown);
    delete chain.submit;
    expect(error.code).to.equal('OUT_OF_GAS');
    await other.link.relay();
    expect(chain.balance(shop.address, VOUCHER)).to.equal(5n);
  });

  it('call onSettled, once, of a module that sends by a call or by MsgTransfer', async () => {
    for (const method of ['call', 'submit']) {
      await valueOf(pay(method, {}));
      await expectRefusal(shop.remove(), 'IN_USE');
      await valueOf(other.acknowledge(other.pending()[0], ERROR));
    }
    expect(await shop.query('told')).to.include({ sequence: 2n, outcome: 'error', times: 2 });
  });

  it('refund though onSettled runs out of its gas, or the callbacks module is paused', async () => {
    await valueOf(pay('call', {}, 70));
    for (const limit of ['100000', '200000']) await valueOf(pay('submit', { gas_limit: limit }));
    await valueOf(callbacks.pause({ signer: chain.authority }));
    for (const packet of other.pending()) await valueOf(other.acknowledge(packet, ERROR));
    expect(await shop.query('told')).to.include({ sequence: 3n, times: 2 });
    expect(chain.balance(shop.address)).to.equal(150n);
    await expectRefusal(pay('call', {}), 'MODULE_PAUSED');
  });

  it("cannot starve the onSettled of a module that passes on a stranger's memo", async () => {
    await valueOf(pay('call', { gas_limit: '1' }, 70));
    await valueOf(other.acknowledge(other.pending()[0], ERROR));
    expect(await shop.query('told')).to.include({ outcome: 'error' });
  });

  it('fail the send if they are malformed, or name anyone but the sending module', async () => {
    await expectRefusal(
      pay('call', { gas_limit: 5 }),
      'MODULE_ERROR',
      /src_callback.gas_limit must be a string/,
    );
    for (const address of [shop.address, chain.accounts[0].address]) {
      const packetMemo = memoOf('src_callback', { address });
      const sending = chain.transfer({
        channel: 'channel-0',
        receiver: 'them',
        amount: '1stake',
        packetMemo,
      });
      await expectRefusal(sending, 'MODULE_ERROR', /a module's, and the transfer's sender/);
    }
    expect(other.pending()).to.eql([]);
  });
});
