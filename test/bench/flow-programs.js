// Flows and deployments. A flow runs once its starter has returned, so these are timed as whole calls.
import { forever } from './program.js';

/** What the programs start, under the name `flowing`. It needs the bundler, which adds the library. */
export const FLOWING = `import { defineModule } from 'portcullis/sdk';
export default defineModule({
  flows: {
    *empty() {},
    *sleeping(flow) { yield* flow.sleep(10n ** 17n); },
    *waiting(flow) { yield* flow.wait(() => ({ from: 'helper', key: String(flow.id) })); },
    *long(flow) { for (let step = 0; step < 250; step++) yield* flow.step(() => step); },
    *heavy(flow) { for (let step = 0; step < 100; step++) yield* flow.step(() => new Array(1000).fill(0)); },
    *failing(flow) { for (let step = 0; step < 250; step++) try { yield* flow.step(() => { throw 1; }); } catch {} },
  },
});`;

const starting = (name, gas) => ({
  body: forever(`ctx.call('flowing', '${name}');`),
  gas,
  setupGas: 140_000_000,
});

export const FLOWS = {
  'flows that end at once': starting('empty', 1_000_000),
  'flows that sleep': starting('sleeping', 1_000_000),
  'flows that wait': starting('waiting', 1_000_000),
  'flows of many steps': starting('long', 1),
  'flows of large results': starting('heavy', 1),
  'flows of failing steps': starting('failing', 1),
  deploy: {
    body: forever(
      `ctx.deploy({ label: ctx.block.height + '-' + i, codeHash });`,
      'const { codeHash } = ctx.moduleInfo(ctx.self.name);',
    ),
    gas: 5_000_000,
  },
  scheduleFee: forever('ctx.scheduleFee();'),
};
