// Processor time per gas for the slowest known use of each priced operation. See docs/authors/security.md.
// Arguments choose programs by part of their name.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect, TestChain } from 'portcullis/testing';
import { MEMORY, SOURCES, WORST } from './gas-programs.js';
import {
  deployProgram,
  HELPER,
  MAX_RATIO,
  measureHonest,
  measureProgram,
  medianOf,
  moduleOf,
  timePerGas,
} from './time-per-gas.js';

const MAX_MEMORY_MIB = 2048;
const BLOCK_GAS = 150_000_000n;

const filters = process.argv.slice(2);
const chosen = (group, programs) =>
  Object.entries(programs).filter(
    ([name]) => filters.length === 0 || filters.some((part) => `${group}: ${name}`.includes(part)),
  );

const directory = mkdtempSync(join(tmpdir(), 'portcullis-gas-'));
const [chain, far] = [
  await TestChain.create({ chainId: 'a-1', directory, onLog() {} }),
  await TestChain.create({ chainId: 'b-1' }),
];
for (const each of [chain, far]) await each.deploy({ name: 'helper', code: HELPER });
await (await connect(chain, far)).openChannel({ portA: 'helper', portB: 'helper' });

const deploy = (code) => deployProgram(chain, code);

async function measureUpload(top) {
  const module = await deploy(moduleOf(''));
  return medianOf((round) => timePerGas(() => module.upgrade({ code: moduleOf(round, top) })));
}

/** One transaction calls several modules, none of which has an isolate or compiled code. */
async function measureColdLoad(top) {
  const names = [];
  for (let count = 0; count < 4; count++) names.push((await deploy(moduleOf(count, top))).name);
  const caller = await deploy(
    moduleOf(`for (const name of ${JSON.stringify(names)}) ctx.call(name, 'run');`),
  );
  return medianOf(async () => {
    await chain.restart();
    return timePerGas(() => caller.execute('run'));
  });
}

const { times, usual } = await measureHonest(chain);
for (const [name, time] of Object.entries(times)) {
  console.log(`honest: ${name}`.padEnd(48), `${time.toFixed(0).padStart(6)} ns/gas`);
}
console.log(`The median is ${usual.toFixed(0)} ns/gas.\n`);

const ratios = [];
const groups = [
  ...Object.entries(WORST).map(([group, programs]) => [
    group,
    programs,
    (body) => measureProgram(chain, body),
  ]),
  ['upload', SOURCES, measureUpload],
  ['cold load', SOURCES, measureColdLoad],
];
for (const [group, programs, measure] of groups) {
  for (const [name, program] of chosen(group, programs)) {
    const label = `${group}: ${name}`;
    try {
      const time = await measure(program);
      ratios.push([time / usual, label]);
      console.log(
        label.padEnd(48),
        `${time.toFixed(0).padStart(6)} ns/gas`,
        `${(time / usual).toFixed(1).padStart(6)}x`,
        time / usual > MAX_RATIO ? 'OVER' : '',
      );
    } catch (error) {
      console.log(label.padEnd(48), `FAILED: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

const peak = () => Math.round(process.resourceUsage().maxRSS / 1024);
for (const [name, body] of chosen('memory', MEMORY)) {
  const { error } = await (await deploy(moduleOf(body))).execute('run', undefined, { gasLimit: BLOCK_GAS });
  console.log(`memory: ${name}`.padEnd(48), `${error.code}, with the peak so far at ${peak()} MiB`);
}
await Promise.all([chain.close(), far.close()]);
rmSync(directory, { recursive: true });

const [worst, label] = ratios.toSorted(([left], [right]) => right - left)[0] ?? [0, 'none'];
console.log(
  `\nThe worst of ${ratios.length} is ${worst.toFixed(1)} times the median (${label}), and the bound is ${MAX_RATIO}.`,
);
console.log(`The process's memory peaked at ${peak()} MiB, and the bound is ${MAX_MEMORY_MIB}.`);
if (worst > MAX_RATIO || peak() > MAX_MEMORY_MIB) process.exitCode = 1;
