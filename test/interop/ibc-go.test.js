import { expect } from 'chai';
import fc from 'fast-check';
import { TestChain } from '../../runtime/kits/testing/index.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { SECOND } from '../../runtime/codec/time.ts';
import { bytes, keys, useStores, values } from '../store/support.js';
import { failureOf, findEvent, ibcGoChain, portcullisChain, voucherOn } from './ibc-go/chains.js';
import { buildHarness, startHarness } from './ibc-go/harness.js';
import { confirmClose, openChannel, openConnection, ORDERED, relay } from './ibc-go/relayer.js';
import { sentPacket, timeOut, UNORDERED } from './ibc-go/relayer.js';

const BUILD_TIMEOUT = 30 * 60_000;
const MINUTE = 60n * SECOND;
const SUCCESS = '{"result":"AQ=="}';

/** Talks to ibc-go's mock application, which succeeds for the data "mock packet data". */
const MOCK_MODULE = `
  import { ack, defineModule, utf8 } from 'portcullis/sdk';
  export default defineModule({
    init(ctx) { ctx.ports.bind('mock'); },
    execute: {
      send: (ctx, { channel, timeoutTimestamp }) =>
        ctx.ports.get('mock').channel(channel).send({ data: utf8.encode('mock packet data'), timeoutTimestamp }),
    },
    query: { outcome: (ctx) => ctx.store.get('outcome') },
    ibc: {
      version: 'mock-version',
      onRecvPacket: (ctx, packet) => ack.success(packet.data),
      onAcknowledgementPacket(ctx) { ctx.store.set('outcome', 'acknowledged'); },
      onTimeoutPacket(ctx) { ctx.store.set('outcome', 'timed out'); },
    },
  });`;

