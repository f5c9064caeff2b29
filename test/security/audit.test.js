import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { schema } from 'portcullis/sdk';
import { auditModule } from 'portcullis/security';
import { testAccount } from 'portcullis/testing';
import { describeReport } from '../../runtime/cli/audit-report.ts';
import { readSpec } from '../../runtime/cli/audit-spec.ts';
import { readMethods } from '../../runtime/codec/methods.ts';
import { Values } from '../../runtime/kits/security/audit-values.ts';
import { describeMethods } from '../../sdk/guest/description.ts';
import { expectRejection } from '../support/errors.js';
import { moduleSource } from '../support/modules.js';
import { scratchFolder } from '../support/scratch.js';
import { warningsOf } from '../support/warnings.js';

describe('an audit', () => {
  const folder = scratchFolder();

  it('fails if everything is refused, and says why', async () => {
    const source = moduleSource(`execute: { open() { throw new Error('not set up'); } }`);
    const report = await auditModule({ source, invariants: { holds: () => true }, runs: 4 });
    expect(report.failure).to.deep.include({ invariant: 'something is exercised', steps: [] });
    expect(describeReport(report, {})).to.match(
      /never {2}audited\.open: 0 of \d+ \(not set up .*\)\nran {4}time passing.*\nNothing was exercised/,
    );
  });

  it('deploys several modules, with grants, and starts each run from one set-up', async () => {
    const registry = moduleSource(`
      execute: { enrol: (ctx) => ctx.store.set('count', 0), count: (ctx) => ctx.store.set('count', ctx.store.get('count') + 1) },
      query: { count: (ctx) => ctx.store.get('count') }`);
    writeFileSync(join(folder, 'registry.ts'), registry);
    const spec = `export default {
      name: 'minter',
      modules: [{ name: 'registry', path: 'registry.ts' }],
      args: ({ modules }) => modules.registry.name,
      grants: { bank: [{ name: 'mint', mintPrefix: 'gold/' }] },
      setup: ({ modules }) => modules.registry.execute('enrol'),
      calls: [{ method: 'mint' }],
      invariants: { counted: async ({ chain, module, modules }) => BigInt(await modules.registry.query('count')) === chain.balance(module.address, 'gold/bar') },
      runs: 3,
      steps: 4,
    };`;
    writeFileSync(join(folder, 'audit.js'), spec);
    const source = moduleSource(`init: (ctx, name) => ctx.store.set('registry', name),
      execute: { mint(ctx) { ctx.call(ctx.store.get('registry'), 'count'); ctx.caps.get('mint').mint(ctx.self.address, { denom: 'gold/bar', amount: 1n }); } }`);
    const options = await readSpec(join(folder, 'audit.js'));
    const firstCounts = new Map();
    const fresh = async (world) =>
      void (firstCounts.has(world) || firstCounts.set(world, await world.modules.registry.query('count')));
    const report = await auditModule({ ...options, source, invariants: { ...options.invariants, fresh } });
    expect(report.failure).to.equal(undefined);
    expect([...firstCounts.values()]).to.deep.equal([0, 0, 0]);
    expect(report.coverage[0]).to.include({ name: 'minter.mint', refusal: undefined });
    expect(report.coverage[0].succeeded).to.be.above(0);
    expect(describeReport(report, options)).to.match(
      /^holds {2}minter has bank\/grants: .*; mints gold\/…$/m,
    );
    expect(report.authority.map(({ resource }) => resource)).to.include.members([
      'account/registry',
      'bank/grants',
    ]);
  });

  it('says whose deployment failed, and where its argument goes', async () => {
    const source = moduleSource(`init: checked(schema.object({ rate: schema.string() }), () => {})`);
    const path = join(folder, 'rated.ts');
    writeFileSync(path, source);
    await expectRejection(
      auditModule({ path }),
      'MODULE_ERROR',
      /^deploying audited \(.*rated\.ts\) failed: args must .*\nNo argument was given .* the spec's args\.$/,
    );
    await expectRejection(
      auditModule({ source, args: { rate: '1' }, modules: [{ name: 'first', source }] }),
      'MODULE_ERROR',
      /^deploying first failed: .*\n.* its entry of the spec's modules\.$/,
    );
  });

  it('refuses a call of a method that is not there, and a spec with a misspelt key', async () => {
    await expectRejection(
      auditModule({ source: moduleSource(''), calls: [{ method: 'absent' }] }),
      'UNKNOWN_METHOD',
    );
    writeFileSync(join(folder, 'misspelt.js'), 'export default { transfers: [{ demon: "stake" }] };');
    await expectRejection(readSpec(join(folder, 'misspelt.js')), 'USAGE', /transfers\[0\].*demon/);
  });

  it("refuses a program's unknown option that could be an invariant", async () => {
    const options = { source: moduleSource(''), invariant: { holds: () => false } };
    await expectRejection(auditModule(options), 'INVALID_ARGUMENT', /"invariant"/);
  });

  it('only warns of any other, and stops at a set-up whose transaction has failed', async () => {
    const options = {
      source: moduleSource(`execute: { open() { throw new Error('shut'); } }`),
      title: 'nightly',
      calls: [{ method: 'open', label: 'opening' }],
      setup: ({ module }) => module.execute('open'),
    };
    const warnings = await warningsOf(() =>
      expectRejection(auditModule(options), 'MODULE_ERROR', /^the audit's setup failed: shut/),
    );
    expect(warnings.join()).to.include('"title"').and.include('"label"');
  });

  it('makes arguments that their schema takes, and no vast ones', () => {
    const {
      array,
      bigint,
      bytes,
      coin,
      coins,
      denom,
      integer,
      literal,
      object,
      optional,
      record,
      string,
      union,
    } = schema;
    const values = new Values({
      addresses: [testAccount(0).address],
      denoms: ['stake'],
      channels: ['channel-0'],
      modules: ['pool'],
      time: 1n,
    });
    const samplesOf = (check) => {
      const [method] = readMethods(
        describeMethods({ query: { go: Object.assign(() => {}, { schema: check }) } }, true),
      );
      return fc.sample(values.of(method.schema), { seed: 1, numRuns: 50 });
    };
    const order = object({
      channel: string({ min: 10, max: 12 }),
      data: bytes({ min: 2, max: 2 }),
      at: bigint({ min: 5n, max: 7n }),
      count: integer({ min: -3, max: -2 }),
      to: optional(schema.address()),
      tip: coin({ denoms: ['uatom'], min: 3n }),
      all: coins(),
      side: schema.oneOf('buy', 'sell'),
      rest: array(union(literal(1), schema.boolean(), record(denom(), schema.unknown(), { max: 1 })), {
        min: 1,
      }),
    });
    for (const sample of samplesOf(order)) order(sample);
    const vast = { min: 1e9 };
    expect(
      JSON.stringify(samplesOf(array(array(string(vast), { min: 100 }), { min: 10 }))[0]),
    ).to.have.length.below(20_000);
  });
});
