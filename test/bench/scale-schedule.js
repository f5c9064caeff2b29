// How making, cancelling and running a scheduled call grow with the number that wait. Half of those belong to the
// module that is measured, and half to other modules, which have five each and a lane of their own.
import { createModule } from '../../runtime/chain/modules/lifecycle.ts';
import { book } from '../../runtime/chain/schedule/booking.ts';
import { MsgDeploy } from '../../runtime/codec/schemas/module.ts';
import { SECOND } from '../../runtime/codec/time.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { readScheduledResult } from '../../runtime/kits/schedule.ts';
import { seededRandom } from '../support/fuzz.js';
import { timeBlock } from './blocks.js';
import { BATCH, draw, execute, fill, growthRow, list } from './growth.js';

const DAY = 86_400;
const PER_OTHER_MODULE = 5;

const SOURCE = `export default {
  execute: {
    book(ctx, times) { for (const at of times) ctx.schedule({ at, method: 'ring' }); },
    cancel(ctx, ids) { for (const id of ids) if (!ctx.unschedule(id)) throw new Error('none waits'); },
    ring(ctx) { ctx.store.set('rung', (ctx.store.get('rung') ?? 0) + 1); },
  },
};`;

function runDue(chain) {
  execute(chain, 'timer', 'book', Array(BATCH).fill(0n));
  const { microseconds, events } = timeBlock(chain, []);
  const ran = events.map(readScheduledResult).filter((result) => result?.ok);
  if (ran.length !== BATCH) throw new Error(`${ran.length} scheduled calls ran, not ${BATCH}`);
  const gas = ran.reduce((total, { gasUsed }) => total + Number(gasUsed), 0);
  return { microseconds: microseconds / BATCH, gas: gas / BATCH };
}

async function withCalls(chain, size) {
  const codeHash = await chain.storeCode({ source: SOURCE });
  await chain.deploy({ name: 'timer', codeHash });
  const { services } = chain.application.machine.extensions;
  const [random, own] = [seededRandom(1), []];
  const later = () => chain.time + BigInt(DAY + random(365 * DAY)) * SECOND;
  const add = (context, module) =>
    book(services.bank, context, { module, at: later(), method: 'ring', args: encodeValue(undefined) });
  fill(chain, size / (2 * PER_OTHER_MODULE), (context, index) => {
    const other = MsgDeploy.create({ sender: chain.accounts[0].address, name: `other-${index}`, codeHash });
    createModule(services, context, other, { isChecked: true });
    for (let count = 0; count < PER_OTHER_MODULE; count++) {
      add(context, other.name);
      own.push(add(context, 'timer'));
    }
  });
  return {
    schedule: () => execute(chain, 'timer', 'book', list(BATCH, later)),
    cancel: () =>
      execute(
        chain,
        'timer',
        'cancel',
        list(BATCH, () => draw(own, random)),
      ),
    run: () => runDue(chain),
  };
}

export default [growthRow('scale-schedule', 'scheduled calls', withCalls)];
