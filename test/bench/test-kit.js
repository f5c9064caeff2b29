// What a project's test file waits for before its first test, in a new process on the built package.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { summarise } from './measure.js';
import { HELPER } from './program.js';

const ROOT = join(import.meta.dirname, '../..');
const PROCESSES = 7;

/** Runs in the new process, and prints the milliseconds of each step. */
async function timeSteps(source) {
  const times = {};
  async function timed(step, work) {
    const start = performance.now();
    const result = await work();
    times[step] = performance.now() - start;
    return result;
  }
  const { connect, TestChain } = await timed(
    'importing portcullis/testing',
    () => import('portcullis/testing'),
  );
  async function openPair() {
    const chains = [await TestChain.create({ chainId: 'a-1' }), await TestChain.create({ chainId: 'b-1' })];
    for (const chain of chains) await chain.deploy({ name: 'helper', source });
    await (await connect(...chains)).openChannel({ portA: 'helper', portB: 'helper' });
    return chains;
  }
  for (const step of ['the first pair of chains', 'the second pair'])
    for (const chain of await timed(step, openPair)) await chain.close();
  console.log(JSON.stringify(times));
}

async function report() {
  if (!existsSync(join(ROOT, 'dist'))) throw new Error('this row times the built package; run npm run build');
  const program = `await (${timeSteps})(${JSON.stringify(HELPER)})`;
  const flags = ['--no-node-snapshot', '--input-type=module', '--eval', program];
  const runs = Array.from({ length: PROCESSES }, () =>
    JSON.parse(execFileSync(process.execPath, flags, { cwd: ROOT, encoding: 'utf8' })),
  );
  const cells = (step) => {
    const { median, low, high } = summarise(runs.map((times) => times[step]));
    return { 'median, ms': median, 'lower quartile': low, 'upper quartile': high };
  };
  return {
    title: `The last build, in ${PROCESSES} new processes. A pair has a module on each chain, and a channel`,
    table: Object.fromEntries(Object.keys(runs[0]).map((step) => [step, cells(step)])),
  };
}

export default [{ name: 'test-kit', report }];
