// Breeds programs towards more processor time per gas. See docs/internals/time-per-gas.md.
import { Command, Option } from 'commander';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { positiveInteger, positiveNumber } from './options.js';
import { asProgram } from './program.js';
import { PROGRAMS } from './programs.js';
import { Evolution } from './search/evolve.js';
import { entryOf, refine } from './search/finds.js';
import { TimingJudge } from './search/judge.js';
import { createRandom } from './search/random.js';
import { candidateOf } from './search/syntax.js';
import { MAX_RATIOS } from './time-per-gas.js';

/** The rest of the time is for shrinking. */
const BREEDING_SHARE = 0.8;
/** The slowest few are reported even when they are within the bound. */
const FINDS = { least: 3, most: 20 };
/** A seed that asks for more would take most of the search's time for its set-up. */
const MAX_SETUP_GAS = 5_000_000;

const { engine, seed, minutes } = new Command('npm run search --')
  .addOption(new Option('--engine <name>').choices(ENGINE_NAMES).default('interpreter'))
  .option('--seed <number>', 'for the choice of programs and mutations', positiveInteger, 1)
  .option('--minutes <number>', 'for breeding and shrinking', positiveNumber, 20)
  .parse()
  .opts();

const seeds = Object.entries(PROGRAMS)
  .flatMap(([group, programs]) =>
    Object.entries(programs)
      .filter(([, program]) => (asProgram(program).setupGas ?? 0) <= MAX_SETUP_GAS)
      .map(([name, program]) => ({ family: `${group}: ${name}`, candidate: candidateOf(program) })),
  )
  .filter(({ candidate }) => candidate !== undefined);

const bound = MAX_RATIOS[engine];
const judge = new TimingJudge(engine);
const usual = await judge.measureHonest();
judge.alarming = bound * usual;
console.log(
  `On ${engine} the honest median is ${usual.toFixed(0)} ns/gas, and the bound ${bound} times that.`,
);

const start = performance.now();
const seconds = () => (performance.now() - start) / 1000;
const evolution = new Evolution({
  seeds,
  judge,
  random: createRandom(seed),
  onLeader(leader) {
    const { family, score, fault } = leader;
    console.log(
      `${seconds().toFixed(0).padStart(5)} s  ${fault ?? `${(score / usual).toFixed(1)}x`}  ${family}`,
    );
    if (fault !== undefined) console.log(entryOf(leader, { engine, usual }));
  },
});
while (seconds() < BREEDING_SHARE * minutes * 60) await evolution.advance();
const { tried, scored, ranking } = evolution;
console.log(
  `\nFrom ${seeds.length} known programs and seed ${seed}, it tried ${tried} (${(tried / seconds()).toFixed(0)} a second),`,
  `of which ${scored} ran, in ${ranking.length} families.`,
);

const leaders = ranking
  .filter(({ score }, place) => place < FINDS.least || score > bound * usual)
  .slice(0, FINDS.most);
const finds = [];
for (const leader of leaders) {
  const deadline = seconds() + (minutes * 60 - seconds()) / (leaders.length - finds.length);
  finds.push(await refine(leader, judge, () => seconds() > deadline));
}
await judge.close();

console.log('\nFor test/bench/found-programs.js:\n');
for (const find of finds.sort((left, right) => right.score - left.score || 0))
  if (find.score > 0) console.log(entryOf(find, { engine, usual }));
const over = finds.filter(({ score }) => score > bound * usual).length;
console.log(`\n${over} of these are over the bound.`);
if (over > 0) process.exitCode = 1;
