// How deploying, finding and calling a module grow with the number that one factory has deployed from the same code.
import { createModule } from '../../runtime/chain/modules/lifecycle.ts';
import { MsgDeploy } from '../../runtime/codec/schemas/module.ts';
import { seededRandom } from '../support/fuzz.js';
import { BATCH, execute, fill, growthRow, list } from './growth.js';

/** Of the operations that start an isolate, and so take milliseconds. */
const COLD_BATCH = 4;

const INSTANCE = `export default {
  execute: { touch(ctx) { ctx.store.set('touched', true); return ctx.self.name; } },
};`;

const FACTORY = `export default {
  execute: {
    make(ctx, { labels, codeHash }) { for (const label of labels) ctx.deploy({ label, codeHash }); },
    find(ctx, names) { for (const name of names) if (ctx.moduleInfo(name)?.name !== name) throw new Error(name); },
    touch(ctx, names) { for (const name of names) if (ctx.call(name, 'touch') !== name) throw new Error(name); },
  },
};`;

/** All of one length, so that gas can be compared, and in no order. */
const labelOf = (number) => `p${(Math.imul(number, 0x9e37_79b1) >>> 0).toString(16).padStart(8, '0')}`;

async function withInstances(chain, size) {
  const codeHash = await chain.storeCode({ source: INSTANCE });
  const { address: sender } = await chain.deploy({ name: 'factory', source: FACTORY });
  const { services } = chain.application.machine.extensions;
  fill(chain, size, (context, index) => {
    const message = MsgDeploy.create({ sender, admin: sender, name: `factory/${labelOf(index)}`, codeHash });
    createModule(services, context, message, { isChecked: true });
  });
  const random = seededRandom(1);
  const onAny = (method, count) => () =>
    execute(
      chain,
      'factory',
      method,
      list(count, () => `factory/${labelOf(random(size))}`),
      count,
    );
  let made = size;
  return {
    deploy: () =>
      execute(
        chain,
        'factory',
        'make',
        { labels: list(COLD_BATCH, () => labelOf(made++)), codeHash },
        COLD_BATCH,
      ),
    'look up': onAny('find', BATCH),
    'call, cold': onAny('touch', COLD_BATCH),
  };
}

export default [growthRow('scale-instances', 'deployed instances', withInstances)];
