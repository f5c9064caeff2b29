import { expect } from 'chai';
import { voucherOn } from './ibc-go/chains.js';
import { OURS, THEIRS, useNetwork } from './ibc-go-v11/network.js';
import { openTransferChannel, openV2 } from './ibc-go-v11/paths.js';
import { balanceOf, escrowOf, NOBODY, SUCCESS, supplyOf, transfer, watch } from './ibc-go-v11/tokens.js';

const OTHER = 'another ibc-go';
/** Of the middle chains only Portcullis forwards over v2. */
const ROUTES = [
  ['first chain', [OURS, THEIRS, OTHER]],
  ['middle chain', [THEIRS, OURS, OTHER]],
  ['last chain', [THEIRS, OTHER, OURS]],
  ['middle chain, over v2', [THEIRS, OURS, OTHER], openV2],
];

/** The memo that sends tokens on from a side. */
const onward = (side, fields) => ({
  forward: { port: side.portId, channel: side.channelId, receiver: side.peer.chain.address, ...fields },
});

/** Relays a packet that is forwarded from each later side in turn, and then the acks. Gives the first packet's. */
async function relayAlong([side, ...later], packet) {
  const received = await side.deliver(packet);
  const written =
    later.length === 0 ? received : (await relayAlong(later, await later[0].packetIn(received))).settled;
  const ack = await side.peer.ackIn(written);
  return { ack, outcome: side.outcomeOf(ack), settled: await side.acknowledge(packet, ack) };
}

