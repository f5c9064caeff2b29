// A node keeps only so many isolates warm, so a transaction must not be able to make it load more than it pays for.
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { INTERPRETER_PRICES } from '../../runtime/sandbox/interpreter/prices.ts';
import { JIT_PRICES } from '../../runtime/sandbox/jit/prices.ts';

const NAMES = Array.from({ length: 40 }, (_, index) => `small-${index}`);
const CODE = `export default { execute: {
  run(ctx, steps = []) { for (const [name, inner, options] of steps) ctx.call(name, 'run', inner, options); },
  grow(ctx) { ctx.call('small-0', 'run'); ctx.call('small-1', 'litter'); ctx.call('small-0', 'run'); },
  litter() { new Uint8Array(40e6); },
} };`;

for (const [engine, prices] of [
  ['interpreter', INTERPRETER_PRICES],
  ['jit', JIT_PRICES],
])
  describe(`the price of loading on ${engine}`, () => {
    let chain, caller;
    const calls = (names) => names.map((name) => [name]);

    /** How often the transaction paid to load a module. */
    async function loadsOf(name, method, steps) {
      const { error, trace } = await caller.execute(method, steps);
      expect(error).to.equal(undefined);
      const count = (step) =>
        step.children.reduce((sum, child) => sum + count(child), 0) +
        Number(step.kind === 'load' && step.name === name && step.gas >= prices.load);
      return count(trace);
    }

    before(async () => {
      chain = await TestChain.create({ trace: true, engine });
      caller = await chain.deploy({ name: 'caller', code: CODE });
      for (const name of NAMES) await chain.deploy({ name, code: CODE });
    });
    after(() => chain.close());

    it('is paid once for a module that is called again', async () => {
      expect(await loadsOf('small-0', 'run', calls([...NAMES.slice(0, 30), 'small-0']))).to.equal(1);
    });

    it('is paid again after many other modules', async () => {
      expect(await loadsOf('small-0', 'run', calls([...NAMES, 'small-0']))).to.equal(2);
    });

    it('is paid again after many that were loaded under a cap', async () => {
      const capped = ['small-1', calls(NAMES.slice(2)), { gas: 10_000_000 }];
      expect(await loadsOf('small-0', 'run', [['small-0'], capped, ['small-0']])).to.equal(2);
    });

    it('is paid again after much allocation', async () => {
      expect(await loadsOf('small-0', 'grow')).to.equal(2);
    });
  });
