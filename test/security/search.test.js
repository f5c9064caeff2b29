// The search for slow programs, with made-up costs in place of a clock.
import { expect } from 'chai';
import { FOUND } from '../bench/found-programs.js';
import { forever } from '../bench/program.js';
import { Evolution } from '../bench/search/evolve.js';
import { entryOf, refine } from '../bench/search/finds.js';
import { TimingJudge } from '../bench/search/judge.js';
import { createRandom } from '../bench/search/random.js';
import { apartFrom, bodyOf, candidateOf } from '../bench/search/syntax.js';

const SEEDS = [
  { family: 'lists', candidate: { setup: 'const list = new Array(10).fill(0);', step: 'list.indexOf(1);' } },
  { family: 'text', candidate: { setup: `const text = 'a'.repeat(10);`, step: 'text.trim();' } },
  { family: 'sums', candidate: { setup: 'let x = 0;', step: 'x = x + i;' } },
];

const verdictOf = (score) => (score === Infinity ? { score, fault: 'a backstop' } : { score, gas: 1 });
function judgeBy(cost, quickCost = cost) {
  const examine = async (candidate) => verdictOf(cost(candidate));
  return { glance: async (all) => all.map((each) => verdictOf(quickCost(each))), examine, certify: examine };
}

async function evolve(judge, { seed = 1, batches = 60 } = {}) {
  const evolution = new Evolution({ seeds: SEEDS, judge, random: createRandom(seed) });
  for (let count = 0; count < batches; count++) await evolution.advance();
  return evolution.ranking;
}

/** Grows with the length of the list, if it is searched. */
const byListLength = ({ setup, step }) =>
  1 +
  (/list\.indexOf/.test(step) ? Math.min(Number(/list = new Array\((\d+)\)/.exec(setup)?.[1] ?? 0), 1e4) : 0);

describe('the search for slow programs', () => {
  it('climbs from a seed to a far slower program', async () => {
    const [{ family, score }] = await evolve(judgeBy(byListLength));
    expect(family).to.equal('lists');
    expect(score).to.be.above(1000);
  });

  it('finds what no seed has, from its grammar', async () => {
    const cost = ({ step }) => (/ in \w+\)/.test(step) ? 50 : 1);
    expect((await evolve(judgeBy(cost)))[0].score).to.equal(50);
  });

  it('keeps one slow trick from taking over the other families', async () => {
    const ranking = await evolve(judgeBy(byListLength));
    expect(ranking.length).to.be.above(20);
    expect(ranking.filter(({ score }) => score > 1).map(({ family }) => family)).to.deep.equal(['lists']);
  });

  it('makes the same choices from the same seed, and others from another', async () => {
    const run = (seed) => evolve(judgeBy(byListLength), { seed, batches: 8 });
    expect(await run(7)).to.deep.equal(await run(7));
    expect(await run(7)).not.to.deep.equal(await run(8));
  });

  it('does not believe a leader that was slow only once', async () => {
    let glances = 0;
    const noisy = (candidate) => (++glances % 10 === 0 ? 1e9 : byListLength(candidate));
    const ranking = await evolve(judgeBy(byListLength, noisy), { batches: 10 });
    for (const { candidate, score } of ranking) expect(score).to.equal(byListLength(candidate));
  });

  it('keeps a fault as a find, and goes on without breeding from it', async () => {
    const faulty = new Set();
    const cost = (candidate) => {
      if (!candidate.step.includes('text.trim()')) return byListLength(candidate);
      faulty.add(bodyOf(candidate));
      return Infinity;
    };
    const [first, second] = await evolve(judgeBy(cost));
    expect(first).to.include({ family: 'text', fault: 'a backstop' });
    expect(second.score).to.be.above(1000);
    expect(faulty.size).to.equal(1);
  });

  it('shrinks a find to what makes it slow', async () => {
    const candidate = {
      setup: `let x = 0; const list = new Array(500); const text = 'a';`,
      step: `x++; try { text.trim(); ${'{ String(1 + list.indexOf(1)); }'.repeat(16)} } catch {}`,
    };
    const find = await refine({ family: 'lists', candidate, score: 501 }, judgeBy(byListLength), () => false);
    expect(find.candidate).to.deep.equal({ setup: 'const list = new Array(500);', step: 'list.indexOf(1);' });
    expect(find.score).to.equal(501);
  });

  it('renames the variables of a donor, and nothing else', () => {
    const donor = { setup: 'const a = { a: 1 }, b = 2;', step: 'a.a; ({ a, b });' };
    expect(apartFrom(donor, { setup: 'let a;', step: '' })).to.deep.equal({
      setup: 'const a2 = { a: 1 }, b = 2;',
      step: 'a2.a; ({ a: a2, b });',
    });
  });

  it('prints a find as an entry that gives the same program back', () => {
    const candidate = { setup: 'const text = `\\ud800${"\'"}`;', step: 'text;\ntext;' };
    const entry = entryOf({ family: 'text', candidate, score: 1200 }, { engine: 'jit', usual: 100 });
    const [program] = Object.values(new Function('forever', `return {\n${entry}\n};`)(forever));
    expect(entry).to.include('On jit: 12.0 times');
    expect(candidateOf(program)).to.deep.equal(candidate);
  });

  it('starts from what earlier searches found', () => {
    expect(Object.values(FOUND).map(candidateOf)).not.to.include(undefined);
  });

  it('blames the one candidate that faults or ends its process, and scores the rest', async () => {
    const judge = new TimingJudge('jit', new URL('fixtures/search-worker.js', import.meta.url));
    const steps = ['1', 'faults', '2', 'dies', '3', 'dies at upload', '4'];
    const verdicts = await judge.glance(steps.map((step) => ({ step }))).finally(() => judge.close());
    expect(verdicts.map(({ score, fault }) => fault ?? score)).to.deep.equal([
      1,
      'NodeFault: a backstop',
      2,
      'the process ended with code 3',
      3,
      'the process ended with code 4',
      4,
    ]);
  });
});
