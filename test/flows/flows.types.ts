// Checked by the compiler, and never run.
import { defineModule, schema, type Flow, type Step } from 'portcullis/sdk';
import type { DeployedModule } from 'portcullis/testing';
import type escrow from './escrow.ts';
import type swapper from './swapper.ts';

function* height(flow: Flow): Step<bigint> {
  return yield* flow.step((ctx) => ctx.block.height);
}

export default defineModule({
  flows: {
    *typed(flow) {
      // @ts-expect-error A step has the type of its function's result.
      const text: string = yield* height(flow);
      // @ts-expect-error A signal may not come.
      const { value } = yield* flow.signal('go', { timeout: 1n, schema: schema.string() });
      // @ts-expect-error Nanoseconds are a bigint.
      yield* flow.sleep(5);
      return [text, value];
    },
    // @ts-expect-error A flow is a generator.
    plain() {},
  },
});

export async function start(
  one: DeployedModule<typeof swapper>,
  other: DeployedModule<typeof escrow>,
): Promise<bigint | undefined> {
  // @ts-expect-error The argument is the flow's.
  await other.execute('post', { client: 5 });
  return (await one.execute('swapAndSend', { channel: 'channel-0', receiver: 'them' })).value;
}
