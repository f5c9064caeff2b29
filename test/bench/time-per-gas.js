// What a unit of gas costs in processor time, and the bound on that. See docs/authors/security.md.
import { HONEST } from './gas-programs.js';
import { summarise } from './measure.js';

/** No program may take over this many times the honest median. */
export const MAX_RATIO = 10;
const GAS = 1_000_000n;
/** A program that stops sooner has measured little but the transaction around it. */
const LEAST_GAS = 100_000n;
const ROUNDS = 3;

/** What the programs call, under the name `helper`. */
export const HELPER = `const echo = (ctx, value) => value;
export default {
  init: (ctx) => ctx.ports.bind('helper'),
  execute: { echo, fail() { throw 1; }, port: (ctx) => ctx.ports.get('helper') },
  query: { echo },
  ibc: { version: 'v' },
};`;

export const moduleOf = (body, top = '') =>
  `import * as sdk from 'portcullis/sdk'; ${top}\nexport default { execute: { run(ctx) { ${body} } } };`;

let deployed = 0;
export const deployProgram = (chain, code) =>
  chain.deploy({ name: `program-${deployed++}`, code, funds: '1stake' });

/** In nanoseconds, with the threads that collect garbage and compile, and with the block's commit. */
export async function processorTime(work) {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return { time: (user + system) * 1000, result };
}

export async function timePerGas(transact, leastGas = 0n) {
  const { time, result } = await processorTime(transact);
  const { gasUsed, error } = result;
  if ((error && !['OUT_OF_GAS', 'LIMIT'].includes(error.code)) || gasUsed < leastGas) {
    throw new Error(`it ended after ${gasUsed} gas: ${error?.message ?? 'no error'}`);
  }
  return time / Number(gasUsed);
}

export async function medianOf(measure) {
  const samples = [];
  for (let round = 0; round < ROUNDS; round++) samples.push(await measure(round));
  return summarise(samples).median;
}

export async function measureProgram(chain, body) {
  const module = await deployProgram(chain, moduleOf(body));
  return medianOf(() => timePerGas(() => module.execute('run', undefined, { gasLimit: GAS }), LEAST_GAS));
}

/** The time per gas of each honest workload, and their median. */
export async function measureHonest(chain) {
  const times = {};
  for (const [name, body] of Object.entries(HONEST)) times[name] = await measureProgram(chain, body);
  return { times, usual: summarise(Object.values(times)).median };
}
