// docs/internals/conformance.md says where each of these was reported.
import { expect } from 'chai';
import { connect } from 'portcullis/testing';
import { moduleAddress } from '../../runtime/chain/modules/registry.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { MsgTimeout } from '../../runtime/codec/schemas/ibc-channel.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { decodeValue } from '../../runtime/codec/values.ts';
import { expectRejection } from '../support/errors.js';
import { chainFactory, deployInline, expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import { HOUR, probePair, queryChannel, recordMessages } from './support.js';

/** Stands where another chain's transfer module would, and sends and answers with any bytes. */
const IMPOSTOR = `
  init: (ctx) => ctx.ports.bind('impostor'),
  execute: {
    answerWith: (ctx, bytes) => ctx.store.set('ack', bytes),
    send: (ctx, data) => ctx.ports.get('impostor').channel('channel-0').send({ data, timeoutTimestamp: 2n ** 63n }),
  },
  ibc: { version: 'ics20-1', onRecvPacket: (ctx) => ack.raw(ctx.store.get('ack')) }`;

describe('faults that others have had', () => {
  const createChain = chainFactory();

  describe('in token transfer', () => {
    let a, b, impostor, link, address;
    const START = 10n ** 12n;
    const transfer = (memo) => {
      const fields = {
        sourcePort: 'transfer',
        sourceChannel: 'channel-0',
        sender: address,
        receiver: 'far',
        memo,
      };
      return valueOf(
        a.submit([
          MsgTransfer.pack({
            ...fields,
            token: { denom: 'stake', amount: '5' },
            timeoutTimestamp: a.time + HOUR / 2n,
          }),
        ]),
      );
    };

    beforeEach(async () => {
      [a, b] = [await createChain(), await createChain()];
      ({ address } = a.accounts[0]);
      impostor = await deployInline(b, 'impostor', IMPOSTOR);
      link = await connect(a, b);
      await link.openChannel({ portA: 'transfer', portB: 'impostor' });
    });

    it('a timeout refunds once, however often a transaction repeats it and whatever the memo', async () => {
      for (const memo of ['{"portcullis":7}', 'x']) await transfer(memo);
      await b.advanceTime(HOUR);
      const [packet] = link.pending();
      const messages = await recordMessages(a, () =>
        expectRefusal(link.timeout(packet, { gasLimit: 1n }), 'OUT_OF_GAS'),
      );
      const timeout = messages.find(({ typeUrl }) => typeUrl === MsgTimeout.typeUrl);
      await valueOf(a.submit([...messages, timeout, timeout], { signer: a.accounts.at(-1) }));
      expect(a.balance(address)).to.equal(START - 5n);
    });

    it('an ack that could be read in two ways settles nothing', async () => {
      for (const text of ['{"result":"AQ==","error":"no"}', '{"ERROR":"no"}', '\xff']) {
        await valueOf(impostor.execute('answerWith', Buffer.from(text, 'latin1')));
        await transfer();
        await expectRejection(link.relay(), 'MODULE_ERROR', /neither a result nor an error/);
      }
      expect(a.balance(address)).to.equal(START - 15n);
    });

    it('an error ack refunds whatever its text', async () => {
      await valueOf(impostor.execute('answerWith', Buffer.from(`{"error":"\\ud800${'x'.repeat(200_000)}"}`)));
      await transfer();
      await link.relay();
      expect(a.balance(address)).to.equal(START);
    });

    it('malformed data, and a claim on more than the escrow, get error acks', async () => {
      const data = (fields) =>
        JSON.stringify({ denom: 'coin', amount: '1', sender: 'far', receiver: address, ...fields });
      const amounts = ['0', '-1', '010', '0x1', '1e3', ' 1', 1, String(2n ** 256n)].map((amount) =>
        data({ amount }),
      );
      const others = [
        '\xff\xfe',
        'null',
        data({ sender: '\ud800' }),
        data({ extra: 1 }),
        data({ denom: 'impostor/channel-0/stake' }),
        data({ denom: 'impostor/channel-0/' }),
      ];
      for (const text of [...amounts, ...others, data({})])
        await valueOf(impostor.execute('send', Buffer.from(text, 'latin1')));
      const acks = (await link.relay())
        .filter(({ step }) => step === 'deliver')
        .map(({ ack }) => ack.success);
      expect(acks).to.deep.equal([...Array(14).fill(false), true]);
      expect(a.balance(address)).to.equal(START);
    });
  });

  describe('in channels', () => {
    it('nothing is sent before the channel is open', async () => {
      const { probeA } = await probePair(createChain);
      await valueOf(probeA.execute('open', {}));
      await expectRefusal(probeA.execute('send', { text: 'early' }), 'INVALID_CHANNEL_STATE');
    });

    it("an ordered channel's unreceived packets are found without receipts", async () => {
      const { b, link, send } = await probePair(createChain, { order: 'ordered' });
      await valueOf(link.deliver(await send('one')));
      expect(
        queryChannel(b, 'UnreceivedPackets', { packetCommitmentSequences: [1n, 2n] }).sequences,
      ).to.deep.equal([2n]);
    });

    it('no identifier is used again after a genesis export', async () => {
      const { a } = await probePair(createChain, { order: 'unordered' });
      const successor = await createChain(a.exportGenesis());
      expect(await valueOf(successor.module('probe').execute('open', {}))).to.equal('channel-1');
      expect(await connect(successor, await createChain())).to.include({
        clientIdA: '07-tendermint-1',
        connectionIdA: 'connection-1',
      });
    });

    it('a callback pays for loading its module', async () => {
      const { b, probeA, link } = await probePair(createChain);
      const used = [];
      for (const [name, padding] of Object.entries({ small: '', large: 'x'.repeat(100_000) })) {
        const members = `init: (ctx) => ctx.ports.bind('${name}'), query: { padding: () => '${padding}' }`;
        await deployInline(b, name, `${members}, ibc: { version: 'v1', onRecvPacket: () => ack.success() }`);
        const { idA } = await link.openChannel({ portA: 'probe', portB: name });
        await valueOf(probeA.execute('send', { channel: idA, text: 'hi' }));
        used.push((await link.relay())[0].result.gasUsed);
      }
      expect(used[1] - used[0] > 100_000n).to.equal(true);
    });
  });

  describe('in calls', () => {
    let chain;
    beforeEach(async () => (chain = await createChain()));

    it('a capped call that throws is paid for', async () => {
      await deployInline(
        chain,
        'worker',
        `execute: { work(ctx, count) { for (let index = 0; index < count; index++) ctx.store.set('key', index); throw new Error('no'); } }`,
      );
      const caller = await deployInline(
        chain,
        'caller',
        `execute: { call: (ctx, count) => attempt(() => ctx.call('worker', 'work', count, { gas: 1e7 })) }`,
      );
      const [idle, busy] = [await caller.execute('call', 0), await caller.execute('call', 100)];
      expect([busy.value, busy.gasUsed - idle.gasUsed > 100_000n]).to.deep.equal(['MODULE_ERROR', true]);
    });

    it('queries cannot go round in a circle', async () => {
      const [first] = [
        await deployInline(chain, 'first', `query: { ask: (ctx) => ctx.query('second', 'ask') }`),
        await deployInline(chain, 'second', `query: { ask: (ctx) => ctx.query('first', 'ask') }`),
      ];
      await expectRejection(first.query('ask'), 'REENTRY');
    });

    it("funds at a module's future address do not block its deployment", async () => {
      const toAddress = chain.application.machine.addresses.encode(moduleAddress('later'));
      await valueOf(
        chain.submit([
          MsgSend.pack({
            fromAddress: chain.accounts[0].address,
            toAddress,
            amount: [{ denom: 'stake', amount: '1' }],
          }),
        ]),
      );
      expect((await chain.deploy({ name: 'later', source: moduleSource('') })).address).to.equal(toAddress);
    });

    it('a module sees one spelling of an address', async () => {
      await deployInline(
        chain,
        'mirror',
        `execute: { who: (ctx) => [ctx.sender, ctx.isAddress(ctx.sender), ctx.isAddress(ctx.sender.toUpperCase())] }`,
      );
      const { address } = chain.accounts[0];
      const result = await chain.submit([
        MsgExecute.pack({ sender: address.toUpperCase(), module: 'mirror', method: 'who' }),
      ]);
      expect(result.error.code).to.equal('INVALID_ADDRESS');
      const [{ result: bytes }] = await valueOf(
        chain.submit([MsgExecute.pack({ sender: address, module: 'mirror', method: 'who' })]),
      );
      expect(decodeValue(bytes)).to.deep.equal([address, true, false]);
    });

    it("a caller sees neither the engine's words nor a stack", async () => {
      const broken = await deployInline(chain, 'broken', `execute: { run: (ctx, nothing) => nothing.field }`);
      const caller = await deployInline(
        chain,
        'caller',
        `execute: { call(ctx) { try { ctx.call('broken', 'run'); } catch (error) { return error.message + error.stack; } } }`,
      );
      expect((await broken.execute('run')).error.message).to.match(
        /cannot read propert.* of undefined[^]*\bat /i,
      );
      expect(await valueOf(caller.execute('call'))).to.not.match(/Cannot read|\bat /);
    });
  });
});
