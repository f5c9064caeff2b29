// Prices, not times: `npm run bench:gas -- 'hidden work'` has those. Each figure here is roughly what V8 can take for
// the step, in nanoseconds, scaled from a program of that benchmark.
import { parse } from 'acorn';
import { expect } from 'chai';
import { analyze } from 'eslint-scope';
import { compile } from '../../../runtime/sandbox/jit/compiler/compile.ts';
import { GasMeter } from '../../../runtime/store/gas.ts';
import { repeated } from '../../bench/program.js';
import { createSandbox, moduleOf, run } from '../support.js';

/** The most that one gas may stand for, in nanoseconds. */
const MAX_TIME_PER_GAS = 1000;
const LIST = 'const list = Array(5e4).fill(0);';
const FILLED = `for (let n = 0; n < 900; n++) p['k' + n] = n;`;
const EDIT = 'p.x = 1; delete p.x;';
const LARGE = `if (argument < 0) { ${'host(host, host);'.repeat(5000)} }`;
const fields = (count, prefix, value = 0) => repeated(count, (n) => `${prefix}${n} = ${value};`);
const below = (root) => `let o = ${root}; for (let n = 0; n < 13; n++) o = Object.create(o);`;

/** A step, its set-up and its time. */
const STEPS = {
  'shortening an array with a read-only element': [
    'list.pop();',
    `${LIST} Object.defineProperty(list, 0, { writable: false });`,
    270_000,
  ],
  'shortening what was such an array': [
    'list.length = 2; list.length = 1;',
    `${LIST} delete list[0]; list.length = 1;`,
    270_000,
  ],
  'a leap by an indirect store': ['Reflect.set({}, list.length + 2000, 1, list);', LIST, 6e6],
  'a leap in a literal': [`({ ...list, ${repeated(60, (n) => `${8e4 + n * 1100}: 1,`)} });`, LIST, 6e8],
  'listing a sparse literal': ['Object.keys(o);', 'const o = { 1000: 1, 2000: 1, 3000: 1 };', 7000],
  'listing private fields': ['Object.keys(o);', `const o = new (class { ${fields(4000, '#f')} })();`, 25_000],
  'listing stamped fields': [
    'Object.keys(o);',
    `const o = {}; for (let n = 0; n < 200; n++) new (class extends (function () { return o; }) { ${fields(20, '#f')} })();`,
    48_000,
  ],
  'widening numbers': [
    `const o = { __proto__: {} }; ${fields(120, 'o.f')} ${fields(120, 'o.f', 0.5)}`,
    '',
    6e6,
  ],
  'widening by JSON': [
    `const o = { __proto__: {} }; ${fields(120, 'o.f')}`,
    `JSON.parse('[{${repeated(120, (n) => `"f${n}": ${['0.5', '-0', '1E9', '4000000000'][n % 4]},`)}"":0}]');`,
    6e6,
  ],
  'relinking a large object': [
    'Object.setPrototypeOf(o, {});',
    `const o = new (class { ${fields(250, '#f')} })();`,
    190_000,
  ],
  'editing a prototype': [EDIT, `const p = {}; ${FILLED} Object.create(p);`, 320_000],
  "editing a function's prototype": [
    EDIT,
    `const p = (function () {}).prototype; delete p.constructor; ${FILLED}`,
    320_000,
  ],
  "editing a generator's prototype": [EDIT, `const p = (function* () {}).prototype; ${FILLED}`, 320_000],
  'editing a prototype with many heirs': [
    EDIT,
    'const p = {}; for (let n = 0; n < 2000; n++) Object.create(Object.create(p));',
    98_000,
  ],
  'reading past an array': ['o[7];'.repeat(100), below('[1]'), 40_000],
  'reading past a prototype that has gained an element': [
    'o[7];'.repeat(100),
    `const p = {}; ${below('p')} p[0] = 1;`,
    40_000,
  ],
  'names along a long chain': ['o.absent;'.repeat(100), below('{}'), 190_000],
  'a function too long to optimise': ['x = y ^ 3;'.repeat(2000), 'let x, y = 1;', 90_000],
  'reading an index with a getter': ['o[0];'.repeat(100), 'const o = { get 0() {} };', 20_000],
  'reading far apart': ['o[0];'.repeat(100), 'const o = new Uint8Array(16e6);', 24_000],
  'reading far apart in a large heap': ['o[0];'.repeat(100), 'const o = new Uint8Array(2e8);', 150_000],
  'a class of static fields': [`(class { ${fields(1000, 'static f')} });`, '', 2.3e7],
  'a scope of many variables': [`{ let ${repeated(20_000, (n) => `v${n},`)} end; }`, '', 5700],
  'a variable many scopes away': [
    'read();',
    `let read, x = 1; ${repeated(150, (n) => `{ let v${n};`)} read = () => { ${'x = -x;'.repeat(10)} }; ${'}'.repeat(150)}`,
    6500,
  ],
  'a long switch': [`switch (0.5) { ${repeated(1000, (n) => `case ${n}:`)} }`, '', 19_000],
  'a switch on long texts': [
    `switch ('') { ${repeated(100, (n) => `case '${'a'.repeat(60)}${n}':`)} }`,
    '',
    15_000,
  ],
  'a throw in a large function': ['try { throw 1; } catch {}', LARGE, 100_000],
  'a throw in a large generator': [
    'steps.throw(1);',
    `const steps = (function* () { ${LARGE} for (;;) try { yield; } catch {} })(); steps.next();`,
    100_000,
  ],
  'an error under a large function': ['new Error();', LARGE, 100_000],
  'a name from a long symbol': ['({ [key]() {} });', `const key = Symbol('a'.repeat(16000));`, 20_000],
  'a field named from one': [
    'new A();',
    `const key = Symbol('a'.repeat(16000)); class A { [key] = () => {}; }`,
    20_000,
  ],
};

describe('on jit, the price of hidden work', () => {
  const gasOf = (body, options) => {
    const { error, gasUsed } = run(moduleOf(body), options);
    expect(error).to.equal(undefined);
    return gasUsed;
  };
  const gasOfStep = (step, setup) => {
    const body = `${setup} for (let i = 0; i < argument; i++) { ${step} }`;
    return gasOf(body, { argument: 2 }) - gasOf(body, { argument: 1 });
  };

  for (const [name, [step, setup, time]] of Object.entries(STEPS)) {
    it(`covers ${name}`, () => {
      expect(gasOfStep(step, setup)).to.be.at.least(time / MAX_TIME_PER_GAS);
    });
  }

  const ORDINARY = {
    'popping a long array that was made with holes': ['list.pop();', LIST],
    'a far index of an object': [
      'o[1e5 + i * 2000] = 1;',
      'const o = {}; for (let n = 0; n < 1e4; n++) o[n] = 1;',
    ],
    "adding to a large class's instance": [
      `o['k' + i] = 1;`,
      `const o = new (class { ${repeated(500, (n) => `m${n}() {}`)} })();`,
    ],
    'a throw after a large function has returned': ['try { throw 1; } catch {}', `(() => { ${LARGE} })();`],
  };
  for (const [name, [step, setup]] of Object.entries(ORDINARY)) {
    it(`is not asked of ${name}`, () => {
      expect(gasOfStep(step, setup)).to.be.below(25);
    });
  }

  it('is not asked for two keys with wide numbers, and is for three', () => {
    const step = `const o = {}; ${fields(10, 'o.f')}`;
    const [none, two, three] = ['', 'a: 0.5, b: 1e12', 'a: 0.5, b: 1e12, c: -0'].map((members) =>
      gasOfStep(step, `({ ${members} });`),
    );
    expect(two).to.be.closeTo(none, 1);
    expect(three).to.be.greaterThan(none + 10);
  });

  it('is not asked for calls of a large function that start ever deeper', () => {
    const large = `const large = () => { if (argument < 0) { ${'host(host);'.repeat(200)} } };`;
    const body = `${large} const list = []; for (let n = 0; n < 2200; n++) large(...(list.push(0), list));`;
    expect(gasOf(body, { gasLimit: 2e6 })).to.be.below(1e6);
  });

  it("covers a large bigint's quotient, wherever the bigint came from", () => {
    const LARGE_BIGINT = 7n ** 1000n;
    const priceOf = (source) => {
      const body = `const big = ${source}; for (let i = 0; i < argument[0]; i++) big % big;`;
      const given = source === 'argument[1]' ? LARGE_BIGINT : 0n;
      return gasOf(body, { argument: [2, given] }) - gasOf(body, { argument: [1, given] });
    };
    const doubled = (step) => `((x) => { for (let n = 0; n < 2800; n++) x = ${step}; return x; })(1n)`;
    const sources = [
      `${LARGE_BIGINT}n`,
      `BigInt('${LARGE_BIGINT}')`,
      '7n ** 1000n',
      '1n << 2800n',
      'argument[1]',
    ];
    sources.push('BigInt.asUintN(2800, -1n)', '1n >> -2800n', doubled('x + x'), doubled('x - (0n - x)'));
    // The schoolbook's way takes a step for each pair of the 44 words.
    for (const source of sources) expect(priceOf(source), source.slice(0, 40)).to.be.at.least(44 ** 2 / 100);
    expect(priceOf('2n ** 255n')).to.be.below(4);
  });

  it('is forgotten when the call ends', () => {
    const body = `if (argument) { ${below('[1]')} new Uint8Array(4e7); const wide = {}; ${fields(9, 'wide.f', 0.5)} }
      for (let i = 0; i < 1000; i++) ({ [i]: 0 }).a = [i][0];`;
    const [before, , after] = [false, true, false].map((argument) => gasOf(body, { argument }));
    expect(after).to.equal(before);
  });

  it("forgets a call's largest bigint", () => {
    const body = 'const big = 1n << argument; for (let i = 0; i < 1000; i++) 3n * 5n;';
    const [before, during, after] = [1n, 300n, 1n].map((argument) => gasOf(body, { argument }));
    expect(during).to.be.above(before + 100);
    expect(after).to.equal(before);
  });

  it("leaves the optimisers few of a large function's variables to keep in registers", () => {
    const { code } = compile(`export default () => { let ${repeated(5000, (n) => `v${n},`)} end; };`);
    const { scopes } = analyze(parse(`(${code})`, { ecmaVersion: 2024, ranges: true }), {
      ecmaVersion: 2024,
    });
    const scope = scopes.find(({ set }) => set.has('end'));
    const inRegisters = scope.variables.filter(({ references }) =>
      references.every(({ from }) => from === scope),
    );
    expect(inRegisters.length).to.be.within(2000, 2100);
  });

  it('covers each try to load code that is refused', () => {
    const gas = new GasMeter(1e6);
    for (let count = 0; count < 2; count++) {
      gas.consumeOnce('load', 100_000, 'loading', 0.1);
      expect(run('export default import.meta;', { gas }).error.code).to.equal('REJECTED_CODE');
    }
    expect(gas.used).to.be.above(200_000);
  });

  it('covers loading deep code, once in a transaction and the same warm or cold', () => {
    const inner = `{ let a; ${'a = a + a;'.repeat(500)} }`;
    const deep = moduleOf(`${'() => '.repeat(100)} ${inner}`);
    const sandbox = createSandbox();
    const twice = () => {
      const gas = new GasMeter(1e7);
      return [run(deep, { sandbox, gas }).gasUsed, run(deep, { sandbox, gas }).gasUsed];
    };
    const [cold, warm] = [twice(), twice()];
    sandbox.close();
    expect(warm).to.deep.equal(cold);
    // The engine parses the body again for each arrow that is called, which took 75 ns for each of its characters.
    expect(cold[0]).to.be.at.least((100 * inner.length * 75) / MAX_TIME_PER_GAS);
    expect(cold[1] - cold[0]).to.be.below(100);
  });
});
