import { cpSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { connect } from 'portcullis/testing';
import { NodeFault } from '../../runtime/codec/errors.ts';
import { MsgDeploy, MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { SECOND } from '../../runtime/codec/time.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { deployProbe } from '../ibc/support.js';
import { chainFactory, expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import { alice, bob, codeOf, send, useChains } from './support.js';

const source = moduleSource(`
  init(ctx, calls = []) { for (const call of calls) ctx.schedule(call); },
  execute: {
    book: (ctx, calls) => calls.map((call) => ctx.schedule(call)),
    cancel: (ctx, id) => ctx.unschedule(id),
    note: (ctx, args) => ctx.store.set('note', [args, ctx.caller, ctx.sender === ctx.self.address]),
    fail(ctx) { ctx.store.set('note', 'spoiled'); throw new Error('on purpose'); },
    spin() { for (;;); },
    again: (ctx) => void ctx.schedule({ at: 0n, method: 'again', gas: 200_000 }),
    breed(ctx) {
      const [{ codeHash }, args] = [ctx.moduleInfo(ctx.self.name), [{ at: 0n, method: 'note' }]];
      for (const label of ['x', 'y', 'z']) ctx.deploy({ label, codeHash, args });
    },
    bind: (ctx) => void ctx.ports.bind('clock'),
    ping: (ctx) => ctx.ports.get('clock').channel('channel-0').send({ data: utf8.encode('tick'), timeoutTimestamp: 2n ** 63n }),
  },
  query: { fee: (ctx, gas) => ctx.scheduleFee(gas), note: (ctx) => ctx.store.get('note') },
  ibc: { version: 'v1' }`);

const ran = (chain) =>
  chain.scheduledResults.map(({ module, method, error }) => `${module}.${method} ${error?.code ?? 'ok'}`);
const typesIn = ({ events }) => events.map(({ type }) => type);

describe('scheduled calls', () => {
  const createChain = chainFactory();

  for (const engine of ['interpreter', 'jit']) {
    it(`run once when due, paid ahead, with a failure as an event, on ${engine}`, async () => {
      const genesis = { gasPriceFloor: '0.001stake', feeCollector: bob.address };
      const chain = await createChain({ engine, genesis, trace: true });
      const a = await chain.deploy({ name: 'a', source, funds: '1000stake' });
      const at = chain.time + 100n * SECOND;
      const calls = ['note', 'fail', 'spin', 'note'].map((method, args) => ({
        at,
        method,
        args,
        gas: 200_000,
      }));
      expect([await a.query('fee', 200_000), await a.query('fee')]).to.eql([
        [{ denom: 'stake', amount: 200n }],
        [{ denom: 'stake', amount: 1000n }],
      ]);
      const ids = await valueOf(a.execute('book', calls));
      expect(chain.balance(a.address)).to.equal(200n);
      await expectRefusal(a.execute('book', [{ at, method: 'note' }]), 'INSUFFICIENT_FUNDS', /1000stake/);
      await expectRefusal(a.execute('book', [{ at, method: 'note', gas: 2n ** 40n }]), 'LIMIT');
      const other = await chain.deploy({ name: 'other', source });
      const cancelled = [];
      for (const module of [other, a, a]) cancelled.push(await valueOf(module.execute('cancel', ids[3])));
      expect([cancelled, chain.balance(a.address)]).to.eql([[false, true, false], 400n]);
      expect(a.scheduled()[0]).to.eql({
        id: ids[0],
        at,
        method: 'note',
        args: 0,
        gas: 200_000n,
        fee: [{ denom: 'stake', amount: '200' }],
      });

      await chain.advanceTime(at - chain.time - 1n);
      expect(ran(chain)).to.eql([]);
      const collected = chain.balance(bob.address);
      await chain.advanceTime(1n);
      await chain.nextBlock();
      expect(ran(chain)).to.eql(['a.note ok', 'a.fail MODULE_ERROR', 'a.spin OUT_OF_GAS']);
      expect(chain.scheduledResults[1].trace.children[0]).to.include({ name: 'a.fail', rolledBack: true });
      expect([await a.query('note'), a.scheduled()]).to.eql([[0, 'a', true], []]);
      expect(chain.balance(bob.address) - collected).to.equal(600n);
    });
  }

  it("take turns within a tenth of a block's gas, so that a flood delays only itself", async () => {
    const chain = await createChain({ genesis: { maxBlockGas: 5_000_000 } });
    const gasLimit = 5_000_000;
    const at = chain.time + 100n * SECOND;
    const spin = { at, method: 'spin', gas: 220_000 };
    await chain.deploy({ name: 'flood', source, args: Array(20).fill(spin), gasLimit });
    await chain.deploy({
      name: 'large',
      source,
      args: [{ at: at + 1n, method: 'note', gas: 500_000 }],
      gasLimit,
    });
    await chain.advanceTime(200n * SECOND);
    for (let block = 0; block < 2; block++) await chain.nextBlock();
    const blocks = Object.values(Object.groupBy(chain.scheduledResults, ({ height }) => height));
    expect(blocks.map((results) => results.map(({ module }) => module).join())).to.eql([
      'flood',
      'large,flood',
      'flood,flood',
    ]);
  });

  it('gain no turns by deploying modules, and never follow themselves within a block', async () => {
    const chain = await createChain();
    const at = chain.time + 100n * SECOND;
    await chain.deploy({ name: 'parent', source, args: [{ at, method: 'breed', gas: 5e6 }] });
    await chain.deploy({ name: 'honest', source, args: Array(2).fill({ at: at + 2n, method: 'note' }) });
    await chain.advanceTime(at - chain.time);
    await chain.nextBlock();
    expect(chain.scheduledResults.map(({ module }) => module)).to.eql([
      'parent',
      'parent/x',
      'honest',
      'parent/y',
      'honest',
      'parent/z',
    ]);
    await valueOf(chain.module('honest').execute('again'));
    for (let block = 0; block < 2; block++) await chain.nextBlock();
    expect(ran(chain).slice(6)).to.eql(['honest.again ok', 'honest.again ok']);
  });

  it('wait through a pause, a restart and an export, and are refunded at removal', async () => {
    const first = await createChain({ genesis: { gasPriceFloor: '0.001stake' } });
    const at = first.time + 100n * SECOND;
    const args = [at, at + 1000n * SECOND].map((time) => ({ at: time, method: 'note' }));
    await valueOf((await first.deploy({ name: 'a', source, args, funds: '2000stake' })).pause());
    await first.advanceTime(200n * SECOND);
    expect([ran(first), typesIn(first).at(-1)]).to.eql([[], 'hold_schedule']);
    await first.restart();
    const chain = await createChain(first.exportGenesis());
    await valueOf(chain.module('a').resume());
    await chain.nextBlock();
    expect(typesIn(await chain.module('a').remove({ recipient: bob.address }))).to.include('unschedule');
    await chain.advanceTime(2000n * SECOND);
    expect([ran(chain), chain.balance(bob.address)]).to.eql([['a.note ok'], 1000n]);
  });

  it('send packets that are relayed', async () => {
    const [chain, far] = [await createChain(), await createChain()];
    const a = await chain.deploy({ name: 'a', source });
    await Promise.all([valueOf(a.execute('bind')), deployProbe(far)]);
    const link = await connect(chain, far);
    await link.openChannel({ portA: 'clock', portB: 'probe' });
    await valueOf(a.execute('book', [{ at: 0n, method: 'ping' }]));
    await chain.nextBlock();
    await link.relay();
    expect(typesIn(chain)).to.include('acknowledge_packet');
  });
});

describe('a scheduled call among nodes', () => {
  const chains = useChains();

  it('runs on one that has joined by state sync', async () => {
    const [chain, joiner] = [
      chains.start({ directory: chains.directory(), snapshotInterval: 2 }),
      chains.open(),
    ];
    const [code, args] = [await bundleModule({ source }), encodeValue([{ at: 0n, method: 'note' }])];
    const { appHash } = chain.block([
      chain.sign(MsgDeploy.pack({ sender: alice.address, name: 'a', code, args })),
    ]);
    while (chain.application.listSnapshots().snapshots.length === 0) await sleep(5);
    const [snapshot] = chain.application.listSnapshots().snapshots;
    const { chunk } = chain.application.loadSnapshotChunk({ ...snapshot, chunk: 0 });
    joiner.application.offerSnapshot({ snapshot, appHash });
    joiner.application.applySnapshotChunk({ index: 0, chunk, sender: 'peer' });
    joiner.height = 2n;
    const response = joiner.block();
    expect([typesIn(response), response]).to.eql([['scheduled_call'], chain.block()]);
  });

  it('is put off by the proposer if it faults, while the chain and other modules go on', async () => {
    const wrapRunner = (runner) => ({
      check: (...given) => runner.check(...given),
      loadPrice: (code) => runner.loadPrice(code),
      close: () => runner.close(),
      run(program, request, ...rest) {
        if (program.owner === 'bad' && Buffer.from(request).includes('execute\xa4fail', 0, 'latin1'))
          throw new NodeFault('the isolate died');
        return runner.run(program, request, ...rest);
      },
    });
    const [proposer, other] = [chains.start({ wrapRunner }), chains.start({ wrapRunner })];
    const [code, sender] = [await bundleModule({ source }), alice.address];
    const args = encodeValue([{ at: 0n, method: 'again', gas: 200_000 }]);
    const setUp = proposer.sign([
      MsgDeploy.pack({ sender, name: 'good', code, args }),
      MsgDeploy.pack({ sender, name: 'bad', code }),
      MsgExecute.pack({
        sender,
        module: 'bad',
        method: 'book',
        args: encodeValue([{ at: 0n, method: 'fail' }]),
      }),
    ]);
    for (const chain of [proposer, other]) expect(codeOf(chain.deliver(setUp))).to.equal('ok');
    expect(other.accepts([])).to.equal(false);

    const seen = [];
    for (let block = 0; block < 2; block++) {
      const txs = proposer.prepare([proposer.sign(send(alice, bob, 1))]);
      expect([txs.length, other.accepts(txs), other.accepts(txs.toReversed())]).to.eql([2, true, false]);
      expect(codeOf(other.check(txs[0]))).to.equal('INVALID_ENCODING');
      const response = proposer.block(txs);
      expect(other.block(txs)).to.eql(response);
      seen.push(
        response.events
          .filter(({ type }) => type !== 'schedule')
          .map(({ type, attributes }) => `${type} ${attributes[0].value}`),
      );
    }
    expect(seen).to.eql([
      ['postpone_schedule good', 'postpone_schedule bad'],
      ['scheduled_call good', 'postpone_schedule bad'],
    ]);
    expect(proposer.faults).to.have.length(1);
  });

  it('is put off once it has killed the process twice, and stays so while another does the same', async () => {
    let home = chains.directory();
    let left;
    // A copy made in the middle of the call is what a dead process would leave.
    const wrapRunner = (runner) => ({
      check: (...given) => runner.check(...given),
      loadPrice: (code) => runner.loadPrice(code),
      close: () => runner.close(),
      run(program, request, ...rest) {
        if (Buffer.from(request).includes('execute\xa4fail', 0, 'latin1') && left === undefined) {
          left = { module: program.owner, home: chains.directory() };
          cpSync(home, left.home, { recursive: true });
        }
        return runner.run(program, request, ...rest);
      },
    });
    let chain = chains.start({ directory: home, wrapRunner });
    const [code, args] = [await bundleModule({ source }), encodeValue([{ at: 0n, method: 'fail' }])];
    chain.deliver(
      chain.sign(['a', 'b'].map((name) => MsgDeploy.pack({ sender: alice.address, name, code, args }))),
    );

    const deaths = [];
    let proposal = chain.prepare([]);
    while (left !== undefined && deaths.length < 6) {
      deaths.push(left.module);
      [home, left] = [left.home, undefined];
      chain = chains.open({ directory: home, wrapRunner });
      proposal = chain.prepare([]);
    }
    expect(deaths).to.eql(['a', 'a', 'b', 'b']);
    expect(typesIn(chain.block(proposal))).to.eql(['postpone_schedule', 'postpone_schedule']);
  });
});