describe('ibc-go v10', () => {
  const { openStore } = useStores();
  let harness;
  let chain;
  let chains;

  before(async function () {
    this.timeout(BUILD_TIMEOUT);
    await buildHarness();
    harness = startHarness();
    chain = await TestChain.create({ chainId: 'portcullis-1' });
    chains = {
      Portcullis: portcullisChain(chain),
      'ibc-go': await ibcGoChain(harness, 'ibc-go-1', () => chain.time),
    };
  });

  after(async () => {
    await harness?.close();
    await chain?.close();
  });

  it('has a store that gives the same app hashes as ours for the same writes', async () => {
    const stores = ['a', 'b', 'c', 'd', 'empty'];
    const value = fc.option(values.map(bytes), { nil: undefined, freq: 2 });
    const write = fc.record({ store: fc.constantFrom('a', 'a', 'a', 'b', 'c', 'd'), key: keys, value });
    const blocks = fc.sample(fc.array(write, { maxLength: 100, size: 'max' }), { seed: 1, numRuns: 200 });
    const multistore = openStore({ stores, keepRecent: 2 });
    const hashes = blocks.map((block) => {
      for (const { store, key, value } of block)
        multistore.working().store(store)[value ? 'set' : 'delete'](key, value);
      multistore.commit();
      return Buffer.from(multistore.rootHash).toString('base64');
    });
    const sent = blocks.map((block) => block.map((each) => ({ ...each, key: bytes(each.key) })));
    expect(hashes).to.eql(await harness.call('hashWrites', { stores, blocks: sent }));
  });

  for (const [first, second] of [
    ['Portcullis', 'ibc-go'],
    ['ibc-go', 'Portcullis'],
  ]) {
    describe(`when ${first} begins both handshakes and sends to ${second}`, () => {
      let a;
      let b;

      const balance = (end, denom) => end.chain.balance(end.chain.address, denom);

      async function transfer(end, denom, amount, fields) {
        const result = await end.send(MsgTransfer, {
          sourcePort: end.portId,
          sourceChannel: end.channelId,
          token: { denom, amount },
          sender: end.chain.address,
          receiver: end.peer.chain.address,
          timeoutTimestamp: chain.time + 10n * MINUTE,
          ...fields,
        });
        return sentPacket(result);
      }

      /** Of a's stake, which pays no fees on either chain. */
      async function expectChange(amount, work) {
        const before = await balance(a, 'stake');
        const result = await work();
        expect((await balance(a, 'stake')) - before).to.equal(amount);
        return result;
      }

      before(async () => {
        [a, b] = await openConnection(chains[first], chains[second]);
        await openChannel(a, { portId: 'transfer', version: 'ics20-1', ordering: UNORDERED });
      });

      it('takes tokens there and back', async () => {
        const voucher = voucherOn(b, 'stake');
        const packet = await expectChange(-1000n, () => transfer(a, 'stake', '1000', { memo: '<é & "☃">' }));
        expect(await relay(a, packet)).to.equal(SUCCESS);
        expect(await balance(b, voucher)).to.equal(1000n);
        const timeoutHeight = { revisionNumber: 1n, revisionHeight: 100_000n };
        const back = await transfer(b, voucher, '400', { timeoutHeight, timeoutTimestamp: 0n });
        expect(await expectChange(400n, () => relay(b, back))).to.equal(SUCCESS);
        expect(await balance(b, voucher)).to.equal(600n);
      });

      it('refunds a transfer that the other side answers with an error', async () => {
        const packet = await transfer(a, 'stake', '70', { receiver: 'no such address' });
        expect(JSON.parse(await expectChange(70n, () => relay(a, packet)))).to.have.keys('error');
      });

      it('refunds a transfer on a proof that it was not received, but only once it has timed out', async () => {
        const packet = await transfer(a, 'stake', '50');
        expect(await failureOf(timeOut(a, packet))).to.match(/MsgTimeout failed.*time/);
        await chain.advanceTime(11n * MINUTE);
        await chain.nextBlock();
        expect(await failureOf(relay(a, packet))).to.match(/MsgRecvPacket failed.*time/);
        await expectChange(50n, () => timeOut(a, packet));
      });

      it('has a changed packet refused, and the true one accepted', async () => {
        const packet = await transfer(a, 'stake', '1');
        const data = Buffer.from(packet.data.toString().replace('"1"', '"9"'));
        expect(await failureOf(relay(a, { ...packet, data }))).to.match(
          /MsgRecvPacket failed.*invalid proof/,
        );
        expect(await relay(a, packet)).to.equal(SUCCESS);
      });

      it('has a header with a false signature refused', async () => {
        const forge = ({ signedHeader }) =>
          (signedHeader.commit.signatures[0].signature = Buffer.alloc(64, 1));
        expect(await failureOf(b.updateClient(forge))).to.match(/MsgUpdateClient failed.*signature/);
        await b.updateClient();
      });
    });
  }

  it("shares an ordered channel with a user's module, and closes it after a timeout", async () => {
    const module = await chain.deploy({ name: 'mock', source: MOCK_MODULE });
    const [ours, theirs] = await openConnection(chains.Portcullis, chains['ibc-go']);
    await openChannel(theirs, { portId: 'mock', version: 'mock-version', ordering: ORDERED });
    const send = async () =>
      sentPacket(
        await module.execute('send', {
          channel: ours.channelId,
          timeoutTimestamp: chain.time + 10n * MINUTE,
        }),
      );

    const { result } = JSON.parse(await relay(ours, await send()));
    expect(atob(result)).to.equal('mock acknowledgement');
    expect(await module.query('outcome')).to.equal('acknowledged');

    const late = await send();
    await chain.advanceTime(11n * MINUTE);
    await chain.nextBlock();
    await timeOut(ours, late, ORDERED);
    expect(await module.query('outcome')).to.equal('timed out');
    expect(findEvent(await confirmClose(theirs), 'channel_close_confirm').channel_id).to.equal(
      theirs.channelId,
    );
  });

  it('can be timed on blocks of receives', async () => {
    const payments = [3, 4].map((amount) => ({ address: Buffer.alloc(20, amount), amount }));
    await harness.call('timeReceives', { payments });
    const { answer } = await harness.call('timeReceives', { payments });
    expect(answer).to.eql({ balances: [6, 8], supply: 14 });
  });
});
