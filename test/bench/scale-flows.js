// How starting and resuming a flow grow with the number that wait, and with the length of its own log.
import { TestChain } from 'portcullis/testing';
import { requireSuccess } from '../../runtime/kits/transactions.ts';

const SIZES = [1000, 100_000];
/** In each transaction. */
const BATCH = 250;
const ROUNDS = 8;
const MAX_GROWTH = 1.5;
const OPTIONS = { gasLimit: 2_000_000_000n };

const SOURCE = `export default {
  flows: {
    *job(flow, steps) {
      for (let index = 0; index < steps; index++) yield* flow.step(() => index);
      yield* flow.wait((ctx) => ({ from: ctx.self.name, key: String(flow.id), timeout: 10n ** 16n }));
    },
  },
  execute: {
    start(ctx) { for (let count = 0; count < ${BATCH}; count++) ctx.after(ctx.self.name, 'job', 0); },
    answer(ctx, ids) { for (const id of ids) if (!ctx.answer(ctx.self.name, String(id), 1)) throw new Error('none waits'); },
  },
};`;

async function costOf(work) {
  const start = process.cpuUsage();
  const { gasUsed } = requireSuccess(await work());
  const { user, system } = process.cpuUsage(start);
  return { microseconds: (user + system) / BATCH, gas: Number(gasUsed) / BATCH };
}

const median = (costs, key) =>
  costs.map((cost) => cost[key]).sort((one, other) => one - other)[costs.length >> 1];

async function bySize() {
  const chain = await TestChain.create({ engine: 'jit' });
  try {
    const module = await chain.deploy({ name: 'jobs', source: SOURCE });
    const start = () => module.execute('start', null, OPTIONS);
    const columns = [];
    let [started, answered] = [0, 0];
    for (const size of SIZES) {
      for (; started - answered < size; started += BATCH) requireSuccess(await start());
      const [starts, answers] = [[], []];
      for (let round = 0; round < ROUNDS; round++, started += BATCH) {
        const ids = Array.from({ length: BATCH }, () => ++answered);
        starts.push(await costOf(start));
        answers.push(await costOf(() => module.execute('answer', ids, OPTIONS)));
      }
      const idle = await costOf(() => module.execute('answer', [], OPTIONS));
      columns.push({
        'a start, µs': median(starts, 'microseconds'),
        'a start, gas': median(starts, 'gas'),
        'an answer and the end, µs': median(answers, 'microseconds'),
        'an answer and the end, gas': median(answers, 'gas'),
        'a block that touches none, µs': idle.microseconds * BATCH,
      });
    }
    const [few, many] = columns;
    const cells = (row) =>
      Object.fromEntries(SIZES.map((size, index) => [`${size} waiting`, columns[index][row]]));
    return {
      title: `Flows that wait with a deadline. Starting or ending one may slow ${MAX_GROWTH} times`,
      table: Object.fromEntries(Object.keys(few).map((row) => [row, cells(row)])),
      met: ['a start, µs', 'an answer and the end, µs'].every((row) => many[row] <= MAX_GROWTH * few[row]),
    };
  } finally {
    await chain.close();
  }
}

async function byLength() {
  const table = {};
  for (const engine of ['interpreter', 'jit']) {
    const chain = await TestChain.create({ engine });
    const module = await chain.deploy({ name: 'jobs', source: SOURCE });
    for (const steps of [0, 255]) {
      const started = requireSuccess(await module.execute('job', steps));
      const answered = requireSuccess(await module.execute('answer', [started.value]));
      (table[`starting, to step ${steps + 1}`] ??= {})[engine] = Number(started.gasUsed);
      (table[`resuming at step ${steps + 1}`] ??= {})[engine] = Number(answered.gasUsed);
    }
    await chain.close();
  }
  const [first, last] = [table['resuming at step 1'], table['resuming at step 256']];
  return {
    title: `The gas of a transaction. Resuming a flow at its limit may cost ${MAX_GROWTH} times as much`,
    table,
    met: Object.keys(last).every((engine) => last[engine] <= MAX_GROWTH * first[engine]),
  };
}

export default [
  { name: 'flow-length', report: byLength },
  { name: 'scale-flows', report: bySize },
];
