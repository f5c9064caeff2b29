// Transfer's guard and memo handlers, played by modules that do whatever the test tells them.
import { expect } from 'chai';
import { standIn, testAccount, TestChain } from 'portcullis/testing';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';
import {
  ERROR,
  escrowed,
  packetData,
  SUCCESS,
  supplyOf,
  TEN_MINUTES,
  voucherOf,
} from './transfer-support.js';

const VOUCHER = voucherOf('transfer/channel-0/uosmo');
const friend = testAccount('friend').address;

const RECORDING = `
  act: (ctx, how) => ctx.store.set('how', how),
  call: (ctx, { method, args }) => ctx.call('transfer', method, args, { funds: ctx.funds }),`;
const RECORD = `query: { last: (ctx) => ctx.store.get('last') }`;

const GUARD = `execute: { ${RECORDING}
  checkTransfer(ctx, transfer) {
    ctx.store.set('last', { ...transfer, supply: ctx.bank.supply(transfer.coin.denom), funds: ctx.funds });
    if (ctx.store.get('how') === 'refuse') throw new Error('over the limit');
    return ctx.store.get('how') === 'ramble' ? 'x'.repeat(129) : 'window 7';
  },
  confirmTransfer: (ctx, transfer) => ctx.store.set('last', { confirmed: transfer }),
  undoTransfer(ctx, transfer) { ctx.store.set('last', transfer); while (ctx.store.get('how') === 'spin'); },
}, ${RECORD}`;

const HANDLER = `execute: { ${RECORDING}
  onTransfer(ctx, { channel, sequence, memo }) {
    const { pass } = JSON.parse(memo);
    if (pass === 'refuse') throw new Error('no');
    if (pass === 'keep') return;
    const onward = { channel: 'channel-0', receiver: 'next', timeoutTimestamp: ctx.block.time + ${TEN_MINUTES}n };
    ctx.call('transfer', 'send', { ...onward, onwardOf: { channel, sequence }, note: pass }, { funds: ctx.funds });
  },
  onOnwardSettled(ctx, settled) {
    ctx.store.set('last', { ...settled, funds: ctx.funds });
    if (settled.note === 'linger') return;
    const { result, error } = ack.parse(settled.acknowledgement);
    ctx.call('transfer', 'conclude', { ...settled.incoming, result, error }, { funds: ctx.funds });
    while (settled.note === 'spin');
  },
}, ${RECORD}`;

