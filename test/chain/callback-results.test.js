// A callback that says "no" with its result, where the chain wants none.
import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { expectRejection } from '../support/errors.js';
import { deployInline, expectRefusal, moduleSource, valueOf } from '../support/modules.js';

const ANSWERS = `({ ack: ack.error('not you'), error: new Error('not you'), false: false, true: true })`;
const STEPS = ['OpenInit', 'OpenTry', 'OpenAck', 'OpenConfirm', 'CloseInit', 'CloseConfirm'].map(
  (step) => `onChan${step}`,
);
const GATE = `
  init: (ctx) => ctx.ports.bind('gate'),
  execute: {
    answer: (ctx, answers) => ctx.store.set('answers', answers),
    send: (ctx, id) => ctx.ports.get('gate').channel(id).send({ data: Uint8Array.of(1), timeoutTimestamp: 2n ** 63n }),
  },
  query: { last: (ctx) => ctx.store.get('last') },
  ibc: {
    version: 'v1',
    ...Object.fromEntries(${JSON.stringify([...STEPS, 'onAcknowledgementPacket'])}.map((name) => [name, (ctx) => {
      ctx.store.set('last', name);
      return ${ANSWERS}[ctx.store.get('answers')?.[name]];
    }])),
  }`;

for (const engine of ENGINE_NAMES) {
  describe(`a callback's result, on ${engine}`, () => {
    const lines = [];
    let chains, gates, link;
    before(async () => {
      const onLog = (line) => lines.push(line);
      chains = await Promise.all(
        ['a-1', 'b-1'].map((chainId) => TestChain.create({ chainId, engine, onLog })),
      );
      gates = await Promise.all(chains.map((chain) => deployInline(chain, 'gate', GATE)));
      link = await connect(...chains);
    });
    after(() => Promise.all(chains.map((chain) => chain.close())));
    const answer = (answers) => Promise.all(gates.map((gate) => valueOf(gate.execute('answer', answers))));
    const open = () => link.openChannel({ portA: 'gate', portB: 'gate', version: 'v1' });

    it('is only logged where there is nothing left to refuse', async () => {
      await answer({ onChanOpenTry: 'true', onAcknowledgementPacket: 'ack', onChanCloseConfirm: 'error' });
      const channel = await open();
      await valueOf(gates[0].execute('send', channel.idA));
      await link.relay();
      expect(await gates[0].query('last')).to.equal('onAcknowledgementPacket');
      await link.closeChannel(channel);
      expect(await gates[1].query('last')).to.equal('onChanCloseConfirm');
      expect(lines.join()).to.match(
        /onAcknowledgementPacket cannot refuse.*onChanCloseConfirm cannot refuse/,
      );
    });

    it('refuses a step of a handshake', async () => {
      for (const [index, step] of STEPS.slice(0, 5).entries()) {
        await answer({ [step]: ['false', 'ack', 'error', 'ack', 'false'][index] });
        const handshake = open().then((channel) => link.closeChannel(channel));
        await expectRejection(
          handshake,
          'MODULE_ERROR',
          new RegExp(`${step} refused(: not you| by returning false)`),
        );
      }
    });

    it('refuses a deployment or an upgrade, unless it is only false', async () => {
      const members = `init: (ctx, kind) => ${ANSWERS}[kind], migrate: (ctx, kind) => ${ANSWERS}[kind]`;
      await expectRejection(
        deployInline(chains[0], 'shy', members, { args: 'ack' }),
        'MODULE_ERROR',
        /init refused: not you/,
      );
      const shy = await deployInline(chains[0], 'shy', members, { args: 'false' });
      await expectRefusal(
        shy.upgrade({ source: moduleSource(members), args: 'error' }),
        'MODULE_ERROR',
        /migrate refused/,
      );
    });

    it('cannot come from code that would never run', async () => {
      for (const [members, message] of [
        ['*init() {}', /init in the module is a generator/],
        ['transfer: { *onReceived() {} }', /onReceived in transfer is a generator/],
        [`execute: { 'transfer.onSettled'() {} }`, /belongs in the transfer section/],
      ])
        await expectRejection(deployInline(chains[0], 'idle', members), 'REJECTED_CODE', message);
    });
  });
}
