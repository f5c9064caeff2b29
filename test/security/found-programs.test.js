// Each of these was once slow for its gas. `npm run bench:gas` has their times; here they only have to be stopped.
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { FOUND } from '../bench/found-programs.js';
import { asProgram, HELPER } from '../bench/program.js';
import { deployWhole } from '../bench/time-per-gas.js';

const FOUND_GAS = 1_000_000n;

for (const engine of ENGINE_NAMES) {
  describe(`programs that were slow for their gas, on ${engine}`, () => {
    let chain;
    before(async () => {
      chain = await TestChain.create({ engine, onLog() {} });
      await chain.deploy({ name: 'helper', code: HELPER });
    });
    after(() => chain.close());

    /** A backstop is thrown. */
    const endingOf = (program, gasLimit) =>
      deployWhole(chain, program).then(
        async (module) => (await module.execute('run', undefined, { gasLimit })).error?.code,
        (error) => error.code ?? error,
      );

    for (const [name, given] of Object.entries(FOUND)) {
      it(`stops ${name}`, async () => {
        const program = asProgram(given);
        const codes = ['OUT_OF_GAS', 'LIMIT', ...[program.ends?.[engine] ?? []].flat()];
        expect(await endingOf(program, FOUND_GAS)).to.be.oneOf(codes);
      });
    }
  });
}
