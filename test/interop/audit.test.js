// With its default seed and runs, the audit finds a flaw behind each kind of step, and shrinks the way to it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { auditModule } from '../../runtime/kits/security/index.ts';
import { describeReport } from '../../runtime/cli/audit-report.ts';
import { moduleSource } from '../support/modules.js';
import { portcullis } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

const OWED = `const owe = (ctx, amount) => ctx.store.set('owed', (ctx.store.get('owed') ?? 0n) + amount);`;
const BOOKS = `query: { owed: (ctx) => ctx.store.get('owed') ?? 0n }`;
const invariants = {
  'the books match the bank': async ({ chain, module }) =>
    (await module.query('owed')) === chain.balance(module.address),
};

/** Of a module that keeps books, the steps that break them as the command words them. */
async function flawOf(members, options = {}) {
  const spec = { source: moduleSource(`${members}, ${BOOKS}`, OWED), invariants, ...options };
  const report = await auditModule(spec);
  expect(report.failure?.invariant).to.equal('the books match the bank');
  return describeReport(report, spec)
    .split(/\n {2}\d\. /)
    .slice(1);
}

describe('an audit', function () {
  this.timeout(120_000);
  const folder = scratchFolder();

  it('finds a module that takes any token for its own', async () => {
    const steps = await flawOf(`transfer: { onReceived: (ctx, { coin }) => owe(ctx, coin.amount) }`);
    expect(steps).to.have.length(1);
    expect(steps[0]).to.match(/^the counterparty sends its own 1uforeign to audited/);
  });

  it('finds a refund that is forgotten, with arguments from the schema', async () => {
    const steps = await flawOf(`funds: { pay: ['stake'] },
      execute: { pay: checked(schema.object({ channel: schema.string(), receiver: schema.address() }), (ctx, args) =>
        ctx.call('transfer', 'send', { ...args, timeoutTimestamp: 2n ** 63n }, { funds: ctx.funds })) },
      transfer: { onSettled() {} }`);
    expect(steps[0]).to.match(/^account \d calls audited\.pay\(\{"channel":"channel-0",.* with 1stake$/);
    expect(steps.slice(1)).to.deep.equal(['the counterparty refuses the transfers in flight']);
  });

  it('finds what goes wrong only when a timer has run out', async () => {
    const steps = await flawOf(
      `execute: { arm: (ctx) => ctx.schedule({ at: ctx.block.time + 40n * 86_400n * 10n ** 9n, method: 'fire' }), fire: (ctx) => owe(ctx, 1n) }`,
      { calls: [{ method: 'arm' }] },
    );
    expect(steps).to.deep.equal(['a user calls arm', 'time passes until the next timer']);
  });

  const escrow = (ending) => `funds: { hold: ['stake'] }, flows: { *hold(flow) {
    try { var signal = yield* flow.signal('release', { timeout: 10n ** 18n, schema: schema.literal('now') }); }
    finally { if (${ending}) yield* flow.step((ctx) => owe(ctx, 1n)); } } }`;
  const held = {
    calls: [{ method: 'hold' }],
    signals: [{ name: 'release', value: 'now' }],
  };

  it('finds a flow that goes wrong at a signal', async () => {
    expect(await flawOf(escrow('signal'), held)).to.deep.equal([
      'a user calls hold',
      "the flow's sender signals release to flow 1 of audited",
    ]);
  });

  it('finds a flow that goes wrong when it is cancelled', async () => {
    expect(await flawOf(escrow('flow.isCancelled'), held)).to.deep.equal([
      'a user calls hold',
      'the admin cancels flow 1 of audited',
    ]);
  });

  for (const seed of [1, 2]) {
    it(`finds a refund that is forgotten after another account's signal, with the seed ${seed}`, async () => {
      const members = `funds: { order: ['stake'] }, init: (ctx) => ctx.store.set('clerk', ctx.sender),
        execute: { a() {}, b() {}, c() {}, d() {} },
        flows: { *order(flow, channel) {
          const from = yield* flow.step((ctx) => (owe(ctx, 5n), ctx.store.get('clerk')));
          if (!(yield* flow.signal('ship', { timeout: 10n ** 14n, from }))) return;
          yield* flow.step((ctx) => owe(ctx, -5n));
          const outcome = yield* flow.transfer({ channel, receiver: 'far', coin: flow.funds[0] });
          if (outcome === 'error') yield* flow.step((ctx) => owe(ctx, 5n));
        } }`;
      const order = { method: 'order', args: 'channel-0', funds: '5stake', signer: 1 };
      const calls = [order, ...[...'abcd'].map((method) => ({ method }))];
      expect(await flawOf(members, { calls, seed })).to.include(
        'account 0 signals ship to flow 1 of audited',
      );
    });
  }

  it('notes a flow that fails and a scheduled call that does', async () => {
    const source = moduleSource(`
      execute: { arm: (ctx) => ctx.schedule({ at: ctx.block.time + 10n ** 10n, method: 'fire' }), fire() { throw new Error('no'); } },
      flows: { *nap(flow) { yield* flow.sleep(40n * 86_400n * 10n ** 9n); throw new Error('no'); } }`);
    const { failure, notes } = await auditModule({ source });
    expect(failure).to.equal(undefined);
    expect(notes).to.deep.equal([
      'a scheduled call of audited.fire can fail',
      'the flow audited.nap can fail, with MODULE_ERROR',
    ]);
  });

  it('takes several files, and exits with 1 if it exercised nothing', async () => {
    const [front, back] = ['front.ts', 'back.ts'].map((name) => join(folder, name));
    writeFileSync(front, moduleSource(`execute: { ask: (ctx) => ctx.query('back', 'answer') }`));
    writeFileSync(back, moduleSource(`query: { answer: () => 1 }`));
    const [alone, both] = await Promise.all(
      [[front], [front, back]].map((files) => portcullis('audit', ...files, '--runs', '4')),
    );
    expect([alone.status, both.status]).to.deep.equal([1, 0]);
    expect(alone.stdout).to.match(
      /^never {2}audited\.ask.*back.*\nran {4}time passing.*\nNothing was exercised/m,
    );
    expect(both.stdout).to.match(/^ran {4}audited\.ask: (\d+) of \1$/m);
  });
});
