// `flow.read`: another chain's state, which a relayer proves to this chain's light client.
import { TEN_MINUTES } from './actions.ts';
import type { Flow, Step } from './types.ts';
import type { ProvableState, Proved, ReadOptions } from './reading-types.ts';

const PROVER = 'ibc/state-proofs';

type Answer = Proved<never> | { readonly error: string } | undefined;

/** `name` tells this read from the module's others. */
export function read(
  flow: Flow,
  name: string,
  client: string,
  subject: ProvableState,
  { timeout = TEN_MINUTES, reward, ...rest }: ReadOptions = {},
): Step<Proved<never> | undefined> {
  const asking = flow.wait<Answer>((ctx) => {
    const request = { name, client, subject, expires: ctx.block.time + timeout };
    const key = ctx.call<string>(PROVER, 'ask', request, { funds: reward && [reward] });
    return { ...rest, from: PROVER, key, timeout };
  }, `a proof of ${subject?.type} from ${client}`);
  const withdraw = (): Step<unknown> =>
    flow.step((ctx) => {
      try {
        ctx.call(PROVER, 'expire', { ids: [`${client}/${ctx.self.name}:${name}`] });
      } catch {
        // It is paused. Anyone can clear the request later.
      }
    }, 'withdraw the request');

  return (function* () {
    const answer = yield* asking;
    if (answer === undefined) yield* withdraw();
    else if ('error' in answer) throw new Error(answer.error);
    return answer;
  })();
}
