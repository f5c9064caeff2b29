// Fits gas prices to the time that the code takes here. See docs/internals/development.md.
// Arguments choose prices by name, and --write puts the fitted ones in the source.
import { readFileSync, writeFileSync } from 'node:fs';
import { TestChain } from 'portcullis/testing';
import { summarise } from './measure.js';
import { MAY_FALL, PROBES } from './price-probes.js';
import { deployProgram, HELPER, moduleOf, processorTime } from './time-per-gas.js';

/** In nanoseconds for a gas. The second leaves room under the bound of bench:gas, for noise and slower programs. */
const TARGETS = { typical: 100, worst: 450 };
/** A price within this factor of its fit is left alone, so that noise changes nothing. */
const TOLERANCE = 1.5;
const GAS_PER_SAMPLE = 300_000;
const ROUNDS = 5;

const chain = await TestChain.create({ engine: 'jit', onLog() {} });
await chain.deploy({ name: 'helper', code: HELPER });
let serial = 0;
/** No two are alike, so that none is found in a cache of compiled code. */
const unique = (body, top) => `${moduleOf(body, top)} // ${serial++}`;

async function succeeding(transact) {
  const { time, result } = await processorTime(transact);
  if (!result.ok) throw new Error(`a probe failed: ${result.error.message}`);
  return { time, gas: Number(result.gasUsed) };
}

/** Each gives a function that does the work once more, and tells its time and gas. */
const KINDS = {
  /** Without the transaction and the program's set-up. `passes` is found once, so that each price sees the same. */
  async call(body, memory) {
    const counted = body.replace('for (let i = 0; ; i++)', 'for (let i = 0; i < arguments[1]; i++)');
    const module = await deployProgram(chain, unique(counted));
    const passing = (passes) => succeeding(() => module.execute('run', passes));
    const beyond = async (passes) => {
      const [idle, busy] = [await passing(1), await passing(1 + passes)];
      return { time: busy.time - idle.time, gas: busy.gas - idle.gas };
    };
    memory.passes ??= Math.ceil(GAS_PER_SAMPLE / ((await beyond(20)).gas / 20));
    return () => beyond(memory.passes);
  },

  async 'cold load'(top) {
    const module = await deployProgram(chain, unique('', top));
    // Another is compiled last, so that this one is not the compiler's latest.
    const other = await deployProgram(chain, unique(''));
    return async () => {
      await chain.restart();
      await other.execute('run');
      return succeeding(() => module.execute('run'));
    };
  },

  async upload(top) {
    const module = await deployProgram(chain, unique(''));
    return () => succeeding(() => module.upgrade({ code: unique('', top) }));
  },
};

/** The price at which one program takes `target` for each gas. Doubling the price shows how often it is paid. */
async function fitTo({ prices, name, kind }, program, target) {
  const price = prices[name];
  const memory = {};
  const sample = await KINDS[kind](program, memory);
  const samples = [];
  for (let round = 0; round <= ROUNDS; round++) samples.push(await sample());
  const time = summarise(samples.slice(1).map((each) => each.time)).median;
  const { gas } = samples.at(-1);
  prices[name] = 2 * price;
  const doubled = await (await KINDS[kind](program, memory))();
  prices[name] = price;
  if (doubled.gas <= gas) throw new Error(`a probe of ${name} does not pay that price`);
  return { timePerGas: time / gas, price: price * (1 + (time / target - gas) / (doubled.gas - gas)) };
}

function write({ file, name }, price) {
  const path = new URL(`../../${file}`, import.meta.url);
  const line = new RegExp(`^(  ${name}: )[\\d_.]+,$`, 'm');
  const written = price < 10_000 ? price : price.toLocaleString('en').replaceAll(',', '_');
  writeFileSync(path, readFileSync(path, 'utf8').replace(line, `$1${written},`));
}

const names = process.argv.slice(2).filter((argument) => argument !== '--write');
const row = (name, ...cells) =>
  console.log(name.padEnd(16) + cells.map((cell) => `${cell}`.padStart(16)).join(''));
row('price', 'typical, ns/gas', 'worst, ns/gas', 'now', 'fitted');
let changes = 0;
for (const probe of PROBES.filter(({ name }) => names.length === 0 || names.includes(name))) {
  const { prices, name, step } = probe;
  const fits = { typical: [], worst: [] };
  for (const [use, target] of Object.entries(TARGETS))
    for (const program of probe[use]) fits[use].push(await fitTo(probe, program, target));
  const needed = Math.max(...[...fits.typical, ...fits.worst].map(({ price }) => price));
  // Other charges may cover all of the time, and a probe cannot tell which of them does the work.
  const bounded = Math.max(needed, prices[name] / (MAY_FALL.includes(name) ? 4 : 1));
  const fitted = Number((Math.ceil(bounded / step) * step).toPrecision(2));
  const isOff = fitted > prices[name] * TOLERANCE || fitted < prices[name] / TOLERANCE;
  const slowest = (list) =>
    list.length === 0 ? '' : Math.max(...list.map((fit) => fit.timePerGas)).toFixed(0);
  row(name, slowest(fits.typical), slowest(fits.worst), prices[name], `${isOff ? '-> ' : ''}${fitted}`);
  if (!isOff) continue;
  changes++;
  prices[name] = fitted;
  if (process.argv.includes('--write')) write(probe, fitted);
}
await chain.close();
console.log(
  `\n${changes} of the prices are over ${TOLERANCE} times off. After --write, run npm run bench:gas.`,
);
