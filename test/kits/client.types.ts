// Never run: the type checker is the test.
import type { PortcullisClient } from 'portcullis/client';
import { defineModule } from 'portcullis/sdk';

export const counter = defineModule({
  execute: { add: (_ctx, args: { by: number }) => BigInt(args.by), reset() {} },
  query: { label: () => 'text' },
});

export async function isTypedByTheDefinition(
  client: PortcullisClient,
): Promise<[bigint | undefined, string]> {
  const module = client.module<typeof counter>('counter');
  await module.execute('reset');
  // @ts-expect-error There is no such method.
  await module.execute('subtract');
  // @ts-expect-error A query is not a transaction.
  await module.execute('label');
  // @ts-expect-error The argument is missing.
  await module.execute('add');
  // @ts-expect-error The argument has another type.
  await module.execute('add', { by: '1' });
  await client.module('any').execute('anything', { goes: true });
  return [(await module.execute('add', { by: 1 })).value, await module.query('label')];
}

export async function hasTypedEvents(
  client: PortcullisClient,
): Promise<bigint | boolean | string | undefined> {
  const module = client.module<typeof counter>('counter');
  for await (const event of await module.events({
    types: { added: { by: BigInt }, reset: { all: Boolean } },
  })) {
    // @ts-expect-error Only one of the two has it.
    void event.attributes.by;
    // @ts-expect-error There is no such event.
    if (event.type === 'subtracted') continue;
    return event.type === 'added' ? event.attributes.by + 1n : event.attributes.all;
  }
  for await (const { attributes } of await module.events()) return attributes.anything;
  return undefined;
}
