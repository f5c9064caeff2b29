// The packets of IBC v2: what core checks, stores and says.
import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import * as packets from '../../runtime/codec/schemas/ibc-channel-v2.ts';
import { follow, send } from '../clients/support/chains.js';
import { mutations } from '../clients/support/headers.js';
import { expectFailure } from '../support/errors.js';
import { expectRefusal, valueOf } from '../support/modules.js';
import { eventOf, register, routePair, SECOND } from './routes-support.js';

const [NOOP, SUCCESS] = [1, 2];
const UNIVERSAL_ERROR = '4774d4a575993f963b1c06573736617a457abef8589178db8d10c94b4ab511ab';
const READ_AS_ERROR = { success: false, error: 'UNIVERSAL_ERROR_ACKNOWLEDGEMENT' };
const DAY = 86_400n * SECOND;

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const sha256 = (...parts) => parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
const attributesOf = ({ events }, type) =>
  Object.fromEntries(
    events.find((event) => event.type === type).attributes.map(({ key, value }) => [key, value]),
  );
const stored = ({ chain }, key) => chain.application.scratchState().store('ibc').get(key);

describe('a packet over a route', () => {
  const { a, b } = routePair();

  it("is sent, received and acknowledged, under ibc-go's keys and with its events", async () => {
    const seconds = a.chain.time / SECOND + 100n;
    const sent = await a.probe.execute('send', {
      text: 'hello',
      timeoutTimestamp: seconds * SECOND + SECOND - 1n,
    });
    expect(sent.value).to.equal(1n);
    const { packet } = eventOf(sent, 'send_packet');
    const payload = {
      sourcePort: 'probe',
      destinationPort: 'probe',
      version: 'v1',
      encoding: 'application/json',
    };
    const names = { sourceClient: '07-tendermint-0', destinationClient: '07-tendermint-1' };
    expect(attributesOf(sent, 'send_packet')).to.deep.equal({
      packet_source_client: '07-tendermint-0',
      packet_dest_client: '07-tendermint-1',
      packet_sequence: '1',
      packet_timeout_timestamp: String(seconds),
      encoded_packet_hex: hex(
        packets.Packet.encode({
          ...names,
          sequence: 1n,
          timeoutTimestamp: seconds,
          payloads: [{ ...payload, value: Buffer.from('hello') }],
        }),
      ),
    });
    expect(sent.events.flatMap(({ attributes }) => attributes)).to.deep.include({
      key: 'module',
      value: 'ibc_channelv2',
    });
    const commitmentKey = '07-tendermint-0\x01\0\0\0\0\0\0\0\x01';
    expect(stored(a, commitmentKey)).to.have.length(32);

    const received = await b.receive(packet);
    expect(received.value).to.deep.equal([{ result: SUCCESS }]);
    expect(hex(stored(b, '07-tendermint-1\x02\0\0\0\0\0\0\0\x01'))).to.equal('02');
    expect(hex(stored(b, '07-tendermint-1\x03\0\0\0\0\0\0\0\x01'))).to.equal(
      hex(sha256(Buffer.of(2), sha256('{"result":"AQ=="}'))),
    );
    expect(await b.calls()).to.deep.equal([
      {
        received: {
          ...payload,
          sequence: 1n,
          sourceChannel: '07-tendermint-0',
          destinationChannel: '07-tendermint-1',
          data: 'hello',
          timeoutHeight: { revisionNumber: 0n, revisionHeight: 0n },
          timeoutTimestamp: seconds * SECOND,
        },
        over: {
          portId: 'probe',
          channelId: '07-tendermint-1',
          state: 'open',
          order: 'unordered',
          version: 'v1',
          encoding: 'application/json',
          connectionId: '',
          counterpartyPortId: 'probe',
          counterpartyChannelId: '07-tendermint-0',
          clientId: '07-tendermint-1',
          counterpartyChainId: 'route-1',
        },
        by: b.chain.accounts[0].address,
      },
    ]);

    const acknowledged = await a.relay('acknowledge', packet, received.ack);
    expect(eventOf(acknowledged, 'acknowledge_packet').packet).to.deep.equal(packet);
    expect(await a.calls()).to.deep.equal([
      { acknowledged: 1n, ack: { success: true, result: Uint8Array.of(1) }, over: '07-tendermint-0' },
    ]);
    expect(stored(a, commitmentKey)).to.equal(undefined);
  });

  for (const [text, code] of [
    ['refuse', 'ERROR_ACK'],
    ['throw', 'MODULE_ERROR'],
    [`raw ${UNIVERSAL_ERROR}`, 'ERROR_ACK'],
    ['raw ', 'INVALID_ARGUMENT'],
  ]) {
    it(`gets the universal error, and leaves nothing but its receipt, for "${text.slice(0, 8)}"`, async () => {
      const packet = await a.send(text);
      const received = await b.receive(packet);
      expect(received.ack.appAcknowledgements.map(hex)).to.deep.equal([UNIVERSAL_ERROR]);
      expect(attributesOf(received, 'packet_refused')).to.include({ channel_id: b.clientId, code });
      expect(received.events.map(({ type }) => type)).to.not.include('module-heard');
      expect([await b.calls(), b.query('PacketReceipt', { sequence: 1n }).received]).to.deep.equal([
        [],
        true,
      ]);
      await valueOf(a.relay('acknowledge', packet, received.ack));
      expect((await a.calls())[0].ack).to.deep.equal(READ_AS_ERROR);
    });
  }

  it('is not turned into an error by a relayer who gives too little gas', async () => {
    const [type, fields] = await b.prepare('receive', await a.send('work'));
    const message = type.pack({ ...fields, signer: b.chain.accounts[0].address });
    const before = b.chain.snapshot();
    const { gasUsed } = await b.chain.submit([message]);
    await before.restore();
    await expectRefusal(b.chain.submit([message], { gasLimit: (gasUsed * 3n) / 4n }), 'OUT_OF_GAS');
    expect(b.query('PacketReceipt', { sequence: 1n }).received).to.equal(false);
  });

  it('can be answered later, once', async () => {
    const [first, second] = [await a.send('defer'), await a.send('defer')];
    for (const packet of [first, second]) expect((await b.receive(packet)).ack).to.equal(undefined);
    const answers = [
      await b.probe.execute('answer', { sequence: 1n }),
      await b.probe.execute('answer', { sequence: 2n, isError: true }),
    ];
    for (const sequence of [1n, 3n]) await expectRefusal(b.probe.execute('answer', { sequence }), 'REVOKED');
    for (const { packet, ack } of answers.map((answer) => eventOf(answer, 'write_acknowledgement')))
      await valueOf(a.relay('acknowledge', packet, ack));
    expect((await a.calls()).map(({ ack }) => ack)).to.deep.equal([
      { success: true, result: new TextEncoder().encode('late') },
      READ_AS_ERROR,
    ]);
  });

  it('can be received up to its last second, and timed out from the next, and never both', async () => {
    const deadline = (a.chain.time / SECOND + 100n) * SECOND;
    const [early, late] = [
      await a.send('early', { timeoutTimestamp: deadline }),
      await a.send('late', { timeoutTimestamp: deadline }),
    ];
    const messages = [await b.prepare('receive', early), await b.prepare('receive', late)];
    await b.chain.advanceTime(deadline - 1n - SECOND - b.chain.time);
    const justBefore = [a.chain.snapshot(), b.chain.snapshot()];
    await expectRefusal(a.relay('timeout', late), 'TIMEOUT_NOT_REACHED');
    await Promise.all(justBefore.map((snapshot) => snapshot.restore()));
    await valueOf(send(b.chain, ...messages[0]));
    expect(b.chain.time).to.equal(deadline - 1n);
    await expectRefusal(send(b.chain, ...messages[1]), 'TIMEOUT_ELAPSED');
    await expectRefusal(a.relay('timeout', early), 'INVALID_PROOF');
    expect(eventOf(await a.relay('timeout', late), 'timeout_packet').packet).to.deep.equal(late);
    expect(await a.calls()).to.deep.equal([{ timedOut: 2n, over: a.clientId }]);
  });

  it('is refused at once if it could never be received', async () => {
    const sendWith = (options) => a.probe.execute('send', { text: 'x', ...options });
    const next = () => a.chain.time + SECOND;
    await expectRefusal(sendWith({ timeoutTimestamp: 0n }), 'INVALID_TIMEOUT', /needs a timeout/);
    await expectRefusal(sendWith({ timeoutTimestamp: next() }), 'TIMEOUT_ELAPSED');
    await expectRefusal(sendWith({ timeoutTimestamp: next() + DAY + SECOND }), 'INVALID_TIMEOUT', /24 hours/);
    await valueOf(sendWith({ timeoutTimestamp: next() + DAY }));
    const timeoutHeight = { revisionNumber: 2n, revisionHeight: 99n };
    await expectRefusal(sendWith({ timeoutHeight }), 'INVALID_ARGUMENT', /by height/);
    await expectRefusal(sendWith({ text: '' }), 'INVALID_PAYLOAD');
    await b.chain.advanceTime(a.chain.time + 8n * SECOND - b.chain.time);
    const now = a.chain.snapshot();
    const update = await a.updateMessage();
    await now.restore();
    await valueOf(a.chain.submit([update]));
    await expectRefusal(sendWith({ timeoutTimestamp: b.chain.time }), 'TIMEOUT_ELAPSED', /its destination/);
    await a.chain.advanceTime(30n * DAY);
    await expectRefusal(sendWith({}), 'CLIENT_NOT_ACTIVE');
  });

  it('fails with any one field of any step changed, and each true step is a no-op the second time', async () => {
    const [packet, lost] = [await a.send('hello'), await a.send('lost')];
    const tryAll = async (side, [type, fields]) => {
      const before = await side.calls();
      for (const [path, changed] of mutations(fields)) {
        const { value, error } = await send(side.chain, type, changed);
        // A sequence that was never sent has nothing to settle.
        expect(error !== undefined || value[0].result === NOOP, path).to.equal(true);
      }
      expect(await side.calls()).to.deep.equal(before);
      const result = await send(side.chain, type, fields);
      expect(result.value).to.deep.equal([{ result: SUCCESS }]);
      const again = await send(side.chain, type, fields);
      expect(again.value).to.deep.equal([{ result: NOOP }]);
      expect(await side.calls()).to.have.length(before.length + 1);
      const tx = side.chain.sign([type.pack({ ...fields, signer: side.chain.accounts[0].address })]);
      expect(side.chain.application.checkTx({ tx, type: 0 })).to.include({ codespace: 'channel', code: 22 });
      return result;
    };
    const { ack } = eventOf(await tryAll(b, await b.prepare('receive', packet)), 'write_acknowledgement');
    await tryAll(a, await a.prepare('acknowledge', packet, ack));
    await b.chain.advanceTime(1000n * SECOND);
    await tryAll(a, await a.prepare('timeout', lost));
  });

  it('enters the mempool while any step of the transaction is new', async () => {
    const [first, second] = [await a.send('one'), await a.send('two')];
    const { ack } = await b.receive(first);
    const codeOf = ({ chain }, type, ...all) => {
      const messages = all.map((fields) => type.pack({ ...fields, signer: chain.accounts[0].address }));
      return chain.application.checkTx({ tx: chain.sign(messages), type: 0 }).code;
    };
    expect(codeOf(b, packets.MsgRecvPacket, { packet: first }, { packet: second })).to.equal(0);
    expect(codeOf(a, packets.MsgAcknowledgement, { packet: first, acknowledgement: ack })).to.equal(0);
  });

  it('has one payload, and its ack one part', async () => {
    const packet = await a.send('hello');
    const { ack } = await b.receive(packet);
    const [type, fields] = await a.prepare('acknowledge', packet, ack);
    const [payload] = packet.payloads;
    const withPayloads = (...payloads) => ({ packet: { ...packet, payloads } });
    for (const [change, code] of [
      [withPayloads(), 'INVALID_PAYLOAD'],
      [withPayloads(payload, payload), 'INVALID_PAYLOAD'],
      [withPayloads({ ...payload, version: ' \t' }), 'INVALID_PAYLOAD'],
      [withPayloads({ ...payload, encoding: 'x'.repeat(257) }), 'LIMIT'],
      [withPayloads({ ...payload, value: Buffer.alloc(262_145) }), 'LIMIT'],
      [withPayloads({ ...payload, sourcePort: 'a/b' }), 'INVALID_IDENTIFIER'],
      [{ packet: { ...packet, sequence: 0n } }, 'INVALID_PACKET'],
      [{ packet: { ...packet, sourceClient: 'channel-0' } }, 'INVALID_IDENTIFIER'],
      [{ packet: { ...packet, sourceClient: '07-tendermint-7' } }, 'COUNTERPARTY_NOT_FOUND'],
      [{ packet: { ...packet, destinationClient: '07-tendermint-0' } }, 'INVALID_COUNTERPARTY'],
      [{ acknowledgement: { appAcknowledgements: [] } }, 'INVALID_ACKNOWLEDGEMENT'],
      [{ acknowledgement: { appAcknowledgements: [Buffer.of()] } }, 'INVALID_ACKNOWLEDGEMENT'],
      [{ acknowledgement: { appAcknowledgements: [Buffer.of(1), Buffer.of(1)] } }, 'INVALID_ACKNOWLEDGEMENT'],
    ])
      await expectRefusal(send(a.chain, type, { ...fields, ...change }), code);
  });

  it("is refused from any client on the other chain but this one's counterparty", async () => {
    const impostor = await follow(a.chain, b.chain);
    await valueOf(register(a.chain, impostor, b.clientId));
    const packet = await a.send('hello', { route: { client: impostor } });
    const [type, fields] = await b.prepare('receive', packet);
    const { proof } = a.chain.prove('ibc', `${impostor}\x01\0\0\0\0\0\0\0\x01`, a.chain.height - 1n);
    await expectRefusal(send(b.chain, type, { ...fields, proofCommitment: proof }), 'INVALID_COUNTERPARTY');
  });

  it("shows in ibc-go's queries", async () => {
    const sent = [await a.send('one'), await a.send('two'), await a.send('three')];
    const { ack } = await b.receive(sent[1]);
    await b.receive(sent[2]);
    await valueOf(a.relay('acknowledge', sent[1], ack));
    const sequencesOf = (states) => states.map(({ sequence }) => sequence);
    expect(a.query('NextSequenceSend').nextSequenceSend).to.equal(4n);
    const first = a.query('PacketCommitments', { pagination: { limit: 1n } });
    const rest = a.query('PacketCommitments', { pagination: { key: first.pagination.nextKey } });
    expect([first, rest].map(({ commitments }) => sequencesOf(commitments))).to.deep.equal([[1n], [3n]]);
    expect(a.query('PacketCommitment', { sequence: 3n }).commitment).to.deep.equal(rest.commitments[0].data);
    expect(a.query('UnreceivedAcks', { packetAckSequences: [2n, 3n, 4n] }).sequences).to.deep.equal([3n]);
    expect(b.query('UnreceivedPackets', { sequences: [1n, 2n, 4n] }).sequences).to.deep.equal([1n, 4n]);
    expect(sequencesOf(b.query('PacketAcknowledgements').acknowledgements)).to.deep.equal([2n, 3n]);
    const [listed, ...others] = b.query('PacketAcknowledgements', {
      packetCommitmentSequences: [1n, 3n],
    }).acknowledgements;
    expect([listed.data, others]).to.deep.equal([
      b.query('PacketAcknowledgement', { sequence: 3n }).acknowledgement,
      [],
    ]);
    expectFailure(() => a.query('PacketCommitment', { sequence: 2n }), 'NOT_FOUND');
    expectFailure(() => b.query('PacketAcknowledgement', { sequence: 1n }), 'NOT_FOUND');
    expectFailure(() => b.query('NextSequenceSend', { clientId: '07-tendermint-0' }), 'NOT_FOUND');
    expectFailure(() => a.query('PacketCommitments', { clientId: 'ports/probe' }), 'INVALID_IDENTIFIER');
  });

  it('outlasts an export, with its receipt and its hold on the port', async () => {
    const packet = await a.send('defer');
    await b.receive(packet);
    await b.send('hello');
    const [type, fields] = await b.prepare('receive', packet);
    const chain = await TestChain.create(b.chain.exportGenesis());
    try {
      const probe = chain.module('probe');
      expect(await valueOf(send(chain, type, fields))).to.deep.equal([{ result: NOOP }]);
      await expectRefusal(probe.execute('release'), 'IN_USE');
      await valueOf(probe.execute('answer', { sequence: 1n }));
      expect(await valueOf(probe.execute('send', { text: 'again' }))).to.equal(2n);
    } finally {
      await chain.close();
    }
  });
});

describe('a packet over a route, in a trace', () => {
  const { a, b } = routePair({ trace: true });
  const packetSteps = (steps) =>
    steps.flatMap((step) => [...(step.kind === 'packet' ? [step] : []), ...packetSteps(step.children)]);

  it('has each of its steps, with the cause that the universal error hides', async () => {
    const sent = await a.probe.execute('send', { text: 'throw' });
    const { packet } = eventOf(sent, 'send_packet');
    const received = await b.receive(packet);
    const acknowledged = await a.relay('acknowledge', packet, received.ack);
    const steps = [sent, received, acknowledged].flatMap(({ trace }) => packetSteps([trace].flat()));
    expect(steps.map(({ name }) => name)).to.deep.equal(['send', 'receive', 'acknowledge']);
    for (const step of steps)
      expect(step.packet).to.deep.equal({
        sequence: '1',
        source: 'probe/07-tendermint-0',
        destination: 'probe/07-tendermint-1',
      });
    expect(steps[1].error).to.deep.include({ code: 'MODULE_ERROR' });
    expect(steps[1].error.message).to.include('a secret cause');
    expect(steps[1].output).to.equal(steps[2].output).and.include('4774d4a5');
  });
});
