import { standIn, TestChain } from 'portcullis/testing';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { moduleSource, valueOf } from '../support/modules.js';

export const SECOND = 1_000_000_000n;
export const [SUCCESS, ERROR] = ['{"result":"AQ=="}', '{"error":"no"}'];

/** A flow that does the acts that it is given, and notes each in the store. */
export const actorSource = (edition = 'first') =>
  moduleSource(
    `init(ctx) { ctx.ports.bind(ctx.self.name); },
    funds: { act: 'any', pay: 'any', typed: ['stake'] },
    flows: {
      *act(flow, acts) { return yield* perform(flow, acts); },
      typed: checked(schema.object({ amount: schema.bigint() }), function* (flow, { amount }) {
        yield* flow.sleep(1n);
        return amount + 1n;
      }),
      *free() {},
    },
    execute: {
      set: (ctx, [key, value]) => ctx.store.set(key, value),
      answer: (ctx, [module, key, value]) => ctx.answer(module, key, value),
      call: (ctx, [module, method, args, options]) => ctx.call(module, method, args, options),
      unschedule: (ctx, id) => ctx.unschedule(id),
      submit: (ctx, [how, message]) => void ctx.accounts.get()[how]([message]),
      fail() { throw new Error('queued and failed'); },
      pay: (ctx) => ctx.call('transfer', 'send', { ...route, timeoutTimestamp: ctx.block.time + HOUR }, { funds: ctx.funds }),
      ping: (ctx) => channel(ctx).send({ data: utf8.encode('own'), timeoutTimestamp: ctx.block.time + HOUR }),
      lend: (ctx, to) => ctx.call(to, 'borrow', channel(ctx).attenuate({}).handle),
      borrow: (ctx, handle) => ctx.caps.claim('lent', handle),
    },
    query: { notes: (ctx) => ctx.store.get('notes') ?? [] },
    transfer: { onReceived: (ctx) => ctx.after(ctx.self.name, 'act', ['transfer'], { funds: ctx.funds }), onSettled: (ctx, { outcome }) => note(ctx, 'onSettled ' + outcome) },
    ibc: {
      version: 'act-1',
      onAcknowledgementPacket: (ctx) => note(ctx, 'own ack'),
      onTimeoutPacket: (ctx) => note(ctx, 'own timeout'),
    }`,
    `const HOUR = 3_600_000_000_000n;
    const route = { channel: 'channel-0', receiver: 'them' };
    const channel = (ctx) => ctx.caps.get('lent') ?? ctx.ports.get(ctx.self.name).channel('channel-1');
    const note = (ctx, text) => ctx.store.set('notes', [...(ctx.store.get('notes') ?? []), text]);
    const ACTS = {
      note: (flow, text) => flow.step((ctx) => note(ctx, text), text),
      edition: (flow) => flow.step((ctx) => note(ctx, '${edition}')),
      context: (flow) => flow.step((ctx) => [ctx.sender, ctx.caller, ctx.funds]),
      fragile: (flow) => flow.step((ctx) => {
        note(ctx, 'fragile');
        ctx.emit('fragile');
        if (!ctx.store.get('mended')) throw Object.assign(new Error('broken'), { code: 'MINE' });
      }),
      spin: (flow) => flow.step((ctx) => { if (!ctx.store.get('mended')) for (;;); }),
      work: (flow) => flow.step((ctx) => { for (let index = 0; index < 200; index++) ctx.store.set('work', index); }),
      overdraw: (flow) => flow.step((ctx) => ctx.bank.send(flow.sender, { denom: 'none', amount: 1n })),
      after: (flow, method, args) => flow.step((ctx) => { note(ctx, 'after'); ctx.after(ctx.self.name, method, args); }),
      submit: (flow, message) => flow.step((ctx) => ctx.accounts.get().submitAfter([message])),
      refund: (flow) => flow.step((ctx) => ctx.bank.send(flow.sender, ctx.funds)),
      large: (flow, size) => flow.step(() => new Uint8Array(size)),
      handle: (flow) => flow.step((ctx) => ({ port: ctx.ports.get(ctx.self.name) })),
      leak: (flow) => flow.step((ctx) => ctx),
      nest: (flow) => flow.step(() => flow.sleep(1n)),
      transfer: (flow, options) => flow.transfer({ ...route, coin: flow.funds[0], ...options }),
      packet: (flow) => flow.packet({ channel, data: utf8.encode('hello') }),
      sleep: (flow, time = HOUR, options) => flow.sleep(time, options),
      signal: (flow, options) => flow.signal('go', { timeout: HOUR, schema: schema.string(), ...options }),
      wait: (flow, from, key, timeout) => flow.wait(() => ({ from, key, timeout })),
      echo: (flow) => flow.wait((ctx) => {
        ctx.after(ctx.self.name, 'answer', [ctx.self.name, 'echo', 'at once']);
        return { from: ctx.self.name, key: 'echo' };
      }),
      *throw() { throw new Error('gave up'); },
      *forget(flow) { const step = flow.sleep(1n); },
      *starless(flow) { const step = flow.sleep(1n); yield step; },
      *stray() { yield 5; },
      *cancelled(flow) { yield* ACTS.note(flow, 'cancelled ' + flow.isCancelled); },
      *count(flow, times) { for (let index = 0; index < times; index++) yield* flow.step(() => index); },
      *catch(flow, ...acts) {
        try { return yield* perform(flow, acts); } catch (error) { return [error.code, error.message]; }
      },
      *finally(flow, acts, last) {
        try { return yield* perform(flow, acts); } finally { yield* perform(flow, last); }
      },
    };
    function* perform(flow, acts) {
      const results = [];
      for (const [name, ...rest] of acts.map((act) => [act].flat())) results.push(yield* ACTS[name](flow, ...rest));
      return results;
    }`,
  );

const bundles = {};
export const actorCode = (edition) => (bundles[edition] ??= bundleModule({ source: actorSource(edition) }));

/** One chain for a whole suite, on which the test plays the other end of `transfer` and of the module `actor`. */
export function useActor(engine) {
  const world = {
    start: (acts, options) => valueOf(world.actor.execute('act', acts, options)),
    /** The result of a flow that must be done. */
    resultOf(id) {
      const { status, error, result } = world.actor.flow(id);
      if (status !== 'done') throw new Error(`the flow is ${status}: ${error?.message}`);
      return result;
    },
    run: async (acts, options) => world.resultOf(await world.start(acts, options)),
    notes: () => world.actor.query('notes'),
    set: (key, value) => valueOf(world.actor.execute('set', [key, value])),
    settle: (ack, far = world.bank) => valueOf(far.acknowledge(far.pending()[0], ack)),
    held: () => world.chain.balance(world.actor.address),
  };
  before(async () => {
    const code = await actorCode();
    world.chain = await TestChain.create({ engine, trace: true, balances: '1000000000stake,1000000gold' });
    world.actor = await world.chain.deploy({ name: 'actor', code });
    world.other = await world.chain.deploy({ name: 'other', code });
    world.bank = await standIn(world.chain, { port: 'transfer' });
    world.far = await standIn(world.chain, { port: 'actor' });
  });
  beforeEach(() => valueOf(world.actor.execute('set', ['notes', []])));
  after(() => world.chain.close());
  return world;
}
