import { expect } from 'chai';
import fc from 'fast-check';
import { queries } from '../../runtime/codec/queries.ts';
import { chainFactory, moduleSource } from '../support/modules.js';
import { scratchFolder } from '../support/scratch.js';
import { ReferenceModel } from './reference-model.js';

const MODULES = ['alice', 'bob', 'carol'];

/** Runs a list of steps on the handles that it holds in this call, and says how each went. */
const ACTOR = moduleSource(
  `execute: {
    run(ctx, { given = [], steps, takeBack }) {
      const held = [...given];
      const outcomes = steps.map((step) => {
        if (step.do === 'fail') throw new Error('asked to fail');
        if ('slot' in step && held.length === 0) return 'skipped';
        try {
          return act(ctx, held, held.at(-1 - (step.slot % held.length)), step) ?? 'ok';
        } catch (error) {
          return error.code;
        }
      });
      return { outcomes, back: takeBack ? held.slice(-1) : [] };
    },
  }`,
  `function act(ctx, held, handle, step) {
    switch (step.do) {
      case 'create': return void held.push(ctx.caps.create(step.name, { rights: ['read', 'write'] }));
      case 'get': return ctx.caps.get(step.name) ? void held.push(ctx.caps.get(step.name)) : 'absent';
      case 'claim': return ctx.caps.claim(step.name, handle);
      case 'release': return ctx.caps.release(step.name);
      case 'use': return handle.kind === 'revoker' ? handle.revoke() : handle.use(step.right);
      case 'authenticate': return ctx.caps.authenticate(step.name, handle);
      case 'attenuate': {
        if (handle.kind === 'revoker') return 'skipped';
        const expires = step.lifetime === undefined ? undefined : ctx.block.time + step.lifetime;
        const made = handle.attenuate({ rights: step.rights, uses: step.uses, expires });
        return void held.push(made.revoker, made.handle);
      }
      case 'call': {
        const given = step.count === 0 ? [] : held.slice(-step.count);
        const result = ctx.call(step.to, 'run', { given, steps: step.steps, takeBack: step.takeBack });
        held.push(...result.back);
        return result.outcomes;
      }
    }
  }`,
);

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const step = (kind, fields, weight) => ({
  weight,
  arbitrary: fc.record({ do: fc.constant(kind), ...fields }),
});
const name = fc.constantFrom('a', 'b', 'c/d', 'é');
const slot = fc.constantFrom(0, 0, 0, 1, 1, 2, 3);

function stepsAt(depth) {
  const rights = maybe(fc.subarray(['read', 'write', 'keep', 'pass'], { minLength: 2 }));
  const lifetime = maybe(fc.constantFrom(1n, 30_000_000_000n, 10n ** 15n));
  const choices = [
    step('create', { name }, 6),
    step('get', { name }, 12),
    step('claim', { name, slot }, 12),
    step('release', { name }, 6),
    step('attenuate', { slot, rights, uses: maybe(fc.integer({ min: 1, max: 3 })), lifetime }, 12),
    step('use', { slot, right: maybe(fc.constantFrom('read', 'write')) }, 12),
    step('authenticate', { name, slot }, 6),
    step('fail', {}, 1),
  ];
  if (depth < 2) {
    const call = {
      to: fc.constantFrom(...MODULES),
      count: fc.nat(3),
      steps: stepsAt(depth + 1),
      takeBack: fc.boolean(),
    };
    choices.push(step('call', call, 12));
  }
  return fc.array(fc.oneof(...choices), { minLength: 3, maxLength: 12 - 3 * depth });
}

async function holdingsOf(chain) {
  const { holdings } = await chain.queryService(queries.capability.Holdings, {});
  return holdings
    .filter(({ module, name }) => MODULES.includes(module) && !name.startsWith('#'))
    .map(({ module, name, status }) => `${module} ${name} ${status === 'live'}`)
    .sort();
}

describe('capabilities against a reference model', () => {
  const createChain = chainFactory();

  for (const seed of [1, 2, 3]) {
    it(`agree on every step, through failures and restarts (seed ${seed})`, async () => {
      const chain = await createChain({ directory: scratchFolder() });
      const actors = {};
      for (const module of MODULES) actors[module] = await chain.deploy({ name: module, source: ACTOR });
      const model = new ReferenceModel();
      const seen = new Set();

      const transactions = fc.sample(fc.tuple(fc.constantFrom(...MODULES), stepsAt(0)), {
        seed,
        numRuns: 150,
      });
      for (const [index, [module, steps]] of transactions.entries()) {
        if (index % 50 === 49) await chain.restart();
        const result = await actors[module].execute('run', { steps });
        model.now = chain.time;
        const expected = model.transact(module, steps);
        expect(result.value?.outcomes, `transaction ${index}`).to.deep.equal(expected);
        expect(await holdingsOf(chain), `after transaction ${index}`).to.deep.equal(model.holdings());
        for (const outcome of expected?.flat(3) ?? ['failed']) seen.add(outcome);
      }
      const wanted = [
        'ok',
        true,
        false,
        'failed',
        'REVOKED',
        'NOT_PERMITTED',
        'ALREADY_EXISTS',
        'NOT_FOUND',
        'MODULE_ERROR',
      ];
      expect([...seen]).to.include.members(wanted);
    });
  }
});
