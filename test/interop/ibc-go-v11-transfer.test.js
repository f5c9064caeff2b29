import { expect } from 'chai';
import { failureOf, findEvent, voucherOn } from './ibc-go/chains.js';
import { BOTH_WAYS, ENCODINGS, OURS, THEIRS, useNetwork } from './ibc-go-v11/network.js';
import { openTransferChannel, openV2, TRANSFER_PATHS, UNIVERSAL_ERROR } from './ibc-go-v11/paths.js';
import { balanceOf, escrowOf, NOBODY, SUCCESS, supplyOf, TRANSFER } from './ibc-go-v11/tokens.js';
import { transfer, transferAndRelay, watch } from './ibc-go-v11/tokens.js';

const MEMO = '<é & "☃">';
const EVERYTHING = 2n ** 256n - 1n;
const RETURNING = ['gamm/pool/1', 'factory/osmo1abc/sub-1', 'erc20/0xdAC17F958D2ee523'];
const STAYING = 'gamm/pool-1';
const NO_BASE = 'base denomination cannot be blank';

const watchTokens = (a, denom = 'stake') =>
  watch({
    sender: () => balanceOf(a, denom),
    escrow: () => escrowOf(a, denom),
    receiver: () => balanceOf(a.peer, voucherOn(a.peer, denom)),
    vouchers: () => supplyOf(a.peer, voucherOn(a.peer, denom)),
  });
const moved = (amount) => ({ sender: -amount, escrow: amount, receiver: amount, vouchers: amount });