describe("the transfer module's extensions", () => {
  let chain, other, transfer, guard, handler, snapshot;

  const configure = (args) => transfer.execute('configure', args, { signer: chain.authority });
  const call = (module, method, args, funds) => module.execute('call', { method, args }, { funds });
  const send = (amount) => chain.transfer({ channel: 'channel-0', receiver: 'them', amount });
  const receive = (fields) =>
    other.send(JSON.stringify({ denom: 'uosmo', amount: '5', sender: 'them', receiver: friend, ...fields }));
  const pass = (how, fields) => receive({ receiver: 'pfm', memo: JSON.stringify({ pass: how }), ...fields });
  const answer = (ack) => other.acknowledge(other.pending().at(-1), ack);
  const acksIn = ({ events }) =>
    events
      .filter(({ type }) => type === 'write_acknowledgement')
      .map(({ attributes }) => attributes.find(({ key }) => key === 'packet_ack').value);

  before(async () => {
    chain = await TestChain.create();
    other = await standIn(chain, { port: 'transfer' });
    transfer = chain.module('transfer');
    guard = await deployInline(chain, 'guard', GUARD);
    handler = await deployInline(chain, 'handler', HANDLER);
    await valueOf(configure({ guard: 'guard', handlers: { pass: 'handler' } }));
    for (const denom of ['stake', VOUCHER]) await valueOf(call(guard, 'watch', { denom, watched: true }));
    snapshot = other.link.snapshot();
  });
  afterEach(() => snapshot.restore());
  after(() => chain.close());

  it('are named only by its admin, one at a time', async () => {
    await expectRefusal(transfer.execute('configure', { guard: null }), 'MODULE_ERROR', /only the admin/);
    await expectRefusal(
      configure({ handlers: { pass: 'nobody' } }),
      'MODULE_ERROR',
      /pass.* names no module/,
    );
    await expectRefusal(
      call(handler, 'watch', { denom: 'stake', watched: false }),
      'MODULE_ERROR',
      /only the guard/,
    );
    await valueOf(configure({ handlers: { forward: null } }));
    expect(await transfer.query('settings')).to.eql({
      guard: 'guard',
      callbacks: 'ibc/callbacks',
      handlers: { pass: 'handler' },
    });
  });

  describe('a guard', () => {
    it('is asked before a coin moves, is given nothing, and can refuse', async () => {
      await receive();
      expect(await guard.query('last')).to.eql({
        ...{ direction: 'receive', channel: 'channel-0', sequence: 1n, sender: 'them', receiver: friend },
        ...{ coin: { denom: VOUCHER, amount: 5n }, isFinal: true, supply: 0n, funds: [] },
      });
      for (const [how, message] of [
        ['refuse', /over the limit/],
        ['ramble', /note must be at most 128/],
      ]) {
        await valueOf(guard.execute('act', how));
        await expectRefusal(send('1stake'), 'MODULE_ERROR', message);
        expect((await receive()).ack.success).to.equal(false);
      }
      expect([supplyOf(chain, VOUCHER), other.pending()]).to.eql([5n, []]);
    });

    it('is not entered for a denomination that it does not watch', async () => {
      await valueOf(call(guard, 'watch', { denom: 'stake', watched: false }));
      await valueOf(send('1stake'));
      await receive({ denom: 'uion' });
      await valueOf(answer(ERROR));
      expect(await guard.query('last')).to.equal(undefined);
    });

    it('is told of a refund or a success, with its note', async () => {
      for (const amount of ['1stake', '2stake']) await valueOf(send(amount));
      await valueOf(answer(ERROR));
      const coin = { denom: 'stake', amount: 2n };
      const undone = { direction: 'send', channel: 'channel-0', sequence: 2n, coin, note: 'window 7' };
      expect(await guard.query('last')).to.eql(undone);
      await valueOf(answer(SUCCESS));
      const confirmed = { ...undone, sequence: 1n, coin: { ...coin, amount: 1n } };
      expect(await guard.query('last')).to.eql({ confirmed });
    });

    it('holds up no refund when broken, paused or removed, and refuses until it is gone', async () => {
      for (let count = 0; count < 3; count++) await valueOf(send('1stake'));
      await valueOf(guard.execute('act', 'spin'));
      await valueOf(answer(ERROR));
      await valueOf(guard.pause());
      await valueOf(answer(ERROR));
      await expectRefusal(send('1stake'), 'MODULE_PAUSED');
      expect((await receive()).ack.success).to.equal(false);
      await valueOf(configure({ guard: null }));
      expect((await receive()).ack.success).to.equal(true);
      await valueOf(configure({ guard: 'guard' }));
      await valueOf(guard.remove());
      await valueOf(answer(ERROR));
      expect(escrowed(chain, 'channel-0', 'stake')).to.equal(0n);
      await valueOf(send('1stake'));
    });
  });

  describe('a handler', () => {
    const incoming = { channel: 'channel-0', sequence: 1n };

    it('refuses at once by throwing or by being paused, as does a memo that asks for two things', async () => {
      expect((await pass('refuse')).ack.success).to.equal(false);
      for (const also of ['forward', 'dest_callback'])
        expect((await receive({ memo: JSON.stringify({ pass: 'keep', [also]: {} }) })).ack.success).to.equal(
          false,
        );
      await valueOf(handler.pause());
      expect((await pass('keep', { receiver: friend })).ack.success).to.equal(false);
      expect(supplyOf(chain, VOUCHER)).to.equal(0n);
    });

    it("passes on the next chain's result, under a sender that is no one else's", async () => {
      for (const sender of ['them', 'them', 'others'])
        expect((await pass('on', { sender })).ack).to.equal(undefined);
      const senders = other.pending().map((packet) => packetData(packet).sender);
      expect(senders.map((sender) => senders.indexOf(sender))).to.eql([0, 0, 2]);
      expect(senders).not.to.include(handler.address).and.not.to.include(transfer.address);
      expect(acksIn(await answer('{"result":"aGk="}'))).to.eql(['{"result":"aGk="}']);
      expect(await handler.query('last')).to.deep.include({ outcome: 'success', note: 'on', funds: [] });
    });

    it('has a voucher burnt, or a native token escrowed again, with the error that it passes on', async () => {
      await pass('on');
      const written = acksIn(await answer('{ "error": "1 < 2\\u00e9" }'));
      expect(written).to.eql(['{"error":"1 \\u003c 2?"}']);
      expect(supplyOf(chain, VOUCHER)).to.equal(0n);
      expect(await guard.query('last')).to.include({ direction: 'receive', sequence: 1n, note: 'window 7' });

      await valueOf(send('9stake'));
      await pass('on', { denom: 'transfer/channel-0/stake' });
      await valueOf(answer(ERROR));
      const total = await transfer.query('totalEscrow', { denom: 'stake' });
      expect([escrowed(chain, 'channel-0', 'stake'), total, chain.balance(handler.address)]).to.eql([
        9n,
        9n,
        0n,
      ]);
    });

    it('cannot drop an outcome by failing or by being paused', async () => {
      for (const how of ['spin', 'on', 'on']) await pass(how);
      await expectRefusal(handler.remove(), 'IN_USE');
      const first = await other.acknowledge(other.pending()[0], ERROR);
      await valueOf(handler.pause());
      const results = [first, await answer(SUCCESS), await other.timeout(other.pending()[0])];
      expect(results.flatMap(acksIn)).to.eql([
        '{"error":"the next hop ended in error"}',
        SUCCESS,
        '{"error":"the next hop ended in timeout"}',
      ]);
      expect([supplyOf(chain, VOUCHER), await transfer.query('held', incoming)]).to.eql([0n, undefined]);
      await valueOf(handler.remove());
    });

    it("sends no more as the hop's sender once the coin has arrived", async () => {
      await receive({ receiver: chain.accounts[0].address });
      await pass('linger');
      await valueOf(answer(SUCCESS));
      const onwardOf = { ...incoming, sequence: 2n };
      const again = {
        channel: 'channel-0',
        receiver: 'next',
        timeoutTimestamp: chain.time + TEN_MINUTES,
        onwardOf,
      };
      await expectRefusal(call(handler, 'send', again, `5${VOUCHER}`), 'MODULE_ERROR', /has arrived/);
      expect(acksIn(await call(handler, 'conclude', onwardOf))).to.eql([SUCCESS]);
    });

    it('gets an error written only for the whole coin, once, and only for its own packet', async () => {
      await receive({ receiver: chain.accounts[0].address, amount: '50' });
      await pass('keep');
      await pass('on');
      const [kept, sent] = [2n, 3n].map((sequence) => ({ ...incoming, sequence }));
      const refuse = (module, packet, funds) => call(module, 'conclude', { ...packet, error: 'no' }, funds);
      for (const funds of [undefined, `4${VOUCHER}`, '5stake', `5${VOUCHER},1stake`])
        await expectRefusal(refuse(handler, kept, funds), 'MODULE_ERROR', /the funds must be 5 /);
      await expectRefusal(call(handler, 'conclude', kept, `5${VOUCHER}`), 'MODULE_ERROR', /must be none/);
      await expectRefusal(refuse(guard, kept, `5${VOUCHER}`), 'MODULE_ERROR', /holds no packet/);
      await expectRefusal(transfer.execute('conclude', kept), 'MODULE_ERROR', /holds no packet/);
      await expectRefusal(refuse(handler, sent, `5${VOUCHER}`), 'MODULE_ERROR', /still in flight/);
      const forged = {
        module: 'handler',
        code: 'LIMIT',
        args: { ...kept, incoming: kept, outcome: 'success' },
      };
      await expectRefusal(call(handler, 'handlerFailed', forged), 'MODULE_ERROR', /only the transfer/);
      await valueOf(answer(SUCCESS));
      await expectRefusal(handler.remove(), 'IN_USE', /channel-0\/2 held/);
      expect(acksIn(await refuse(handler, kept, `5${VOUCHER}`))).to.eql([ERROR]);
      await expectRefusal(refuse(handler, kept, `5${VOUCHER}`), 'MODULE_ERROR', /holds no packet/);
      expect(supplyOf(chain, VOUCHER)).to.equal(50n);
    });
  });
});
