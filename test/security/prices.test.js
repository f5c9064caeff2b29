// Each of these was once cheap enough to reach the wall-clock backstop. `npm run bench:gas` has their times.
import { expect } from 'chai';
import { moduleOf, run } from '../sandbox/support.js';

const SETUP = `const o = { p: 1 }, key = 'p', symbol = Symbol(), weak = new WeakMap(), lone = '\\ud800'.repeat(100), holes = Object.setPrototypeOf(new Array(10), Object.create(Array.prototype)); let x = 1; class Fields { a; b; #c; #d; }`;
const COUNT = 1000;
/** The most that one gas may stand for, in nanoseconds. */
const MAX_TIME_PER_GAS = 1000;
/** Roughly, in nanoseconds, with the worst operands. */
const WORST_TIMES = {
  'o.p;': 850,
  "o['p'];": 850,
  'o[key];': 500,
  'o[symbol];': 500,
  'const { p } = o;': 700,
  'o.p = 1;': 800,
  'o.p ??= 1;': 800,
  'for (const item of holes);': 6000,
  'holes.flat();': 3000,
  'holes.toReversed();': 4000,
  '({ [key]: 1, a: 1, b: 1, c: 1, d: 1 });': 7500,
  '({ __proto__: null, a: 1, b: 1, c: 1, d: 1 });': 6000,
  '({ ...o });': 1500,
  '({}).a = 1;': 2000,
  'new Fields();': 6000,
  'x * x;': 60,
  'weak.set(o, 1);': 4000,
  'JSON.stringify(lone);': 14_000,
};

describe('the price of what the engine can be made slow at', () => {
  const gasFor = (step) => {
    const { error, gasUsed } = run(moduleOf(`${SETUP} for (let i = 0; i < ${COUNT}; i++) { ${step} }`));
    expect(error).to.equal(undefined);
    return gasUsed;
  };

  for (const [step, time] of Object.entries(WORST_TIMES)) {
    it(`covers the worst time of ${step}`, () => {
      expect((gasFor(step) - gasFor('')) / COUNT).to.be.at.least(time / MAX_TIME_PER_GAS);
    });
  }
});