describe('transfers with ibc-go v11', () => {
  const network = useNetwork({ denoms: [...RETURNING, STAYING] });
  const { chains } = network;

  for (const [first, second] of BOTH_WAYS) {
    describe(`over v2 from ${first} to ${second}`, () => {
      let a, b;

      before(async () => ([a, b] = await openV2(chains[first], chains[second])));
      afterEach(async () => expect([await a.inFlight(), await b.inFlight()]).to.eql([0, 0]));

      for (const encoding of ENCODINGS) {
        it(`go there and back in ${encoding}`, async () => {
          const changes = await watchTokens(a);
          const packet = await transfer(a, 1000n, 'stake', { encoding, memo: MEMO });
          expect(packet.payloads[0]).to.include({ encoding, version: 'ics20-1' });
          const { ack, received } = await a.relay(packet);
          expect(String(ack)).to.equal(SUCCESS);
          expect(findEvent(received, 'fungible_token_packet')).to.include({
            memo: MEMO,
            sender: a.chain.address,
          });
          expect(await changes()).to.eql(moved(1000n));
          await transferAndRelay(b, 400n, voucherOn(b, 'stake'), { encoding });
          expect(await changes()).to.eql(moved(600n));
        });

        it(`are refunded after an error in ${encoding}`, async () => {
          const changes = await watchTokens(a);
          const packet = await transfer(a, 70n, 'stake', { encoding, receiver: NOBODY });
          expect(await changes()).to.eql({ sender: -70n, escrow: 70n });
          expect(await a.relay(packet)).to.include({ outcome: 'error' });
          expect(await changes()).to.eql({});
        });

        it(`are refunded after a timeout in ${encoding}, and not before`, async () => {
          const changes = await watchTokens(a);
          const packet = await transfer(a, 50n, 'stake', { encoding });
          expect(await failureOf(a.timeOut(packet))).to.match(/MsgTimeout failed.*time/);
          await network.outliveEveryPacket();
          expect(await failureOf(a.deliver(packet))).to.match(/MsgRecvPacket failed.*time/);
          expect(await changes()).to.eql({ sender: -50n, escrow: 50n });
          await a.timeOut(packet);
          expect(await changes()).to.eql({});
        });
      }

      it('are in JSON if no encoding is named', async () => {
        const packet = await transfer(a, 1n, 'stake');
        expect(packet.payloads[0].encoding).to.equal('application/json');
        expect(await a.relay(packet)).to.include({ outcome: 'success' });
      });

      it('are refused with a changed packet, a changed ack or a false timeout, and count once', async () => {
        const changes = await watchTokens(a);
        const packet = await transfer(a, 1n, 'stake');
        const [payload] = packet.payloads;
        const value = btoa(atob(payload.value).replace('"1"', '"9"'));
        const changed = { ...packet, payloads: [{ ...payload, value }] };
        expect(await failureOf(a.deliver(changed))).to.match(/MsgRecvPacket failed.*proof/);
        const ack = await b.ackIn(await a.deliver(packet));
        await a.deliver(packet);
        expect(await failureOf(a.acknowledge(packet, UNIVERSAL_ERROR))).to.match(
          /MsgAcknowledgement failed.*proof/,
        );
        await network.outliveEveryPacket();
        expect(await failureOf(a.timeOut(packet))).to.match(/MsgTimeout failed.*proof/);
        await a.acknowledge(packet, ack);
        expect(await changes()).to.eql(moved(1n));
      });

      it('show in the queries of both chains', async () => {
        const packet = await transfer(a, 1n, 'stake');
        const { sequence } = packet;
        const ask = ({ chain, channelId: clientId }, method, fields) =>
          chain.ask(`/ibc.core.channel.v2.Query/${method}`, { clientId, ...fields });
        const progress = async () => [
          (await ask(b, 'UnreceivedPackets', { sequences: [sequence] })).sequences,
          (await ask(b, 'PacketReceipt', { sequence })).received,
          (await ask(a, 'UnreceivedAcks', { packetAckSequences: [sequence] })).sequences,
        ];
        expect(await progress()).to.eql([[sequence], false, [sequence]]);
        await a.relay(packet);
        expect(await progress()).to.eql([[], true, []]);
        expect(BigInt((await ask(a, 'NextSequenceSend')).next_sequence_send)).to.equal(BigInt(sequence) + 1n);
        const hash = voucherOn(b, 'stake');
        expect((await b.chain.ask(`/${TRANSFER}.Query/Denom`, { hash })).denom).to.eql({
          base: 'stake',
          trace: [{ port_id: 'transfer', channel_id: b.channelId }],
        });
      });
    });

    for (const [kind, open] of Object.entries(TRANSFER_PATHS)) {
      it(`from ${first} over ${kind} take an amount of 2^256-1 for the whole balance, and field 9`, async () => {
        const [a, b] = await open(chains[first], chains[second]);
        const [changes, voucher] = [await watchTokens(b), voucherOn(a, 'stake')];
        await transferAndRelay(b, 123n, 'stake');
        expect(await changes()).to.eql(moved(123n));
        await transferAndRelay(a, EVERYTHING, voucher, { encoding: 'application/x-protobuf' });
        expect(await changes()).to.eql({});
        expect(await failureOf(transfer(a, EVERYTHING, voucher))).to.match(
          /MsgTransfer failed.*(empty spendable balance|has no)/,
        );
      });
    }
  }

  describe('of a token with slashes in its name', () => {
    /** By the chain that sends. */
    const sides = {};

    before(async () => {
      [sides[THEIRS], sides[OURS]] = await openTransferChannel(chains[THEIRS], chains[OURS]);
    });

    async function sendAway(side, denom) {
      const changes = await watchTokens(side, denom);
      await transferAndRelay(side, 10n, denom);
      expect(await changes()).to.eql(moved(10n));
      return changes;
    }

    const sendHome = ({ peer }, denom) => transfer(peer, 10n, voucherOn(peer, denom));

    for (const [first, second] of BOTH_WAYS) {
      it(`go from ${first} to ${second} and home again`, async () => {
        for (const denom of RETURNING) {
          const changes = await sendAway(sides[first], denom);
          await sides[second].relay(await sendHome(sides[first], denom));
          expect(await changes(), denom).to.eql({});
        }
      });

      it(`are not sent by ${first} over v2`, async () => {
        const [side] = await openV2(chains[first], chains[second]);
        expect(await failureOf(transfer(side, 10n, RETURNING[0]))).to.match(/MsgTransfer failed.*slash/);
      });
    }

    // Behind a hop, ibc-go takes this name for one more, and finds no base.
    it(`bring their ${STAYING} here, and are refunded when ibc-go will not have it back`, async () => {
      const changes = await sendAway(sides[THEIRS], STAYING);
      const packet = await sendHome(sides[THEIRS], STAYING);
      expect(JSON.parse(packet.data).denom).to.equal(`transfer/${sides[OURS].channelId}/${STAYING}`);
      const { outcome, received } = await sides[OURS].relay(packet);
      expect(JSON.stringify(received.events)).to.include(NO_BASE);
      expect([outcome, await changes()]).to.eql(['error', moved(10n)]);
    });

    it(`take our ${STAYING} there, where ibc-go will not send it on`, async () => {
      await sendAway(sides[OURS], STAYING);
      expect(await failureOf(sendHome(sides[OURS], STAYING))).to.include(NO_BASE);
    });
  });
});
