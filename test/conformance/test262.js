// Runs a checkout of test262 on each engine. It fails if the interpreter passes under 98% of the tests of what it offers.
import { parseArgs } from 'node:util';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { readSuite } from './suite.js';
import { FAILED, PASSED, tally } from './tally.js';

const LEAST_SHARE = 0.98;

function refuse(reason) {
  console.error(
    `${reason}\nusage: npm run test262 -- PATH [--engine interpreter|jit] [--only PATTERN] [--list]`,
  );
  process.exit(2);
}

function readArguments() {
  try {
    const options = { engine: { type: 'string' }, only: { type: 'string' }, list: { type: 'boolean' } };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    return { ...values, root: positionals[0], only: new RegExp(values.only ?? '') };
  } catch (error) {
    return refuse(error.message);
  }
}

const { root, engine, only, list } = readArguments();
if (root === undefined) refuse('the path of a checkout of tc39/test262 is missing');
if (engine !== undefined && !ENGINE_NAMES.includes(engine)) refuse(`there is no engine named ${engine}`);
const suite = readSuite(root, only);
if (suite.tests.length === 0) refuse(`no test was found in ${root}`);

const share = (part, whole) => `${part} of ${whole} (${((100 * part) / (whole || 1)).toFixed(2)}%)`;

for (const [name, rows] of Object.entries(await tally(suite, engine ? [engine] : ENGINE_NAMES))) {
  for (const { path, group, verdict, failure = '' } of list ? rows : [])
    if (verdict !== PASSED) console.log([name, group, verdict, path, failure.slice(0, 300)].join('\t'));
  console.log(name);
  for (const [label, { length }] of [
    ...Map.groupBy(rows, ({ group, verdict }) => `${group}, ${verdict}`),
  ].sort())
    console.log(`${String(length).padStart(7)}  ${label}`);
  const executing = rows.filter(({ group }) => group === 'executing');
  const count = (wanted) => executing.filter(({ verdict }) => verdict === wanted).length;
  const [passed, offered] = [count(PASSED), count(PASSED) + count(FAILED)];
  console.log(
    `Of all that execute: ${share(executing.filter(({ failure }) => !failure).length, executing.length)}`,
  );
  console.log(`Of what it offers:   ${share(passed, offered)}\n`);
  if (name === 'interpreter' && passed < LEAST_SHARE * offered) process.exitCode = 1;
}
