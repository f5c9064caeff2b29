import { expect } from 'chai';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { expectRejection } from '../support/errors.js';
import { createSandbox, describeOnEngines, evaluate, moduleOf, run } from './support.js';

const gasOnJit = (body, options) => run(moduleOf(body), options).gasUsed;

describeOnEngines('metering', ({ run }) => {
  const gasOf = (body, options) => run(moduleOf(body), options).gasUsed;
  const growing = {
    'loop passes': 'for (let index = 0; index < argument; index++);',
    calls: 'const tree = (size) => size < 2 || (tree(size / 2), tree(size / 2)); tree(argument);',
    "a built-in's output": `'a'.repeat(argument).toUpperCase();`,
    'spread elements': '[...new Array(argument)];',
    'the length of a bigint': '(1n << BigInt(argument / 2)) * (1n << BigInt(argument / 8));',
  };
  for (const [what, body] of Object.entries(growing)) {
    it(`charges by ${what}`, () => {
      const [none, some, more] = [0, 8_000, 80_000].map((argument) => gasOf(body, { argument }));
      expect(more - none)
        .to.be.greaterThan(5 * (some - none))
        .and.greaterThan(100);
    });
  }

  it('charges the same cold, warm and after the optimiser has run', () => {
    const body = `let text = ''; for (let index = 0; index < 20000; index++) text += index % 7; return [...new Set(text)].sort();`;
    const fresh = createSandbox({ freshIsolates: true });
    const used = [gasOf(body, { sandbox: fresh }), ...Array.from({ length: 20 }, () => gasOf(body))];
    fresh.close();
    expect(new Set(used).size).to.equal(1);
  });

  it('charges and answers the same whatever an earlier call left in the caches', () => {
    const body = `
      const { keys, end } = argument;
      const object = Object.fromEntries(keys.map((key) => [key, key]));
      const texts = [JSON.stringify(object), JSON.stringify(host(1, object)), /é+/i.test(keys.join())];
      let long = '';
      for (const key of keys) long += key;
      const looping = [{ toString: () => [looping].join() + (end === 'limit' ? 'x'.repeat(1e9) : '') }];
      host(1, { get text() { while (end === 'gas'); return looping.join(); } });
      return [texts, long[0]];`;
    // 'Aa' and 'BB' have the same hash, and 'Ã©' has the code units that are the bytes of 'é'.
    const keys = ['', 'Aa', 'BB', 'é', 'Ã©', 'a"b', 'k'.repeat(24), 'k'.repeat(33), 'k'.repeat(130)];
    const many = Array.from({ length: 600 }, (_, index) => `key${index}`);
    const sandbox = createSandbox();
    const outcomeOf = (argument) => run(moduleOf(body), { argument, sandbox, gasLimit: 100_000 });
    const cold = outcomeOf({ keys });
    expect(cold.value[0][0]).to.equal(JSON.stringify(Object.fromEntries(keys.map((key) => [key, key]))));
    const earlier = [
      [{ keys }, undefined],
      [{ keys: keys.toReversed() }, undefined],
      [{ keys: many }, undefined],
      [{ keys, end: 'limit' }, 'LIMIT'],
      [{ keys, end: 'gas' }, 'OUT_OF_GAS'],
    ];
    for (const [argument, code] of earlier) {
      expect(outcomeOf(argument).error?.code).to.equal(code);
      expect(outcomeOf({ keys })).to.deep.equal(cold);
    }
    sandbox.close();
  });

  it('makes running out final: no catch or finally reaches the host afterwards', () => {
    const calls = [];
    const host = { call: (operation, request) => (calls.push(operation), request) };
    const body = 'host(1); try { for (;;); } catch { host(2); } finally { host(3); }';
    const { error, gasUsed } = run(moduleOf(body), { host, gasLimit: 10_000 });
    expect([error.code, gasUsed, calls]).to.deep.equal(['OUT_OF_GAS', 10_000, [1]]);
  });
});

describe("jit's metering", () => {
  it("charges for an engine's error by the code that the engine parses again", () => {
    const errorGas = (unreached) => {
      const [quiet, failing] = [0, 1].map((argument) =>
        gasOnJit(`if (argument > 1) { ${unreached.repeat(200)} } try { if (argument) null.x } catch {}`, {
          argument,
        }),
      );
      return failing - quiet;
    };
    expect(errorGas('a[a]++;')).to.be.greaterThan(5 * errorGas('a=1234;'));
  });

  it('counts depth, with room for ordinary recursion', () => {
    const body = 'const dive = (depth) => (depth === 0 ? 0 : 1 + dive(depth - 1)); return dive(argument);';
    expect(evaluate(body, { argument: 1500 })).to.equal(1500);
    expect(run(moduleOf(body), { argument: 3000 }).error.code).to.equal('LIMIT');
  });

  it("gives the metered Object, not the engine's, for a bare `constructor`", () => {
    expect(evaluate('return [constructor === Object, globalThis.constructor === Object];')).to.deep.equal([
      true,
      true,
    ]);
  });

  it("lets no name in a module reach or hide the compiler's own", async () => {
    const { PREFIX, REALM } = await import('../../runtime/sandbox/jit/helper-names.ts');
    expect(
      evaluate(
        `return [typeof ${PREFIX}meter, typeof ${REALM}, Object.keys(globalThis).filter((key) => key.startsWith('${PREFIX}'))];`,
      ),
    ).to.deep.equal(['undefined', 'undefined', []]);
    const shadowing = `const ${PREFIX}meter = { fuel: Infinity }, ${PREFIX}refuel = () => {}; for (;;);`;
    expect(run(moduleOf(shadowing), { gasLimit: 10_000 }).error.code).to.equal('OUT_OF_GAS');
  });
});

describe('bundling', () => {
  const absent = [
    ['async function later() {}\nlater();', /async is not available.*synchronous/],
    ['console.log(Date.now());', /Date\.now is not available.*ctx\.block\.time/],
    ['console.log(Math.random());', /Math\.random is not available/],
    ['console.log(Buffer.from([]));', /Buffer is not available.*Uint8Array/],
  ];
  for (const [code, message] of absent) {
    it(`refuses what is absent, with its line and what to use: ${code.slice(0, 26)}`, async () => {
      const error = await expectRejection(
        bundleModule({ source: `export default {};\n${code}` }),
        'REJECTED_CODE',
        message,
      );
      expect(error.message).to.match(/:2\b/);
    });
  }
});
