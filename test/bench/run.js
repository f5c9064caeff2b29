// Portcullis beside its peers. See docs/internals/performance.md.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { InvalidArgumentError, program } from 'commander';
import { ROWS, SCALE_ROWS, USUAL_ROWS } from './rows.js';
import { COMPARISON_HEADING, formatComparison, formatReport } from './tables.js';

const GROUPS = new Map([
  ['targets', USUAL_ROWS.filter(({ target }) => target !== undefined)],
  ['scale', SCALE_ROWS],
  ['all', ROWS],
  ...ROWS.map((row) => [row.name, [row]]),
]);

function parseRounds(text) {
  if (!/^[1-9]\d{0,4}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 to 99999.');
  return Number(text);
}

program
  .name('npm run bench --')
  .addArgument(
    program.createArgument('[rows...]', 'the default is all but the scale runs').choices([...GROUPS.keys()]),
  )
  .option('--json', 'end with a line of JSON that holds the ratios')
  .option('--ours', 'run no peer')
  .option('--rounds <count>', 'samples of each side, after the warm-up', parseRounds)
  .option('--profile', "write each row's processor profile to ROW.cpuprofile")
  .parse();
const { json, ours, rounds, profile } = program.opts();
const named = new Set(program.args.flatMap((name) => GROUPS.get(name)));
const rows = named.size === 0 ? USUAL_ROWS : ROWS.filter((row) => named.has(row));

/** Undefined if the row failed, in which case it has said why. */
async function measure({ name }) {
  const profiling = profile
    ? ['--cpu-prof', '--cpu-prof-interval=200', `--cpu-prof-name=${name}.cpuprofile`]
    : [];
  const child = fork(join(import.meta.dirname, 'run-row.js'), [JSON.stringify({ name, ours, rounds })], {
    execArgv: [...process.execArgv, ...profiling],
  });
  let result;
  child.on('message', (message) => (result = message));
  const [code] = await once(child, 'close');
  return code === 0 ? result : undefined;
}

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
if (rows.some((row) => !row.report)) {
  console.log("Medians, with quartiles. A ratio is the peer's time over ours. Every answer is checked.");
  console.log(`\n${COMPARISON_HEADING}`);
}
const ratios = {};
for (const row of rows) {
  const result = await measure(row);
  if (result === undefined) {
    console.log(`${row.name} FAILED`);
    process.exitCode = 1;
  } else if (row.report) {
    console.log(formatReport(row, result));
  } else {
    console.log(formatComparison(row, result, ours ? 'not run' : 'absent'));
    ratios[row.name] = { ratio: result.ratio };
  }
}
if (!ours && Object.values(ratios).some(({ ratio }) => ratio === null)) {
  console.log('\ntest/bench/install builds the peers that are absent.');
}
if (json) console.log(JSON.stringify(ratios));
