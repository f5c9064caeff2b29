// What those who set a flow going can and cannot do to it, and it to them.
import { expect } from 'chai';
import { MsgSignalFlow } from '../../runtime/codec/schemas/flow.ts';
import { chainFactory, deployInline, expectRefusal, valueOf } from '../support/modules.js';
import { actorCode, SECOND } from './support.js';

const HOUR = 3600n * SECOND;
/** Takes its last step under as many gas caps as it is told, with no module on the stack. */
const DIVER = `execute: {
  dive(ctx, { caps, message, answer }) {
    if (caps > 0) ctx.after('diver', 'dive', { caps: caps - 1, message, answer }, { gas: 30_000_000 });
    else if (message) ctx.accounts.get().submitAfter([message]);
    else ctx.answer(...answer);
  },
  price: () => 12,
}`;
const ASKER = `flows: {
  *ask(flow, key) {
    if (key) yield* flow.wait(() => ({ from: 'diver', key }));
    else yield* flow.signal('go', { timeout: 10n ** 13n, from: 'anyone' });
    try { return yield* flow.step((ctx) => ctx.call('diver', 'price', null, { gas: 100_000 })); } catch { return 'caught'; }
  },
  *chain(flow, left) { if (left > 0) yield* flow.step((ctx) => ctx.after('asker', 'chain', left - 1)); },
  *twice(flow) {
    return yield* flow.wait((ctx) => {
      for (const value of ['first', 'second']) ctx.after('diver', 'dive', { caps: 0, answer: ['asker', 'key', value] });
      return { from: 'diver', key: 'key' };
    });
  },
  *queue(flow, place) {
    yield* flow.wait(() => ({ from: 'asker', key: String(place) }));
    yield* flow.step((ctx) => ctx.answer('asker', String(place + 1), null));
  },
},
execute: { open: (ctx) => ctx.answer('asker', '1', null) }`;