describe('forwarding with ibc-go v11', () => {
  const network = useNetwork({ applications: { [THEIRS]: 'simapp', [OTHER]: 'simapp' } });
  const { chains } = network;
  /** By the chain that sends, and then the one that receives. */
  const sides = { [OURS]: {}, [THEIRS]: {}, [OTHER]: {} };

  before(async () => {
    for (const [from, to] of [
      [OURS, THEIRS],
      [OTHER, OURS],
      [THEIRS, OTHER],
    ])
      [sides[from][to], sides[to][from]] = await openTransferChannel(chains[from], chains[to]);
  });

  for (const [place, [first, middle, last], open] of ROUTES) {
    describe(`with Portcullis as the ${place}`, () => {
      let one, two, halfway, arrived, changes;

      before(async () => {
        const leg = async (from, to) => (open ? (await open(chains[from], chains[to]))[0] : sides[from][to]);
        [one, two] = [await leg(first, middle), await leg(middle, last)];
        [halfway, arrived] = [voucherOn(one.peer, 'stake'), voucherOn([one.peer, two.peer], 'stake')];
      });

      afterEach(async () => {
        for (const side of [one, two, one.peer, two.peer]) expect(await side.inFlight()).to.equal(0);
      });

      beforeEach(async () => {
        changes = await watch({
          sender: () => balanceOf(one, 'stake'),
          firstEscrow: () => escrowOf(one, 'stake'),
          middleSupply: () => supplyOf(two, halfway),
          middleEscrow: () => escrowOf(two, halfway),
          lastSupply: () => supplyOf(two.peer, arrived),
          receiver: () => balanceOf(two.peer, arrived),
        });
      });

      const underway = (amount) => ({
        sender: -amount,
        firstEscrow: amount,
        middleSupply: amount,
        middleEscrow: amount,
      });
      const moved = (amount) => ({ ...underway(amount), lastSupply: amount, receiver: amount });
      const send = (amount, fields) =>
        transfer(one, amount, 'stake', { receiver: 'pfm', memo: onward(two, fields) });
      const sendBack = (amount, fields) =>
        transfer(two.peer, amount, arrived, { receiver: 'pfm', memo: onward(one.peer, fields) });

      it('takes tokens over two hops and back, and refunds them on the way back too', async () => {
        expect(String((await relayAlong([one, two], await send(100n))).ack)).to.equal(SUCCESS);
        expect(await changes()).to.eql(moved(100n));
        const back = [two.peer, one.peer];
        expect(await relayAlong(back, await sendBack(30n, { receiver: NOBODY }))).to.include({
          outcome: 'error',
        });
        expect(await changes()).to.eql(moved(100n));
        expect(await relayAlong(back, await sendBack(40n))).to.include({ outcome: 'success' });
        expect(await changes()).to.eql(moved(60n));
      });

      it('refunds the sender when the last chain answers with an error', async () => {
        expect(await relayAlong([one, two], await send(70n, { receiver: NOBODY }))).to.include({
          outcome: 'error',
        });
        expect(await changes()).to.eql({});
      });

      it('refunds the sender when the middle chain has no such channel', async () => {
        expect(await one.relay(await send(70n, { channel: 'channel-99' }))).to.include({ outcome: 'error' });
        expect(await changes()).to.eql({});
      });

      it('refunds the sender when the first hop times out', async () => {
        const packet = await send(50n);
        await network.outliveEveryPacket();
        await one.timeOut(packet);
        expect(await changes()).to.eql({});
      });

      /** Has the second hop time out once, and be sent again. Gives the first packet and the new one. */
      async function retried() {
        const packet = await send(50n, { timeout: '10m', retries: 1 });
        const hop = await two.packetIn(await one.deliver(packet));
        await network.outliveEveryPacket();
        const again = await two.packetIn(await two.timeOut(hop));
        expect(await changes()).to.eql(underway(50n));
        return [packet, again];
      }

      it('sends the second hop again after a timeout', async () => {
        const [packet, again] = await retried();
        const ack = await one.peer.ackIn((await two.relay(again)).settled);
        await one.acknowledge(packet, ack);
        expect([String(ack), await changes()]).to.eql([SUCCESS, moved(50n)]);
      });

      it('refunds the sender when the last try times out', async () => {
        const [packet, again] = await retried();
        await network.outliveEveryPacket();
        const ack = await one.peer.ackIn(await two.timeOut(again));
        await one.acknowledge(packet, ack);
        expect([one.outcomeOf(ack), await changes()]).to.eql(['error', {}]);
      });

      // ibc-go would not forward a packet that came over v2.
      if (open === openV2) return;

      it('follows nested hops around all three chains', async () => {
        const three = sides[last][first];
        const around = (fields) => send(20n, { receiver: 'pfm', next: onward(three, fields) });
        const route = [one, two, three];
        expect(await relayAlong(route, await around({ receiver: NOBODY }))).to.include({ outcome: 'error' });
        expect(await changes()).to.eql({});
        expect(await relayAlong(route, await around())).to.include({ outcome: 'success' });
        expect(await changes()).to.eql({ ...underway(20n), lastSupply: 20n });
        expect(
          await balanceOf(
            one,
            voucherOn(
              route.map(({ peer }) => peer),
              'stake',
            ),
          ),
        ).to.equal(20n);
      });
    });
  }

  describe('to unwind a voucher of Portcullis through an ibc-go hop', () => {
    let route, voucher, changes;

    before(async () => {
      const there = [sides[THEIRS][OTHER], sides[OTHER][OURS]];
      route = there.map(({ peer }) => peer).reverse();
      voucher = voucherOn(route.toReversed(), 'ufoo');
      await relayAlong(
        there,
        await transfer(there[0], 100n, 'ufoo', { receiver: 'pfm', memo: onward(there[1]) }),
      );
    });

    beforeEach(async () => {
      changes = await watch({
        sender: () => balanceOf(route[0], voucher),
        halfway: () => supplyOf(route[1], voucherOn(route[1], 'ufoo')),
        homeEscrow: () => escrowOf(route[1].peer, 'ufoo'),
        receiver: () => balanceOf(route[1].peer, 'ufoo'),
      });
    });

    async function unwind(terms) {
      const request = { receiver: chains[THEIRS].address, amount: `10${voucher}`, ...terms };
      return route[0].packetIn(await network.kit.unwind(request));
    }

    it('brings it home', async () => {
      expect(await relayAlong(route, await unwind())).to.include({ outcome: 'success' });
      expect(await changes()).to.eql({ sender: -10n, halfway: -10n, homeEscrow: -10n, receiver: 10n });
    });

    it('sends it on from there', async () => {
      const direct = sides[THEIRS][OURS];
      const packet = await unwind({ receiver: chains[OURS].address, onward: [direct.channelId] });
      expect(await relayAlong([...route, direct], packet)).to.include({ outcome: 'success' });
      expect(await changes()).to.eql({ sender: -10n, halfway: -10n });
      expect(await balanceOf(direct.peer, voucherOn(direct.peer, 'ufoo'))).to.equal(10n);
    });

    it('refunds it after an error at home, or a timeout on the way', async () => {
      expect(await relayAlong(route, await unwind({ receiver: NOBODY }))).to.include({ outcome: 'error' });
      const packet = await unwind();
      const hop = await route[1].packetIn(await route[0].deliver(packet));
      await network.outliveEveryPacket();
      await route[0].acknowledge(packet, await route[0].peer.ackIn(await route[1].timeOut(hop)));
      expect(await changes()).to.eql({});
    });
  });
});
