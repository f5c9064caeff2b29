// `flow.remote` and `flow.query`: the module's account on another chain, by way of the module that carries its packets.
import type { Codec } from '../context.ts';
import type { RemoteAccount, RemoteMessage, RemoteQuery } from '../remote/types.ts';
import { TEN_MINUTES } from './actions.ts';
import type { Action, Replay } from './replay.ts';
import type { Step } from './types.ts';

type Options = RemoteAccount & {
  readonly messages?: readonly RemoteMessage[] | undefined;
  readonly queries?: readonly RemoteQuery[];
};

/** What the carrying module answers. */
interface Answer {
  readonly outcome: 'opened' | 'success' | 'error' | 'timeout';
  readonly address?: string;
  readonly error?: string;
  readonly height?: bigint;
  readonly responses?: Uint8Array[];
  /** Why there are no responses, though the other chain reports success. */
  readonly unreadable?: string;
}

function action(kind: string, id: bigint, options: Options): Action<Answer | undefined> {
  const { messages, queries, timeout = TEN_MINUTES, gas, ...target } = options;
  const from = target.client === undefined ? 'ibc/account-controller' : 'ibc/gmp';
  return {
    kind,
    label: () => `over ${target.connection ?? target.client}`,
    take(ctx, host) {
      const key = `${id} ${target.connection}`;
      const address = ctx.call<string | undefined>(from, 'locate', { ...target, key, timeout });
      if (address === undefined) return host.wait({ from, key, deadline: ctx.block.time + timeout, gas });
      if (kind === 'remote' && !messages?.length) return { outcome: 'success', address, responses: [] };
      const question = {
        messages: messages?.map((each) => ({ typeUrl: each.typeUrl, value: each.encode(address, ctx) })),
        queries: queries?.map((each) => ({ path: each.path, data: each.encode(address, ctx) })),
      };
      return host.wait({ from, key: ctx.call(from, 'ask', { ...target, ...question, timeout }) });
    },
  };
}

function read(
  kind: string,
  codec: Codec,
  options: Options,
  { responses, unreadable, ...rest }: Answer,
): object {
  if (rest.outcome !== 'success') return rest;
  const asked = options.queries ?? options.messages ?? [];
  try {
    if (responses === undefined) throw new Error(unreadable);
    const values = responses.map((bytes, index) => asked[index]?.decode(bytes, codec));
    return { ...rest, [kind === 'query' ? 'answers' : 'responses']: values };
  } catch (cause) {
    const error = `the responses cannot be read: ${(cause as Error).message}`;
    if (kind === 'query') return { outcome: 'error', address: rest.address, error };
    // The messages have run, so only a flow that needs the responses may fail.
    return Object.defineProperty(rest, 'responses', {
      get() {
        throw new Error(error);
      },
    });
  }
}

/** A second step follows if the first had to wait for the account's channel. */
export function remote(
  replay: Replay,
  codec: Codec,
  kind: 'remote' | 'query',
  id: bigint,
  options: Options,
): Step<never> {
  const offer = (): Step<Answer | undefined> => replay.offer(action(kind, id, options));
  function* finish(first: Step<Answer | undefined>): Step<object> {
    let answer = yield* first;
    while (answer?.outcome === 'opened') answer = yield* offer();
    return read(kind, codec, options, answer ?? { outcome: 'timeout' });
  }
  return finish(offer()) as Step<never>;
}