describe('a flow and its neighbours', () => {
  const createChain = chainFactory();

  async function createPair() {
    const chain = await createChain();
    return [await deployInline(chain, 'diver', DIVER), await deployInline(chain, 'asker', ASKER)];
  }

  it('has all its gas caps, under however many it was resumed', async () => {
    const [diver, asker] = await createPair();
    for (const caps of [14, 15, 16]) {
      const id = await valueOf(asker.execute('ask'));
      const value = { sender: diver.address, module: 'asker', id, signal: 'go' };
      const message = { typeUrl: '/portcullis.flow.v1.MsgSignalFlow', value };
      await valueOf(diver.execute('dive', { caps, message }, { gasLimit: 50_000_000n }));
      expect(asker.flow(id).result, `a signal under ${caps}`).to.equal(12);
    }
    for (const caps of [14, 15]) {
      const id = await valueOf(asker.execute('ask', 'key'));
      await valueOf(diver.execute('dive', { caps, answer: ['asker', 'key', 0] }, { gasLimit: 50_000_000n }));
      expect(asker.flow(id).result, `an answer under ${caps}`).to.equal(12);
    }
  });

  it('takes no signal that would leave its log unreadable, or that holds a handle', async () => {
    const chain = await createChain();
    const asker = await deployInline(chain, 'asker', ASKER);
    const id = await valueOf(asker.execute('ask'));
    const signal = (args) =>
      chain.submit([
        MsgSignalFlow.pack({ sender: chain.accounts[0].address, module: 'asker', id, signal: 'go', args }),
      ]);
    const nested = (depth) => Buffer.from(`${'91'.repeat(depth)}00`, 'hex');
    await expectRefusal(signal(Buffer.from('d64800000000', 'hex')), 'BAD_HANDLE');
    await expectRefusal(signal(Buffer.from('0000', 'hex')), 'INVALID_ENCODING');
    await expectRefusal(signal(nested(64)), 'LIMIT', /nested deeper/);
    await valueOf(signal(nested(63)));
    expect(asker.flow(id).result).to.equal('caught');
  });

  it('keeps the first answer of two that come within the step that asked', async () => {
    const [, asker] = await createPair();
    expect(asker.flow(await valueOf(asker.execute('twice'))).result).to.equal('first');
  });

  it('cannot nest others without end, and one that is too deep can be retried', async () => {
    const [, asker] = await createPair();
    for (let place = 1; place <= 10; place++) await valueOf(asker.execute('queue', place));
    await valueOf(asker.execute('open'));
    expect(asker.flows().map(({ id, status }) => [id, status])).to.eql([
      [9n, 'stalled'],
      [10n, 'waiting'],
    ]);
    await valueOf(asker.retryFlow(9n));
    expect(asker.flows()).to.eql([]);

    await valueOf(asker.execute('chain', 16));
    const tooDeep = asker.execute('chain', 17, { gasLimit: 20_000_000n });
    await expectRefusal(tooDeep, 'OUT_OF_GAS', /a flow under more than 16 other/);
  });

  describe('whose step pauses its module', () => {
    const BRAKE = `flows: {
      *brake(flow, { waits, goesOn }) {
        if (waits === 'time') yield* flow.sleep(1n);
        if (waits === 'answer') yield* flow.wait(() => ({ from: 'diver', key: 'key' }));
        yield* flow.step((ctx) => ctx.call('guardian', 'pause'));
        if (!goesOn) return 'paused';
        try { return yield* flow.step((ctx) => (ctx.store.set('stepped', true), 'stepped')); } catch { return 'caught'; }
      },
    },
    query: { stepped: (ctx) => ctx.store.get('stepped') }`;
    const GUARDIAN = `execute: Object.fromEntries(['Pause', 'Resume'].map((verb) => [verb.toLowerCase(), (ctx) => {
      const value = { sender: ctx.self.address, module: 'brake' };
      ctx.accounts.get().submit([{ typeUrl: '/portcullis.module.v1.Msg' + verb, value }]);
    }]))`;

    it('takes no other step until that is resumed and it is retried, but may end', async () => {
      const chain = await createChain();
      const diver = await deployInline(chain, 'diver', DIVER);
      const guardian = await deployInline(chain, 'guardian', GUARDIAN);
      const brake = await deployInline(chain, 'brake', BRAKE);
      await valueOf(brake.setAdmin(guardian.address));
      const ids = [];
      for (const waits of ['nothing', 'time', 'answer']) {
        const id = await valueOf(brake.execute('brake', { waits, goesOn: true }));
        await valueOf(diver.execute('dive', { caps: 0, answer: ['brake', 'key', 0] }));
        const { status, error } = brake.flow(id);
        expect([status, error?.code, brake.info().status], waits).to.eql([
          'stalled',
          'MODULE_PAUSED',
          'paused',
        ]);
        await expectRefusal(brake.retryFlow(id), 'MODULE_PAUSED');
        await valueOf(guardian.execute('resume'));
        ids.push(id);
      }
      expect(await brake.query('stepped')).to.equal(undefined);
      for (const id of ids) await valueOf(brake.retryFlow(id));
      ids.push(await valueOf(brake.execute('brake', {})));
      expect(ids.map((id) => brake.flow(id).result)).to.eql(['stepped', 'stepped', 'stepped', 'paused']);
    });
  });

  it('is paid for by whoever answers it during a pause, on a chain with a floor', async () => {
    const chain = await createChain({ engine: 'jit', genesis: { gasPriceFloor: '0.001stake' } });
    const actor = await chain.deploy({ name: 'actor', code: await actorCode() });
    const oracle = await deployInline(chain, 'diver', DIVER);
    const id = await valueOf(actor.execute('act', [['wait', 'diver', 'key'], 'work']));
    await valueOf(actor.pause());
    const { gasUsed } = await oracle.execute('dive', { caps: 0, answer: ['actor', 'key', 0] });
    expect(Number(gasUsed)).to.be.above(Number(actor.scheduled()[0].gas));
    await valueOf(actor.resume());
    await chain.nextBlock();
    expect(actor.flow(id).status).to.equal('done');
  });

  it("counts the keeping of its log against a block's share, however little gas its timer has", async () => {
    const chain = await createChain({ engine: 'jit', genesis: { maxBlockGas: '50000000' } });
    const actor = await chain.deploy({ name: 'actor', code: await actorCode() });
    const acts = [
      ['large', 60_000],
      ['large', 60_000],
      ['sleep', HOUR, { gas: 1 }],
    ];
    for (let count = 0; count < 8; count++) await valueOf(actor.execute('act', acts));
    await chain.advanceTime(HOUR);
    // Each is written twice, at 4 gas a byte, and the share is 5,000,000.
    expect(actor.flows().filter(({ status }) => status === 'stalled')).to.have.length(6);
  });

  it('cannot end the timer that answers it, if that gives each answer a cap', async () => {
    const chain = await createChain({ engine: 'jit' });
    const actor = await chain.deploy({ name: 'actor', code: await actorCode() });
    const oracle = await deployInline(
      chain,
      'oracle',
      `execute: {
        book: (ctx) => ctx.schedule({ at: 0n, method: 'tick', gas: 2_000_000 }),
        tick(ctx) {
          for (const key of ['greedy', 'modest'])
            ctx.after(ctx.self.name, 'tell', key, { gas: 500_000, onFailure: 'notTold' });
        },
        tell: (ctx, key) => ctx.answer('actor', key, 12n),
        notTold() {},
      }`,
    );
    const greedy = await valueOf(actor.execute('act', [['wait', 'oracle', 'greedy'], 'spin']));
    const modest = await valueOf(actor.execute('act', [['wait', 'oracle', 'modest']]));
    await valueOf(oracle.execute('book'));
    await chain.nextBlock();
    expect([actor.flow(greedy).status, actor.flow(modest).result]).to.eql(['waiting', [12n]]);
  });
});
