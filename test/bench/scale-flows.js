// How starting and resuming a flow grow with the number that wait, and with the length of its own log.
import { TestChain } from 'portcullis/testing';
import { FlowRecords, slotOf } from '../../runtime/chain/flows/records.ts';
import { Timetable } from '../../runtime/chain/schedule/timetable.ts';
import { requireSuccess } from '../../runtime/kits/transactions.ts';
import { seededRandom } from '../support/fuzz.js';
import { BATCH, draw, execute, fill, growthRow, list, MAX_GROWTH } from './growth.js';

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

/** All but the first batch are copies of one that the module started. Each round starts as many as it ends. */
async function withFlows(chain, size) {
  await chain.deploy({ name: 'jobs', source: SOURCE });
  execute(chain, 'jobs', 'start');
  let model, timer;
  fill(chain, size - BATCH, (context) => {
    const [records, timetable] = [new FlowRecords(context), new Timetable(context)];
    model ??= records.require('jobs', 1n);
    timer ??= timetable.find('jobs', model.timer);
    const id = records.nextId('jobs');
    const wait = { ...model.wait, key: String(id) };
    const flow = { ...model, id, wait, timer: timetable.add({ ...timer, flow: id }).id };
    records.save(flow);
    records.setSlot(slotOf('jobs', wait), flow);
  });
  const [waiting, random] = [list(size, (index) => index + 1), seededRandom(1)];
  return {
    start: () => execute(chain, 'jobs', 'start'),
    'answer and end': () =>
      execute(
        chain,
        'jobs',
        'answer',
        list(BATCH, () => draw(waiting, random)),
      ),
    'a block that touches none': () => execute(chain, 'jobs', 'answer', [], 1),
  };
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
  growthRow('scale-flows', 'flows that wait with a deadline', withFlows),
];
