// Each step and each scheduled call of an errand adds a line to its journal, and pays the wage once.
import { defineModule } from 'portcullis/sdk';

const CENTURY = 36_500n * 86_400n * 1_000_000_000n;

function note(ctx, { key, payee, wage }, name) {
  const turn = (ctx.store.get('turn') ?? 0) + 1;
  ctx.store.set('turn', turn);
  const journal = ctx.store.get(`journal/${key}`) ?? [];
  ctx.store.set(`journal/${key}`, [...journal, [name, turn, ctx.block.height, ctx.block.time]]);
  ctx.bank.send(payee, [{ denom: 'stake', amount: wage }]);
}

const later = (ctx, delay, method, args) => ctx.schedule({ at: ctx.block.time + delay, method, args });

export default defineModule({
  flows: {
    *errand(flow, errand) {
      yield* flow.step((ctx) => note(ctx, errand, 'start'));
      yield* flow.signal('release', { timeout: CENTURY, funds: ['stake'] });
      yield* flow.step((ctx) => {
        note(ctx, errand, 'release');
        later(ctx, errand.nap + 1n, 'ring', { errand, name: 'third call' });
        later(ctx, errand.nap, 'ring', { errand, name: 'first call' });
        later(ctx, errand.nap, 'ring', { errand, name: 'second call' });
      });
      yield* flow.sleep(errand.nap);
      yield* flow.step((ctx) => note(ctx, errand, 'wake'));
      yield* flow.wait((ctx) => {
        later(ctx, 1n, 'countBlock', { errand, count: 1 });
        return { from: ctx.self.name, key: errand.key };
      });
      yield* flow.step((ctx) => note(ctx, errand, 'answer'));
      yield* flow.signal('never', { timeout: errand.patience });
      yield* flow.step((ctx) => note(ctx, errand, 'deadline'));
    },
  },
  execute: {
    ring: (ctx, { errand, name }) => note(ctx, errand, name),
    /** A flow cannot sleep until a height, so this counts two blocks for it. */
    countBlock(ctx, { errand, count }) {
      note(ctx, errand, `block ${count}`);
      if (count < 2) later(ctx, 1n, 'countBlock', { errand, count: count + 1 });
      else ctx.answer(ctx.self.name, errand.key, null);
    },
  },
  query: {
    journals: (ctx, after) => ctx.store.range({ prefix: 'journal/', after, limit: 40 }),
  },
});
