import { expect } from 'chai';
import { connect, TestChain } from 'portcullis/testing';
import { deployProbe } from '../ibc/support.js';
import { chainFactory, deployInline, expectRefusal, valueOf } from '../support/modules.js';

/** `run` takes a list of steps, each `[member of ctx, …parameters]`, and notes that it has returned. */
const PUPPET = `
  execute: {
    run(ctx, [name, ...steps]) {
      const outcomes = steps.map(([member, ...given]) =>
        member === 'try' ? attempt(() => ctx[given[0]](...given.slice(1))) : ctx[member](...given));
      ctx.emit('done', { name, caller: ctx.caller ?? '', funds: ctx.funds[0]?.amount ?? 0 });
      return outcomes;
    },
    fail(ctx) { ctx.after(ctx.self.name, 'run', ['never']); throw new Error('no'); },
    spin() { for (;;); },
    failed: (ctx, failure) => ctx.store.set('failure', failure),
    again: (ctx) => ctx.after(ctx.self.name, 'again'),
    nest: (ctx) => ctx.after(ctx.self.name, 'nest', null, { gas: 1e9 }),
    lend(ctx, rights) { ctx.after('b', 'use', ctx.caps.create('key').attenuate({ rights }).handle); },
    use(ctx, handle) { handle.use(); ctx.emit('done', { name: handle.inspect().resource }); },
  },
  query: {
    failure: (ctx) => ctx.store.get('failure'),
    after: (ctx) => ctx.after('b', 'run', ['x']),
    info: (ctx, name) => ctx.moduleInfo(name),
  },
  init(ctx) { ctx.ports.bind('port-' + ctx.self.name); },
  ibc: {
    version: 'v1',
    onRecvPacket(ctx, { data }) {
      const text = utf8.decode(data);
      ctx.emit('done', { name: text });
      ctx.after('b', text === 'good' ? 'run' : 'fail', ['followed']);
      return text === 'refused' ? ack.error('no', 77) : ack.success();
    },
  }`;

const doneIn = ({ events }) =>
  events
    .filter(({ type }) => type === 'module-done')
    .map(({ attributes }) => Object.fromEntries(attributes.map(({ key, value }) => [key, value])));
const namesIn = (source) => doneIn(source).map(({ name }) => name);

for (const engine of ['interpreter', 'jit']) {
  describe(`ctx.after and ctx.moduleInfo on ${engine}`, () => {
    const createChain = chainFactory();
    let chain, a, b, start;
    before(async () => {
      chain = await TestChain.create({ engine });
      a = await deployInline(chain, 'a', PUPPET, { funds: '100stake' });
      b = await deployInline(chain, 'b', PUPPET, { admin: null });
      start = chain.snapshot();
    });
    afterEach(() => start.restore());
    after(() => chain.close());

    it('finds a module by its address, and none at any other text or once it is removed', async () => {
      expect(await b.query('info', { address: a.address })).to.include({ name: 'a', address: a.address });
      await valueOf(a.remove());
      for (const address of [
        a.address,
        chain.accounts[0].address,
        b.address.toUpperCase(),
        'b',
        'é'.repeat(9999),
      ])
        expect(await b.query('info', { address })).to.equal(undefined);
    });

    it('runs calls in order once the outermost has returned, with funds, caller and handles', async () => {
      const funds = [{ denom: 'stake', amount: 7n }];
      const result = await a.execute('run', [
        'outer',
        ['after', 'b', 'run', ['first', ['after', 'b', 'run', ['third']]], { funds }],
        ['call', 'b', 'run', ['inner', ['after', 'a', 'run', ['second']]]],
        ['try', 'call', 'b', 'fail'],
      ]);
      expect(doneIn(result).map(({ name, caller, funds: paid }) => `${name} ${caller} ${paid}`)).to.eql([
        'inner a 0',
        'outer  0',
        'first a 7',
        'second b 0',
        'third b 0',
      ]);
      expect(namesIn(await a.execute('lend', ['pass']))).to.deep.equal(['module/a/key']);
    });

    it('fails the whole, unless it names a method for the failure', async () => {
      await expectRefusal(a.execute('run', ['x', ['try', 'after', 'b', 'fail']]), 'MODULE_ERROR');
      await expectRefusal(a.execute('run', ['x', ['after', 'c', 'run']]), 'UNKNOWN_MODULE');
      await expectRefusal(a.execute('again'), 'LIMIT', /1024 calls/);
      await expectRefusal(a.execute('nest'), 'LIMIT', /16 deep/);
      expect((await a.tryQuery('after')).error.code).to.equal('NOT_PERMITTED');

      const options = { gas: 500_000, onFailure: 'failed', funds: [{ denom: 'stake', amount: 7n }] };
      const args = ['undone', ['after', 'b', 'spin']];
      expect(namesIn(await a.execute('run', ['x', ['after', 'b', 'run', args, options]]))).to.eql(['x']);
      expect(await a.query('failure')).to.deep.include({
        module: 'b',
        method: 'run',
        args,
        code: 'OUT_OF_GAS',
      });
      expect(chain.balance(a.address)).to.equal(100n);
      const starved = ['x', ['after', 'b', 'spin', null, { gas: 5e7, onFailure: 'failed' }]];
      await expectRefusal(a.execute('run', starved, { gasLimit: 1_000_000 }), 'OUT_OF_GAS');
    });

    it('keeps what a capped callee queues inside the cap and the catch', async () => {
      const capped = (...step) => [
        'try',
        'call',
        'b',
        'run',
        ['inner', ['after', ...step]],
        { gas: 500_000 },
      ];
      const steps = [
        capped('b', 'spin'),
        capped('b', 'fail'),
        capped('a', 'run', ['back']),
        capped('b', 'run', ['own']),
      ];
      const result = await a.execute('run', ['outer', ...steps]);
      expect(result.value).to.deep.equal(['OUT_OF_GAS', 'MODULE_ERROR', 'REENTRY', 'ok']);
      expect(namesIn(result)).to.deep.equal(['inner', 'own', 'outer']);
    });

    it('makes its failure the error ack of a packet, and does not run after one', async () => {
      const far = await createChain();
      const probe = await deployProbe(far);
      const link = await connect(chain, far);
      await link.openChannel({ portA: 'port-a', portB: 'probe' });
      for (const text of ['good', 'bad', 'refused']) await valueOf(probe.execute('send', { text }));
      await link.relay();
      expect(namesIn(chain)).to.deep.equal(['good', 'followed']);
      const refusals = chain.events.filter(({ type }) => type === 'packet_refused');
      expect(refusals.map(({ attributes }) => attributes.at(-1).value)).to.eql(['MODULE_ERROR', 'ERROR_ACK']);
    });

    it('describes a module until it is removed', async () => {
      const { address, codeHash } = a.info();
      expect(await b.query('info', 'a')).to.eql({
        name: 'a',
        address,
        codeHash,
        admin: chain.accounts[0].address,
      });
      expect((await b.query('info', 'b')).admin).to.equal(null);
      await valueOf(a.remove());
      for (const name of ['a', 'B', 'c', '../b']) expect(await b.query('info', name)).to.equal(undefined);
    });
  });
}
