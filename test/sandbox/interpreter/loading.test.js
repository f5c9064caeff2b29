// The memory after a module's top level is kept, and that is only a cache.
import { Parser } from 'acorn';
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { InterpreterGuest } from '../../../runtime/sandbox/interpreter/guest.ts';
import { GasMeter } from '../../../runtime/store/gas.ts';
import { createSandbox, run } from '../support.js';

const interpret = (source, options) => run(source, { engine: 'interpreter', ...options });
const HEAVY = 'const table = Array.from({ length: 5000 }, (_, id) => ({ id })); let calls = 0;';

describe('loading a module on the interpreter', () => {
  let warm, cold;
  before(() => ([warm, cold] = [createSandbox(), createSandbox({ freshIsolates: true })]));
  after(() => [warm, cold].forEach((sandbox) => sandbox.close()));

  it('starts each call from the memory that its top level left', () => {
    const source = `${HEAVY} export default () => [++calls, table.splice(0).length, (globalThis.seen = (globalThis.seen ?? 0) + 1)];`;
    for (let call = 0; call < 3; call++)
      expect(interpret(source, { sandbox: warm }).value).to.eql([1, 5000, 1]);
  });

  it('charges for the top level once for each meter', () => {
    const gas = new GasMeter(1e7);
    const [first, second] = [0, 1].map(() => interpret(`${HEAVY} export default () => 1;`, { gas }).gasUsed);
    expect(first).to.be.above(10_000);
    expect(second - first).to.be.below(300);
  });

  for (const [name, top] of Object.entries({
    returns: HEAVY,
    logs: `${HEAVY} console.log('loaded');`,
    throws: `${HEAVY} console.log('about to'); throw new Error('no');`,
    'is malformed': `${HEAVY} ${'x;'.repeat(20)} (`,
  })) {
    it(`gives the same, warm or cold and at every limit, for a top level that ${name}`, () => {
      const source = `${top}\nexport default () => (console.log('called'), table.length);`;
      /** Two calls on one meter, and whether that meter still counts something else as loaded. */
      function outcomeOf(sandbox, limit) {
        const [gas, lines] = [new GasMeter(limit), []];
        gas.consumeOnce('another module', 0, 'loading', 0.01);
        const calls = [0, 1].map(() =>
          interpret(source, { sandbox, gas, host: { log: (line) => lines.push(line) } }),
        );
        const results = calls.map(({ value, error, gasUsed }) => [
          value,
          error?.code,
          error?.message,
          gasUsed,
        ]);
        return { results, lines, isKept: gas.hasPaid('another module') };
      }
      const { results } = outcomeOf(warm, 1e7);
      const [once, twice] = results.map((result) => result.at(-1));
      for (const limit of [70, once >> 1, once - 200, once - 1, once, twice - 1, twice, 2 ** 50].filter(
        (limit) => limit > 0,
      )) {
        const outcome = outcomeOf(warm, limit);
        expect(outcomeOf(cold, limit), `limit ${limit}`).to.eql(outcome);
        if (limit >= twice) expect(outcome.results).to.eql(results);
        else expect(outcome.results[1][1], `limit ${limit}`).to.equal('OUT_OF_GAS');
      }
    });
  }

  for (const [name, top] of Object.entries({
    // Each function has its own copy of its source.
    'takes the compiler 150 MiB': `const nested = ${'() =>'.repeat(1500)} /*${' '.repeat(100_000)}*/ 1;`,
    'logs 60 MiB': `new ArrayBuffer(20 * 2 ** 20); const line = 'x'.repeat(4096);
      for (let i = 0; i < 240; i++) console.log(...Array(64).fill(line));`,
  })) {
    it(`runs a top level that ${name} no more often than it is paid for`, () => {
      const { load } = InterpreterGuest.prototype;
      let loads = 0;
      InterpreterGuest.prototype.load = function (...all) {
        loads++;
        return load.apply(this, all);
      };
      try {
        const gas = new GasMeter(1e9);
        const calls = [0, 1].map(() => interpret(`${top} export default () => 1;`, { sandbox: warm, gas }));
        expect(calls.map(({ value }) => value)).to.eql([1, 1]);
        expect(gas.used / calls[0].gasUsed).to.be.closeTo(loads, 0.1);
      } finally {
        InterpreterGuest.prototype.load = load;
      }
    });
  }

  it("passes on the top level's lines in every call, and no other call's", () => {
    const source = `console.log('top'); export default (word) => console.log(word);`;
    for (const argument of ['one', 'two']) {
      const lines = [];
      interpret(source, { sandbox: warm, argument, host: { log: (line) => lines.push(line) } });
      expect(lines).to.eql(['top', argument]);
    }
  });

  for (const [source, message, detail] of [
    [
      'export default 1;\nlet x = ;',
      /^module:2: the code is not a valid module$/,
      /SyntaxError: unexpected token/,
    ],
    ['export const a = 1;', /no default export/],
    ['await 1; export default 1;', /cannot await/],
    [`export default ${'['.repeat(50_000)}${']'.repeat(50_000)};`, /nested too deeply/],
    ["import { absent } from 'portcullis/sdk'; export default absent;", /not a valid module/, /absent/],
    ...['realm', 'library', 'module', './realm', 'node:fs'].map((name) => [
      `import found from '${name}'; export default found;`,
      /only portcullis\/sdk can be imported/,
    ]),
  ]) {
    it(`refuses ${source.slice(0, 50).replace('\n', ' ')}`, () => {
      const { error } = interpret(source);
      expect(error.code).to.equal('REJECTED_CODE');
      expect(error.message).to.match(message);
      if (detail !== undefined) expect(error.detail).to.match(detail);
    });
  }

  it('lets no top level reach the host', () => {
    const source =
      "import { host } from 'portcullis/sdk'; const early = host(1); export default () => early;";
    expect(interpret(source).error.code).to.equal('NOT_PERMITTED');
  });

  it("gives a stranger's upload to no parser but QuickJS", async () => {
    const chain = await TestChain.create();
    const { parse } = Parser.prototype;
    const parsed = [];
    Parser.prototype.parse = function () {
      parsed.push(this.input);
      return parse.call(this);
    };
    try {
      const sources = ['stranger', 'authority'].map(
        (who) => `export default { query: { who: () => '${who}' } };`,
      );
      const module = await chain.deploy({ name: 'strange', code: sources[0] });
      expect(await module.query('who')).to.equal('stranger');
      await chain.deploy({ name: 'trusted', code: sources[1], signer: chain.authority });
      expect(sources.map((source) => parsed.includes(source))).to.eql([false, true]);
    } finally {
      Parser.prototype.parse = parse;
      await chain.close();
    }
  });
});
