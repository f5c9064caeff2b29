// The rules by which bench:gas counts a program or refuses to. Nothing here depends on how long anything takes.
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { pace, paced } from '../bench/pacer.js';
import { asProgram, forever, onBoth } from '../bench/program.js';
import { declarationOf, deployWhole, measure, SAMPLERS } from '../bench/time-per-gas.js';

const GAS = { gas: 60_000, setupGas: 100_000 };
const LONG = 'for (let n = 0; n < 1e9; n++);';
const OVERFLOW = '(function dive() { dive(); })();';

for (const engine of ENGINE_NAMES) {
  describe(`measuring time per gas on ${engine}`, () => {
    let chain;
    before(async () => (chain = await TestChain.create({ engine })));
    after(() => chain.close());

    const outcomeOf = async (given) => {
      const program = { ...GAS, ...asProgram(given) };
      try {
        const sampler = await SAMPLERS.call(chain, program);
        return (await measure(sampler, { declared: declarationOf(program, engine), rounds: 1 })).stage;
      } catch (error) {
        return error.message;
      }
    };

    it('counts the passes and the gas of the loop alone, however long the set-up', async () => {
      const loopOf = async (setup) => {
        const body = `${paced(forever('count++;', `let count = 0; ${setup}`))} return count;`;
        const module = await deployWhole(chain, { body });
        const { result, pacer } = await pace(module.name, 20_000, () => module.execute('run'));
        const [first, last] = [pacer.marks[0], pacer.marks.at(-1)];
        expect(pacer.engine).to.equal(engine);
        expect(last.passes).to.equal(result.value);
        return { setupGas: first.gas - pacer.start.gas, gas: last.gas - first.gas };
      };
      const [bare, padded] = [await loopOf(''), await loopOf('for (let n = 0; n < 2e4; n++) [n].join();')];
      expect(padded.setupGas).to.be.above(bare.setupGas + 20_000);
      for (const { gas } of [bare, padded]) expect(gas).to.be.within(20_000, 21_000);
    });

    const CASES = {
      'a program that loops': [forever('i * i;'), /^done$/],
      'a declared limit': [{ body: forever('', OVERFLOW), ends: onBoth('LIMIT') }, /^set-up$/],
      'a declared endless pass': [{ body: forever(LONG), endsInLoop: onBoth('OUT_OF_GAS') }, /^loop$/],
      'a set-up that runs dry': [forever('', LONG), /in its set-up .* measures nothing/],
      'the same, whatever it declares': [
        { body: forever('', LONG), ends: onBoth('OUT_OF_GAS'), endsInLoop: onBoth('OUT_OF_GAS') },
        /in its set-up .* measures nothing/,
      ],
      'a set-up that returns': [forever('', 'if (ctx) return;'), /in its set-up by returning/],
      'a loop that returns': [forever('if (i > 4) return;'), /in its loop, after 4 passes, by returning/],
      'a pass that never ends': [forever(LONG), /after 0 passes, .* measures nothing/],
      'an undeclared limit': [forever('', OVERFLOW), /with LIMIT .* not declared/],
      'an undeclared refusal': [forever('', 'const;'), /in its upload with REJECTED_CODE .* not declared/],
      'a limit that comes too soon': [
        { body: forever('', OVERFLOW), endsInLoop: onBoth('LIMIT') },
        /before it had been timed/,
      ],
      'a declaration that no longer holds': [{ body: forever(''), ends: onBoth('LIMIT') }, /and did not/],
      'a loop of its own': ['for (;;);', /0 loops made by forever/],
    };
    for (const [name, [program, expected]] of Object.entries(CASES))
      it(`judges ${name}`, async () => expect(await outcomeOf(program)).to.match(expected));
  });
}
