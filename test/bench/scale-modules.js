// More modules than the pool holds, called in turn, so that every call has to start an isolate.
import { TestChain } from 'portcullis/testing';
import { summarise } from './measure.js';
import { executor } from './sides/portcullis.js';
import { HELPER, MAX_RATIOS, measureHonest, moduleOf } from './time-per-gas.js';

const SIZES = [100, 1000];
/** At each size, so that memory has the same time to grow. */
const CALLS = 1000;
/** Ten times the modules may take this many times the memory. */
const MAX_GROWTH = 1.25;

const MEMORY = 'peak resident memory, MiB';
const RATIO = 'times the honest median';
const nameOf = (index) => `module-${index}`;

function timeCall(call, expected) {
  const start = performance.now();
  const { value, context } = call();
  const milliseconds = performance.now() - start;
  if (value !== expected) throw new Error(`${nameOf(expected)} answered ${value}`);
  return { milliseconds, gas: context.gas.used };
}

/** The calls come without transactions around them, whose gas would flatter the time per gas. */
async function callInTurn(chain, size) {
  const prepare = executor(chain);
  const cold = [];
  let gas = 0;
  let peak = 0;
  const start = process.cpuUsage();
  for (let count = 0; count < CALLS; count++) {
    const call = timeCall(prepare(nameOf(count % size), 'run'), count % size);
    cold.push(call.milliseconds);
    gas += call.gas;
    peak = Math.max(peak, process.memoryUsage.rss());
  }
  const { user, system } = process.cpuUsage(start);
  const last = (CALLS - 1) % size;
  const warm = Array.from({ length: CALLS }, () => timeCall(prepare(nameOf(last), 'run'), last).milliseconds);
  return {
    [MEMORY]: peak / 2 ** 20,
    'cold call, ms': summarise(cold).median,
    'warm call, ms': summarise(warm).median,
    'gas for a call': gas / CALLS,
    'cold calls, ns per gas': ((user + system) * 1000) / gas,
  };
}

async function measure(chain) {
  const columns = [];
  let deployed = 0;
  for (const size of SIZES) {
    // No two share their code, and the smallest code pays the least to be loaded.
    for (; deployed < size; deployed++) {
      await chain.deploy({ name: nameOf(deployed), code: moduleOf(`return ${deployed};`) });
    }
    columns.push(await callInTurn(chain, size));
  }
  // Last, since these workloads grow the heap.
  await chain.deploy({ name: 'helper', code: HELPER });
  const { usual } = await measureHonest(chain);
  return columns.map((column) => ({ ...column, [RATIO]: column['cold calls, ns per gas'] / usual }));
}

async function report() {
  const chain = await TestChain.create({ engine: 'jit' });
  const columns = await measure(chain).finally(() => chain.close());
  const cells = (row) =>
    Object.fromEntries(SIZES.map((size, index) => [`${size} modules`, columns[index][row]]));
  const [few, many] = columns;
  return {
    title: `Called in turn. Memory may grow ${MAX_GROWTH} times, and gas take ${MAX_RATIOS.jit} times the honest median`,
    table: Object.fromEntries(Object.keys(few).map((row) => [row, cells(row)])),
    met:
      many[MEMORY] <= MAX_GROWTH * few[MEMORY] && columns.every((column) => column[RATIO] <= MAX_RATIOS.jit),
  };
}

export default [{ name: 'scale-modules', report }];
