import { expect } from 'chai';
import { Network, standIn, TestChain } from 'portcullis/testing';
import {
  changeRateLimit,
  denomOf,
  escrowOf,
  HOUR,
  MINUTE,
  sendTokens,
  supplyOf,
  TRANSFER_PORTS,
  via,
} from '../support/hops.js';
import { deployInline, expectRefusal, valueOf } from '../support/modules.js';

const FORWARD = 'ibc/forward';
const START = 10n ** 12n;

const SHOP = `query: { last: (ctx) => ctx.store.get('last') },
  transfer: { onReceived(ctx, transfer) { ctx.store.set('last', transfer); return !JSON.parse(transfer.memo).refuse; } }`;

describe('ibc/forward', () => {
  let a, b, c, network, other, shop, alice, bob, start;
  /** By version, each as `{ idA, idB }`. */
  const [ab, bc] = [{}, {}];
  before(async () => {
    [a, b, c] = await Promise.all(
      ['a-1', 'b-1', 'c-1'].map((chainId) =>
        TestChain.create({ chainId, balances: `${START}stake,${START}uatom` }),
      ),
    );
    [alice, bob] = [a.accounts[0].address, c.accounts[1].address];
    shop = await deployInline(c, 'shop', SHOP);
    network = new Network();
    for (const [ids, ...chains] of [
      [ab, a, b],
      [bc, b, c],
    ]) {
      ids.classic = await (await network.connect(...chains)).openChannel(TRANSFER_PORTS);
      const { clientIdA, clientIdB } = await network.connect(...chains, { version: 2 });
      ids.v2 = { idA: clientIdA, idB: clientIdB };
    }
    other = await standIn(b, { port: 'transfer' });
    start = [network.snapshot(), other.link.snapshot()];
  });
  beforeEach(async () => {
    for (const snapshot of start) await snapshot.restore();
  });
  after(() => network.close());

  const send = (memo, first = ab.classic) =>
    valueOf(sendTokens(a, { channel: first.idA, funds: '100uatom', memo }));
  const onB = (first = ab.classic) => `transfer/${first.idB}/uatom`;
  const onC = (first, second = bc.classic) => `transfer/${second.idB}/${onB(first)}`;
  const eventsOf = (type) =>
    b.events
      .filter((event) => event.type === `module-${type}`)
      .map(({ attributes }) => Object.fromEntries(attributes.map(({ key, value }) => [key, value])));

  /** Takes the first leg, and leaves the second in flight. */
  async function deliverFirst() {
    const [{ link, packet }] = network.pending();
    await valueOf(link.deliver(packet));
  }

  async function timeOutSecond() {
    await network.advanceTime(11n * MINUTE);
    const { link, packet } = network.pending().at(-1);
    await valueOf(link.timeout(packet));
  }

  function expectUndone(first = ab.classic) {
    expect(network.pending()).to.eql([]);
    expect([a.balance(alice, 'uatom'), a.balance(escrowOf(first.idA), 'uatom')]).to.eql([START, 0n]);
    expect(supplyOf(b, denomOf(onB(first)))).to.equal(0n);
  }

  for (const [one, two] of [
    ['classic', 'classic'],
    ['classic', 'v2'],
    ['v2', 'classic'],
    ['v2', 'v2'],
  ]) {
    it(`forwards from ${one} to ${two}, and undoes both legs on an error or a timeout`, async () => {
      const [first, second] = [ab[one], bc[two]];
      await send(via(second.idA, 'nobody'), first);
      await network.relay();
      expectUndone(first);

      await send(via(second.idA, bob), first);
      await deliverFirst();
      await timeOutSecond();
      await network.relay();
      expectUndone(first);

      // Over the 24 hours that v2 allows.
      await send(via(second.idA, bob, { timeout: '48h' }), first);
      await network.relay();
      expect(c.balance(bob, denomOf(onC(first, second)))).to.equal(100n);
      const voucher = denomOf(onB(first));
      expect([supplyOf(b, voucher), b.balance(escrowOf(second.idA), voucher)]).to.eql([100n, 100n]);
      expect(network.pending()).to.eql([]);
    });
  }

  it('sends a v2 hop in the encoding that the memo names', async () => {
    const encoding = 'application/x-solidity-abi';
    await send(via(bc.v2.idA, bob, { encoding }));
    const { packet } = (await network.relay()).find((step) => step.packet.sourceChannel === bc.v2.idA);
    expect([packet.payload.encoding, c.balance(bob, denomOf(onC(ab.classic, bc.v2)))]).to.eql([
      encoding,
      100n,
    ]);
  });

  it('mints nothing when a voucher that goes straight back the way it came fails', async () => {
    await send(via(ab.classic.idB, 'nobody'));
    await network.relay();
    expectUndone();
    expect(b.balance(escrowOf(ab.classic.idB), denomOf(onB()))).to.equal(0n);
  });

  it('follows nested hops out and home again, and unwinds them all from the last', async () => {
    const tour = (receiver) =>
      via(bc.classic.idA, 'pfm', {
        next: JSON.stringify(via(bc.classic.idB, 'pfm', { next: via(ab.classic.idB, receiver) })),
      });
    await send(tour('nobody'));
    await network.relay();
    expectUndone();
    expect(supplyOf(c, denomOf(onC()))).to.equal(0n);

    await send(tour(bob));
    await network.relay();
    expect([a.balance(bob, 'uatom'), supplyOf(b, denomOf(onB()))]).to.eql([START + 100n, 0n]);
  });

  it('calls a module after the hop, whose refusal undoes it all', async () => {
    const call = (refuse) =>
      via(bc.classic.idA, shop.address, { next: { portcullis: { module: 'shop' }, refuse } });
    await send(call(true));
    await network.relay();
    expectUndone();
    await send(call(false));
    await network.relay();
    expect((await shop.query('last')).coin).to.eql({ denom: denomOf(onC()), amount: 100n });
  });

  it('retries after a timeout as often as it is asked, and names both legs in each event', async () => {
    await send(via(bc.classic.idA, bob, { retries: 2 }));
    await deliverFirst();
    for (let attempt = 0; attempt < 3; attempt++) await timeOutSecond();
    await network.relay();
    expectUndone();
    const legs = {
      _module: FORWARD,
      in_channel: ab.classic.idB,
      in_sequence: '1',
      out_channel: bc.classic.idA,
    };
    const coin = { receiver: bob, denom: denomOf(onB()), amount: '100' };
    expect(eventsOf('forward')).to.containSubset(
      [1, 2, 3].map((sequence) => ({
        ...legs,
        ...coin,
        out_sequence: `${sequence}`,
        retries_left: `${3 - sequence}`,
      })),
    );
    expect(eventsOf('forward_settled')).to.containSubset([
      { ...legs, out_sequence: '3', outcome: 'timeout' },
    ]);
  });

  it('delivers on a retry, and does not retry an error', async () => {
    await send(via(bc.classic.idA, 'nobody', { retries: 5 }));
    await network.relay();
    expect(eventsOf('forward')).to.have.length(1);
    await send(via(bc.classic.idA, bob, { retries: 1 }));
    await deliverFirst();
    await timeOutSecond();
    await network.relay();
    expect([c.balance(bob, denomOf(onC())), a.balance(alice, 'uatom')]).to.eql([100n, START - 100n]);
  });

  it('refunds when a retry cannot be sent', async () => {
    await send(via(bc.classic.idA, bob, { retries: 1 }));
    await deliverFirst();
    const limit = { maxPercentSend: '1', maxPercentRecv: '1', durationHours: 24n };
    await valueOf(
      changeRateLimit(b, 'Add', { denom: denomOf(onB()), channelOrClientId: bc.classic.idA, ...limit }),
    );
    await timeOutSecond();
    await network.relay();
    expectUndone();
    expect(eventsOf('forward_settled')[0].reason).to.include('rate limit');
  });

  it('strands nothing while it is paused', async () => {
    await send(via(bc.classic.idA, bob, { retries: 1 }));
    await deliverFirst();
    await valueOf(b.module(FORWARD).pause({ signer: b.authority }));
    await timeOutSecond();
    await send(via(bc.classic.idA, bob));
    await network.relay();
    expectUndone();
  });

  it('takes packets from the transfer module alone', async () => {
    for (const method of ['onTransfer', 'onOnwardSettled']) {
      const call = b.module(FORWARD).execute(method, {}, { funds: '1stake' });
      await expectRefusal(call, 'MODULE_ERROR', /only the transfer module/);
    }
  });

  describe('on the wire', () => {
    const data = (packet) => JSON.parse(Buffer.from(packet.data));
    const receive = (memo, sender = 'them') =>
      other.send(JSON.stringify({ denom: 'uosmo', amount: '5', sender, receiver: 'pfm', memo }));
    const hopBack = (more) => JSON.stringify(via(other.channel.idA, 'far', more));

    it('keeps big numbers in `next`, and sets the timeout from the block', async () => {
      const next = '{"wasm":{"msg":{"min_out":340282366920938463463374607431768211455,"b":1,"2":0}}}';
      await receive(hopBack({ timeout: '2h', next: 'NEXT' }).replace('"NEXT"', next));
      const [packet] = other.pending();
      expect(data(packet)).to.include({ memo: next, receiver: 'far', amount: '5' });
      expect(packet.timeoutTimestamp).to.equal(b.time + 2n * HOUR);
    });

    it('retries the longest memo', async () => {
      const next = { filler: 'x'.repeat(32_000) };
      await receive(hopBack({ retries: 1, next }));
      await valueOf(other.timeout(other.pending()[0]));
      expect(data(other.pending()[0]).memo).to.equal(JSON.stringify(next));
    });

    it('sends as an address that is one for each channel and sender, and is no one else', async () => {
      for (const sender of [alice, alice, 'them']) await receive(hopBack(), sender);
      await send(hopBack());
      await deliverFirst();
      const [claimed, again, stranger, real] = other.pending().map((packet) => data(packet).sender);
      expect(again).to.equal(claimed);
      const others = [alice, b.module(FORWARD).address, b.module('transfer').address];
      expect(new Set([claimed, stranger, real, ...others]).size).to.equal(6);
    });

    for (const answer of ['{"result":"cG9uZw=="}', '{"error":"ABCI code: 5: no such pool"}']) {
      it(`holds the ack back, and then passes on ${answer}`, async () => {
        await send(hopBack());
        expect((await network.relay()).map(({ step, ack }) => [step, ack])).to.eql([['deliver', undefined]]);
        await valueOf(other.acknowledge(other.pending()[0], answer));
        const [{ acknowledgement }] = await network.relay();
        expect(Buffer.from(acknowledgement).toString()).to.equal(answer);
      });
    }

    it('passes on no ack so long that the first chain might not take it', async () => {
      const written = [];
      for (const answer of [{ result: 'AAAA'.repeat(11_000) }, { error: 'e'.repeat(2000) }]) {
        await receive(hopBack());
        const { events } = await other.acknowledge(other.pending()[0], JSON.stringify(answer));
        const { attributes } = events.find(({ type }) => type === 'write_acknowledgement');
        written.push(JSON.parse(attributes.find(({ key }) => key === 'packet_ack').value));
      }
      expect(written).to.eql([{ result: 'AQ==' }, { error: 'e'.repeat(1024) }]);
    });

    it('refuses a hop that cannot start, and says why', async () => {
      expect((await receive(hopBack({ retries: 256 }))).cause).to.include('memo.forward.retries');
      expect((await receive(hopBack({ channel: 'channel-99' }))).cause).to.include('channel-99');
      expect(supplyOf(b, denomOf(`transfer/${other.channel.idA}/uosmo`))).to.equal(0n);
    });
  });
});
