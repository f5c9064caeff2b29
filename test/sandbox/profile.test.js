import { expect } from 'chai';
import { HOST_PRICES } from '../../runtime/sandbox/prices.ts';
import { describeOnEngines, ECHO } from './support.js';

const SOURCE = `import { host } from 'portcullis/sdk';
function once(rounds) { let sum = 0; for (let i = 0; i < rounds; i++) sum += i; return sum; }
const methods = {
  thrice(rounds) { let sum = 0; for (let i = 0; i < rounds; i++) sum += i; return sum; },
  ask: () => host(1, 'x'.repeat(40)),
};
export default function main({ rounds, end }) {
  const result = [once(rounds), methods.thrice(3 * rounds), methods.ask(), JSON.stringify([1.5, 'é'])];
  if (end === 'throw') throw new Error('no');
  if (end === 'memory') new Array(1e9);
  while (end === 'gas');
  return result;
}`;

describeOnEngines('a profile', ({ run }) => {
  function profiled(argument, options) {
    const calls = [];
    const outcome = run(SOURCE, {
      argument,
      host: { ...ECHO, profile: (entries) => calls.push(entries) },
      ...options,
    });
    expect(calls).to.have.length(1);
    return { ...outcome, entries: calls[0], of: (name) => calls[0].find((entry) => entry.name === name) };
  }

  it('splits gas by function, at the line where each starts', () => {
    const { of, entries } = profiled({ rounds: 100_000 });
    expect(entries[0].name).to.equal('thrice');
    expect(of('thrice').gas / of('once').gas).to.be.closeTo(3, 0.5);
    expect(['once', 'thrice', 'ask'].map((name) => of(name).place.split(':').at(-1))).to.deep.equal([
      '2',
      '4',
      '5',
    ]);
    expect(of('ask').gas).to.be.above(HOST_PRICES.hostCall);
  });

  it('rounds a price that is no whole number of ticks as it is rounded without', () => {
    const source = "export default () => { for (let i = 0; i < 3000; i++) BigInt('1'.repeat(660)); };";
    expect(run(source, { host: { ...ECHO, profile() {} } }).gasUsed).to.equal(run(source).gasUsed);
  });

  it('shows what loading adds for a new isolate, as for a warm one', () => {
    const totals = [0, 0];
    for (const index of [0, 1]) {
      const profile = (entries) => entries.forEach(({ gas }) => (totals[index] += gas));
      run('export default () => typeof Date;', { host: { ...ECHO, profile } });
    }
    expect(totals[0]).to.equal(totals[1]);
  });

  for (const end of ['return', 'throw', 'memory', 'gas']) {
    it(`accounts for all gas, and changes none, when a call ends by ${end}`, () => {
      const [argument, gasLimit] = [{ rounds: 500, end }, 300_000];
      const plain = run(SOURCE, { argument, gasLimit });
      const { entries, gasUsed, value, error } = profiled(argument, { gasLimit });
      expect([gasUsed, value, error?.message]).to.deep.equal([
        plain.gasUsed,
        plain.value,
        plain.error?.message,
      ]);
      const total = entries.reduce((sum, { gas }) => sum + gas, HOST_PRICES.run);
      expect(total).to.be.closeTo(gasUsed, entries.length);
    });
  }
});
