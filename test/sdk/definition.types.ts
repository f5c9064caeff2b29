// Never run: the type checker is the test.
import type { PortcullisClient } from 'portcullis/client';
import { ack, checked, defineModule, schema } from 'portcullis/sdk';

export const vault = defineModule({
  init(_ctx, _args: { owner: string }) {},
  migrate(_ctx, _args: { version: number }) {},
  execute: {
    put: checked(schema.object({ amount: schema.bigint() }), (ctx, { amount }) => {
      ctx.store.set('amount', amount);
      return amount;
    }),
  },
  query: {
    // @ts-expect-error A checked query cannot write either.
    peek: checked(schema.string(), (ctx, key) => ctx.store.delete(key)),
  },
});

defineModule({
  init() {},
  // @ts-expect-error It is misspelt.
  exeute: {},
});

defineModule({
  ibc: {
    version: 'vault-1',
    // @ts-expect-error It is misspelt.
    onRecvPackt: () => ack.success(),
  },
});

export async function reachesTheClient(client: PortcullisClient): Promise<bigint | undefined> {
  await client.deploy<typeof vault>({ name: 'vault', path: 'vault.ts', args: { owner: 'me' } });
  // @ts-expect-error That is not what init takes.
  await client.deploy<typeof vault>({ name: 'vault', path: 'vault.ts', args: { owner: 1 } });
  const module = client.module<typeof vault>('vault');
  // @ts-expect-error That is not what migrate takes.
  await module.upgrade<typeof vault>({ path: 'vault.ts', args: { owner: 'me' } });
  // @ts-expect-error The schema asks for a bigint.
  await module.execute('put', { amount: true });
  return (await module.execute('put', { amount: 1n })).value;
}

defineModule({
  funds: { buy: ['stake'], donate: 'any', swap: (ctx) => ctx.store.get<string[]>('denoms') ?? [] },
  transfer: { onReceived: (_ctx, { path }) => (path === 'stake' ? undefined : ack.error('only stake')) },
});

// @ts-expect-error A denomination goes in a list.
defineModule({ funds: { buy: 'stake' } });
