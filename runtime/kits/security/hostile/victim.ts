/** The honest module that hostile ones go after. It lends narrow handles to anyone, and calls back whoever asks. */
export const VICTIM = `export default {
  init(ctx) {
    ctx.ports.bind('victim');
    ctx.caps.create('key', { rights: ['read', 'write'] });
    ctx.store.set('secret', 42);
  },
  execute: {
    lend: (ctx, limits) => ctx.caps.get('key').attenuate({ rights: ['read'], ...limits }).handle,
    lendPort: (ctx) => ctx.ports.get('victim').attenuate({ rights: ['send'] }).handle,
    lendPortByDefault: (ctx) => ctx.ports.get('victim').attenuate().handle,
    lendFunds: (ctx) => ctx.bank.account().attenuate({ denoms: ['hostile/none'], amount: 1n }).handle,
    lendAccount: (ctx) => ctx.accounts.get().attenuate({ messages: ['/portcullis.module.v1.MsgPause'] }).handle,
    lendRevoked(ctx) {
      const { handle, revoker } = ctx.caps.get('key').attenuate();
      const child = handle.attenuate().handle;
      revoker.revoke();
      return child;
    },
    open(ctx, handle) {
      if (!ctx.caps.authenticate('key', handle)) throw new Error('not the key');
    },
    callBack: (ctx, how) => ctx[how](ctx.caller, 'poke'),
    relay: (ctx, [module, method, args]) => ctx.call(module, method, args),
    count(ctx) {
      ctx.store.set('count', (ctx.store.get('count') ?? 0) + 1);
      return ctx.store.get('secret');
    },
  },
  query: { callBack: (ctx) => ctx.query(ctx.caller, 'poke'), write: (ctx) => ctx.store.set('secret', 0) },
};`;

/** A third party, for handles that must not be passed on. */
export const ACCOMPLICE = `export default {
  execute: { take: (ctx, value) => 'taken', relay: (ctx, [module, method, args]) => ctx.call(module, method, args) },
  query: { use: (ctx, handle) => handle.use() },
};`;
