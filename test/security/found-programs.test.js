// Each of these was once slow for its gas. `npm run bench:gas` has their times; here they only have to be stopped.
import { expect } from 'chai';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { FOUND } from '../bench/found-programs.js';
import { asProgram, forever, repeated } from '../bench/program.js';
import { deployWhole, openChain } from '../bench/time-per-gas.js';

const FOUND_GAS = 1_000_000n;
/** With this much, each of those below reached the backstop in release 8dfe253. */
const UNDERPRICED_GAS = 3_000_000n;
const UNDERPRICED = {
  'an array with a read-only element': forever(
    'a.pop(); a.push(0);',
    'const a = Array(1e5).fill(0); Object.defineProperty(a, 0, { writable: false });',
  ),
  'private fields stamped on one object': forever(
    'Object.keys(o);',
    `const o = {}; class B { constructor() { return o; } }
    ${`new (class extends B { ${repeated(1000, (index) => `#f${index};`)} })();`.repeat(18)}`,
  ),
  'elements that turn sparse and dense again': forever(
    'const o = {}; for (let n = 0; n < 3e4; n++) o[n] = 1; for (let at = 46100; at < 155000; at += 1100) { o[at] = 1; o[at + 1] = 1; }',
  ),
  'edits of a large prototype': forever(
    'p.x = 1; o.k1; o.k2; delete p.x; o.k1;',
    "const p = {}; for (let n = 0; n < 900; n++) p['k' + n] = n; const o = Object.create(p);",
  ),
  'for…in over a few far elements': forever(
    'for (const key in o) break;',
    'const o = {}; o[1000] = 1; o[2000] = 1; o[3000] = 1;',
  ),
};

for (const engine of ENGINE_NAMES) {
  describe(`programs that were slow for their gas, on ${engine}`, () => {
    let chain;
    before(async () => {
      chain = await openChain(engine);
    });
    after(() => chain.close());

    /** A backstop is thrown. */
    const endingOf = (program, gasLimit) =>
      deployWhole(chain, program).then(
        async (module) => (await module.execute('run', undefined, { gasLimit })).error?.code,
        (error) => error.code ?? error,
      );

    for (const [name, body] of Object.entries(UNDERPRICED)) {
      it(`stops ${name}`, async () => {
        expect(await endingOf({ body }, UNDERPRICED_GAS)).to.be.oneOf(['OUT_OF_GAS', 'LIMIT']);
      });
    }

    for (const [name, given] of Object.entries(FOUND)) {
      it(`stops ${name}`, async () => {
        const program = asProgram(given);
        const codes = ['OUT_OF_GAS', 'LIMIT', ...[program.ends?.[engine] ?? []].flat()];
        expect(await endingOf(program, FOUND_GAS)).to.be.oneOf(codes);
      });
    }
  });
}
