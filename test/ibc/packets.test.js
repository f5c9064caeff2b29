import { expect } from 'chai';
import { RequestCheckTx } from '../../runtime/codec/schemas/abci.ts';
import {
  MsgAcknowledgement,
  MsgRecvPacket,
  MsgTimeout,
  MsgTimeoutOnClose,
} from '../../runtime/codec/schemas/ibc-channel.ts';
import { expectFailure } from '../support/errors.js';
import { chainFactory, expectRefusal, valueOf } from '../support/modules.js';
import { altering, HOUR, probePair, queryChannel, recordMessages } from './support.js';

const NOT_PROVED = 'INVALID_PROOF';
const NOOP = { result: 1 };
const SUCCESS_ACK = '{"result":"AQ=="}';
const errorAck = (code) => `{"error":"ABCI code: ${code}: error handling packet: see events for details"}`;

describe('packets', () => {
  const createChain = chainFactory();
  let a, b, probeA, probeB, link, send;
  const start = async (options) =>
    ({ a, b, probeA, probeB, link, send } = await probePair(createChain, options));

  describe('on an unordered channel', () => {
    beforeEach(() => start({ order: 'unordered' }));

    it('arrive in any order, once, and relaying any step again does nothing', async () => {
      const [first, second] = [await send('one'), await send('two')];
      for (const packet of [second, first]) await valueOf(link.deliver(packet));
      expect((await valueOf(link.deliver(first))).at(-1)).to.deep.equal(NOOP);
      await link.relay();
      await b.advanceTime(HOUR);
      for (const step of ['acknowledge', 'timeout'])
        expect((await valueOf(link[step](first))).at(-1)).to.deep.equal(NOOP);
      expect(await probeB.query('calls')).to.deep.equal(['receive two', 'receive one']);
      expect(await probeA.query('calls')).to.deep.equal([
        `acknowledged 1 ${SUCCESS_ACK}`,
        `acknowledged 2 ${SUCCESS_ACK}`,
      ]);
      expect(queryChannel(a, 'PacketCommitments').commitments).to.deep.equal([]);
    });

    it('are kept out of the mempool when every one of them has been relayed', async () => {
      const packet = await send('one');
      const messages = await recordMessages(b, () => link.deliver(packet));
      const check = (all) =>
        b.application.checkTx(RequestCheckTx.create({ tx: b.sign(all, { signer: b.accounts.at(-1) }) }));
      expect(check(messages)).to.include({ code: 22, log: 'packet messages are redundant' });
      const received = MsgRecvPacket.unpack(messages[1]);
      expect(
        check([...messages, MsgRecvPacket.pack({ ...received, packet: { ...packet, sequence: 2n } })]).code,
      ).to.equal(0);
    });

    const failures = [
      ['refuse', 42],
      ['throw', 7],
      ['trespass', 5],
      ['nothing', 8],
      ['early', 6],
    ];
    for (const [text, code] of failures) {
      it(`keep the receipt, lose the module's writes and events, and commit only code ${code}: ${text}`, async () => {
        const packet = await send(text);
        const [{ result }] = await link.relay();
        expect(await probeA.query('calls')).to.deep.equal([`acknowledged 1 ${errorAck(code)}`]);
        expect(await probeB.query('calls')).to.deep.equal([]);
        expect(result.events.map(({ type }) => type))
          .to.include('packet_refused')
          .and.not.include('module-heard');
        expect(JSON.stringify(result.events)).to.not.include('secret');
        if (code === 42 || code === 7) expect(result.log).to.include('a secret cause');
        expect(queryChannel(b, 'PacketReceipt', packet).received).to.equal(true);
      });
    }

    it('cannot be turned into error acks by a relayer that gives too little gas', async () => {
      const { gasUsed } = await link.deliver(await send('work'));
      const packet = await send('work');
      for (let tenths = 1n; tenths < 10n; tenths++)
        await expectRefusal(link.deliver(packet, { gasLimit: (gasUsed * tenths) / 10n }), 'OUT_OF_GAS');
      expect(queryChannel(b, 'PacketReceipt', packet).received).to.equal(false);
      await link.relay();
      expect((await probeA.query('calls')).at(-1)).to.equal(`acknowledged 2 ${SUCCESS_ACK}`);
    });

    it('can have an ack of any bytes, or a deferred one that is written once', async () => {
      for (const text of ['raw', 'defer']) await send(text);
      await link.relay();
      expect(await probeA.query('calls')).to.deep.equal(['acknowledged 1 raw']);
      for (const sequence of [1n, 3n]) await expectRefusal(probeB.execute('answer', sequence), 'REVOKED');
      await valueOf(probeB.execute('answer', 2n));
      await expectRefusal(probeB.execute('answer', 2n), 'REVOKED');
      await link.relay();
      expect((await probeA.query('calls'))[1]).to.equal('acknowledged 2 {"result":"bGF0ZQ=="}');
    });

    it('time out by height or by time, exactly when they can no longer be received', async () => {
      const timeoutHeight = { revisionNumber: 2n, revisionHeight: b.height + 3n };
      const [byHeight, byTime] = [
        await send('one', { timeoutHeight, timeoutTimestamp: 0n }),
        await send('two'),
      ];
      await expectRefusal(link.timeout(byHeight), 'TIMEOUT_NOT_REACHED');
      await b.nextBlock();
      await expectRefusal(link.deliver(byHeight), 'TIMEOUT_ELAPSED');
      expect(b.height).to.equal(timeoutHeight.revisionHeight);
      await valueOf(link.timeout(byHeight));

      await expectRefusal(link.timeout(byTime), 'TIMEOUT_NOT_REACHED');
      await b.advanceTime(byTime.timeoutTimestamp - b.time - 1_000_000_000n);
      await expectRefusal(link.deliver(byTime), 'TIMEOUT_ELAPSED');
      expect(b.time).to.equal(byTime.timeoutTimestamp);
      await link.relay();
      expect(await probeA.query('calls')).to.deep.equal(['timeout 1 open', 'timeout 2 open']);
    });

    it('cannot be timed out once received, nor as another packet', async () => {
      const [received, lost] = [await send('one'), await send('two')];
      await valueOf(link.deliver(received));
      await b.advanceTime(HOUR);
      await expectRefusal(link.timeout(received), NOT_PROVED);
      const changes = [
        { destinationChannel: 'channel-7' },
        { data: Buffer.from('other') },
        { timeoutTimestamp: 1n },
      ];
      for (const change of changes) {
        const alter = (message) => ({ ...message, packet: { ...message.packet, ...change } });
        await expectRefusal(
          altering(a, MsgTimeout, alter, () => link.timeout(lost)),
          'INVALID_PACKET',
        );
      }
    });

    it('cannot be changed on the way, nor can their acks', async () => {
      const packet = await send('one');
      const second = await link.openChannel({ portA: 'probe', portB: 'probe' });
      const changes = [
        [{ data: Buffer.from('two') }, NOT_PROVED],
        [{ sequence: 2n }, NOT_PROVED],
        [{ timeoutTimestamp: 2n ** 63n }, NOT_PROVED],
        [{ destinationChannel: second.idB }, 'INVALID_PACKET'],
      ];
      for (const [change, code] of changes) {
        await expectRefusal(
          altering(
            b,
            MsgRecvPacket,
            (message) => ({ ...message, packet: { ...packet, ...change } }),
            () => link.deliver(packet),
          ),
          code,
        );
      }
      await valueOf(link.deliver(packet));
      const forge = (message) => ({ ...message, acknowledgement: Buffer.from(errorAck(1)) });
      await expectRefusal(
        altering(a, MsgAcknowledgement, forge, () => link.acknowledge(packet)),
        NOT_PROVED,
      );
    });

    it('are refused at sending without data, a timeout or time left', async () => {
      await expectRefusal(probeA.execute('send', { text: '' }), 'INVALID_PACKET');
      await expectRefusal(probeA.execute('send', { text: 'x'.repeat(262_145) }), 'LIMIT');
      await expectRefusal(
        probeA.execute('send', { text: 'x', timeoutTimestamp: 0n }),
        'INVALID_PACKET',
        /needs a timeout/,
      );
      await expectRefusal(probeA.execute('send', { text: 'x', timeoutTimestamp: 1n }), 'TIMEOUT_ELAPSED');
      expect((await send('x'.repeat(262_144))).sequence).to.equal(1n);
    });

    it('all settle after a close: by their ack, their deferred ack, or a timeout on close', async () => {
      for (const text of ['one', 'defer']) await valueOf(link.deliver(await send(text)));
      const stranded = await send('three');
      await expectRefusal(link.timeout(stranded), 'TIMEOUT_NOT_REACHED');
      await valueOf(probeB.execute('close', 'channel-0'));
      await link.relay();
      await expectRefusal(probeA.execute('send', { text: 'four' }), 'INVALID_CHANNEL_STATE');
      await expectRefusal(probeB.execute('release'), 'IN_USE', /awaits its acknowledgement/);
      await valueOf(probeB.execute('answer', 2n));
      await link.relay();
      expect((await probeA.query('calls')).map((call) => call.split(' ', 2).join(' '))).to.deep.equal([
        'acknowledged 1',
        'timeout 3',
        'closeConfirm channel-0',
        'acknowledged 2',
      ]);
      for (const probe of [probeA, probeB]) await valueOf(probe.execute('release'));
    });

    it('cannot be timed out on close while the other end is open', async () => {
      const packet = await send('one');
      const [update, timeout] = await recordMessages(a, () =>
        expectRefusal(link.timeout(packet), 'TIMEOUT_NOT_REACHED'),
      );
      // Both proofs are true ones: of the missing receipt, and of the open end.
      const { proof } = b.prove('ibc', 'channelEnds/ports/probe/channels/channel-0', b.height - 1n);
      const onClose = MsgTimeoutOnClose.pack({ ...MsgTimeout.unpack(timeout), proofClose: proof });
      await expectRefusal(
        a.submit([update, onClose], { signer: a.accounts.at(-1) }),
        NOT_PROVED,
        /another value/,
      );
      await link.relay();
      expect(await probeA.query('calls')).to.deep.equal([`acknowledged 1 ${SUCCESS_ACK}`]);
    });

    it('stay in flight while the callback that settles them throws', async () => {
      const packet = await send('one');
      await valueOf(link.deliver(packet));
      await valueOf(probeA.execute('configure', { refuse: 'acknowledged' }));
      await expectRefusal(link.acknowledge(packet), 'MODULE_ERROR');
      expect(link.pending()).to.have.length(1);
    });

    it('can be followed by the queries that relayers use', async () => {
      const packets = [await send('one'), await send('two'), await send('three')];
      for (const packet of packets.slice(0, 2)) await valueOf(link.deliver(packet));
      await valueOf(link.acknowledge(packets[0]));
      const sequences = (states) => states.map(({ sequence }) => sequence);
      const all = [1n, 2n, 3n];
      expect(sequences(queryChannel(a, 'PacketCommitments').commitments)).to.deep.equal([2n, 3n]);
      expect(
        sequences(
          queryChannel(b, 'PacketAcknowledgements', { pagination: { limit: 1n, reverse: true } })
            .acknowledgements,
        ),
      ).to.deep.equal([2n]);
      expect(
        sequences(
          queryChannel(b, 'PacketAcknowledgements', { packetCommitmentSequences: [2n, 3n] }).acknowledgements,
        ),
      ).to.deep.equal([2n]);
      expect(
        queryChannel(b, 'UnreceivedPackets', { packetCommitmentSequences: all }).sequences,
      ).to.deep.equal([3n]);
      expect(queryChannel(a, 'UnreceivedAcks', { packetAckSequences: [1n, 2n] }).sequences).to.deep.equal([
        2n,
      ]);
      expect(queryChannel(a, 'NextSequenceSend').nextSequenceSend).to.equal(4n);
      expect(queryChannel(b, 'NextSequenceReceive').nextSequenceReceive).to.equal(1n);
      expectFailure(() => queryChannel(a, 'PacketCommitment', { sequence: 1n }), 'NOT_FOUND');
    });
  });

  describe('on an ordered channel', () => {
    beforeEach(() => start({ order: 'ordered' }));

    it('are received and acknowledged only in order', async () => {
      const [first, second] = [await send('refuse'), await send('two')];
      await expectRefusal(link.deliver(second), 'PACKET_OUT_OF_ORDER', /packet sequence is out of order/);
      for (const packet of [first, second]) await valueOf(link.deliver(packet));
      expect((await valueOf(link.deliver(first))).at(-1)).to.deep.equal(NOOP);
      await expectRefusal(link.acknowledge(second), 'PACKET_OUT_OF_ORDER');
      await link.relay();
      expect(link.pending()).to.deep.equal([]);
      expect(queryChannel(b, 'NextSequenceReceive').nextSequenceReceive).to.equal(3n);
    });

    it('close the channel by timing out, and the rest still settle', async () => {
      const received = await send('one');
      await valueOf(link.deliver(received));
      await send('two');
      await send('three', { timeoutTimestamp: 2n ** 63n });
      await b.advanceTime(HOUR);
      await expectRefusal(link.timeout(received), 'PACKET_RECEIVED');
      await expectRefusal(
        altering(
          a,
          MsgTimeout,
          (message) => ({ ...message, nextSequenceRecv: 1n }),
          () => link.timeout(received),
        ),
        NOT_PROVED,
      );
      await link.relay();
      expect(await probeA.query('calls')).to.deep.equal([
        `acknowledged 1 ${SUCCESS_ACK}`,
        'timeout 2 closed',
        'timeout 3 closed',
      ]);
      expect(await probeB.query('calls')).to.deep.equal(['receive one', 'closeConfirm channel-0']);
    });
  });

  describe("wait out a connection's delay period", () => {
    const delayPeriod = 90_000_000_000n;

    /** Has the relayer submit its message of this type at once, and then submits it again, too early and in time. */
    async function expectDelay(chain, type, relay) {
      const { advanceTime } = chain;
      chain.advanceTime = (gap) => (gap === 30_000_000_000n ? undefined : advanceTime.call(chain, gap));
      const messages = await recordMessages(chain, () => expectRefusal(relay(), 'DELAY_PERIOD_NOT_PASSED'));
      delete chain.advanceTime;
      expect(messages.map(({ typeUrl }) => typeUrl)).to.deep.equal([type.typeUrl]);
      const again = () => chain.submit(messages, { signer: chain.accounts.at(-1) });
      for (let count = 0; count < 5; count++) await chain.nextBlock();
      await expectRefusal(again(), 'DELAY_PERIOD_NOT_PASSED');
      await chain.advanceTime(delayPeriod);
      await valueOf(again());
    }

    it('to be received and to be acknowledged', async () => {
      await start({ order: 'unordered', delayPeriod });
      const packet = await send('one');
      await expectDelay(b, MsgRecvPacket, () => link.deliver(packet));
      await expectDelay(a, MsgAcknowledgement, () => link.acknowledge(packet));
      expect(link.pending()).to.deep.equal([]);
    });

    for (const order of ['unordered', 'ordered']) {
      it(`to time out on an ${order} channel, and once it is closed`, async () => {
        await start({ order, delayPeriod });
        const [late, stranded] = [await send('one'), await send('two', { timeoutTimestamp: 2n ** 63n })];
        await b.advanceTime(HOUR);
        await expectDelay(a, MsgTimeout, () => link.timeout(late));
        await valueOf(probeB.execute('close', 'channel-0'));
        await expectDelay(a, MsgTimeoutOnClose, () => link.timeout(stranded));
        expect(link.pending()).to.deep.equal([]);
      });
    }
  });
});
