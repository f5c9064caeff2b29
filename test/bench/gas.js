// Processor time per gas for the slowest known programs, on each engine. See docs/internals/time-per-gas.md.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { MEMORY } from './gas-programs.js';
import { summarise } from './measure.js';
import { positiveInteger } from './options.js';
import { moduleOf } from './program.js';
import { PROGRAMS, SLOW_SOURCES } from './programs.js';
import {
  declarationOf,
  deployProgram,
  MAX_RATIOS,
  measure,
  measureHonest,
  openChain,
  SAMPLERS,
  settle,
} from './time-per-gas.js';

const MAX_MEMORY_MIB = 2048;
const BLOCK_GAS = 150_000_000n;
/** A program whose first round is under this share of the bound gets no more. */
const CLEARLY_WITHIN = 0.7;
/** A machine's speed drifts, so the honest workloads run again after this many programs. */
const HONEST_INTERVAL = 80;
const NOTABLY = 1.5;
const NOTABLE_MIB = 50;
const SHOWN_WORST = 10;

const command = new Command('npm run bench:gas --')
  .argument('[names...]', 'run only the programs with one of these in their name')
  .addOption(new Option('--engine <name>', 'the default is each in turn').choices(ENGINE_NAMES))
  .option('--skip <name...>', 'leave out the programs with one of these in their name', [])
  .option('--rounds <count>', 'give every program this many rounds', positiveInteger)
  .parse();
const { engine, skip, rounds } = command.opts();

const chosen = (group, programs, kind) =>
  Object.entries(programs)
    .map(([name, program]) => ({ label: `${group}: ${name}`, program, kind }))
    .filter(({ label }) => command.args.length === 0 || command.args.some((part) => label.includes(part)))
    .filter(({ label }) => !skip.some((part) => label.includes(part)));
const timed = [
  ...Object.entries(PROGRAMS).flatMap(([group, programs]) => chosen(group, programs, 'call')),
  ...['upload', 'cold load'].flatMap((kind) => chosen(kind, SLOW_SOURCES, kind)),
];
const greedy = chosen('memory', MEMORY);
if (timed.length + greedy.length === 0) command.error('No program has such a name.');

const print = (label, ...cells) => console.log(label.padEnd(60), ...cells);
const timeCell = (time) => `${time.toFixed(0).padStart(6)} ns/gas`;
const ratioCell = (ratio) => `${ratio.toFixed(1).padStart(6)}x`;
const peak = () => Math.round(process.resourceUsage().maxRSS / 1024);

/** Gives the labels of those for which `work` throws. */
async function failuresOf(entries, work) {
  const failures = [];
  for (const entry of entries) {
    try {
      await work(entry);
    } catch (error) {
      print(entry.label, `FAILED: ${error.name === 'NodeFault' ? 'NodeFault: ' : ''}${error.message}`);
      failures.push(entry.label);
    }
  }
  return failures;
}

async function isWithinBounds(chain) {
  const bound = MAX_RATIOS[engine];
  console.log(`\nOn the engine ${engine}:`);
  const medians = [];
  let usual;
  const updateMedian = async () => {
    const honest = await measureHonest(chain);
    if (medians.push(honest.usual) === 1)
      for (const [name, time] of Object.entries(honest.times)) print(`honest: ${name}`, timeCell(time));
    usual = summarise(medians).median;
    console.log(`The honest median is ${usual.toFixed(0)} ns/gas, of ${medians.map(Math.round).join(', ')}.`);
  };
  await updateMedian();

  const times = [];
  const failures = await failuresOf(timed, async ({ label, program, kind }) => {
    if (times.length >= HONEST_INTERVAL * medians.length) await updateMedian();
    const quickEnough = rounds === undefined ? CLEARLY_WITHIN * bound * usual : 0;
    const declared = declarationOf(program, engine);
    const formerPeak = peak();
    const sampler = await SAMPLERS[kind](chain, program);
    const { time, loop, stage } = await measure(sampler, { declared, quickEnough, rounds });
    const notes = declared.code === undefined ? [] : [`${declared.code} in its ${stage}, as declared`];
    if (peak() > formerPeak + NOTABLE_MIB) notes.push(`(the peak rose to ${peak()} MiB)`);
    if (time === undefined) return print(label, ...notes);
    const ratio = time / usual;
    times.push({ label, time });
    if (loop > 0 && time > NOTABLY * loop) notes.unshift(`(its loop alone ${(loop / usual).toFixed(1)}x)`);
    print(label, timeCell(time), ratioCell(ratio), ...notes, ratio > bound ? 'OVER' : '');
  });
  failures.push(
    ...(await failuresOf(greedy, async ({ label, program }) => {
      const module = await deployProgram(chain, moduleOf(program));
      const { error } = await module.execute('run', undefined, { gasLimit: BLOCK_GAS });
      if (!['OUT_OF_GAS', 'LIMIT'].includes(error?.code)) throw new Error(error?.message ?? 'it returned');
      print(label, `${error.code}, with the peak so far at ${peak()} MiB`);
    })),
  );

  const ratios = times.map(({ label, time }) => ({ label, ratio: time / usual }));
  const over = ratios.filter(({ ratio }) => ratio > bound).length;
  console.log(`\nOn ${engine}, ${over} of ${ratios.length} are over ${bound} times the median. The slowest:`);
  for (const { label, ratio } of ratios.sort((left, right) => right.ratio - left.ratio).slice(0, SHOWN_WORST))
    print(`  ${label}`, ratioCell(ratio));
  if (failures.length > 0) console.log(`${failures.length} failed: ${failures.join('; ')}`);
  console.log(`The process's memory peaked at ${peak()} MiB, and the bound is ${MAX_MEMORY_MIB}.`);
  return over === 0 && failures.length === 0 && peak() <= MAX_MEMORY_MIB;
}

if (engine === undefined) {
  // A process for each, so that neither's memory or compiled code counts for the other.
  for (const name of ENGINE_NAMES) {
    const args = [...process.execArgv, process.argv[1], '--engine', name, ...process.argv.slice(2)];
    if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  }
} else {
  const directory = mkdtempSync(join(tmpdir(), 'portcullis-gas-'));
  const chain = await openChain(engine, directory);
  try {
    if (!(await isWithinBounds(chain))) process.exitCode = 1;
  } finally {
    await chain.close();
    rmSync(directory, { recursive: true });
    // isolated-vm aborts a process that ends while another thread is still freeing an isolate.
    await settle();
  }
}
