// What a relayer does for two shipped modules: it brings the proofs that flows ask for, and collects its fees.
import * as z from 'zod';
import { checkShape } from '../../codec/json.ts';
import { queries } from '../../codec/queries.ts';
import { MsgExecute } from '../../codec/schemas/module.ts';
import { decodeValue, encodeUserValue } from '../../codec/values.ts';
import { toKey } from '../../store/types.ts';
import { requireNewPage } from '../pages.ts';
import { requireSuccess } from '../transactions.ts';
import type { Draft, Endpoint } from './endpoint.ts';

export const STATE_PROOFS = 'ibc/state-proofs';
const RELAYER_FEES = 'ibc/relayer-fees';
const FEES_AT_ONCE = 100;

const StateRequest = z.object({
  id: z.string(),
  store: z.string(),
  key: z.instanceof(Uint8Array),
  notBefore: z.bigint(),
  expires: z.bigint(),
});
export type StateRequest = z.infer<typeof StateRequest>;

const Fee = z.object({ id: z.string(), due: z.object({ to: z.string(), amount: z.bigint() }).nullish() });

/** Anyone can lengthen a listing. So one pass reads some pages of each, and the next goes on from there. */
export class Reading {
  readonly pages: number;
  /** By listing: where this pass begins, and where it has left off. */
  readonly starts: ReadonlyMap<string, string>;
  readonly ends = new Map<string, string>();

  constructor(pages = Infinity, earlier?: Reading) {
    this.pages = pages;
    this.starts = earlier?.ends ?? new Map();
  }
}

/** Both modules' listings have their items under the query's own name. */
async function list<Item>(
  { chain }: Endpoint,
  module: string,
  method: string,
  args: object,
  item: z.ZodType<Item>,
  reading: Reading,
): Promise<Item[]> {
  const items: Item[] = [];
  const name = `${chain.chainId} ${module} ${JSON.stringify(args)}`;
  const seen = new Set<string>();
  let after = reading.starts.get(name);
  do {
    requireNewPage(seen, after ?? '');
    const request = { module, method, args: encodeUserValue({ ...args, after }) };
    const { result } = await chain.queryService(queries.module.Call, request);
    const answer = checkShape(z.looseObject({ next: z.string().nullish() }), decodeValue(result), module);
    items.push(...checkShape(z.array(item), answer[method], module));
    after = answer.next ?? undefined;
  } while (after !== undefined && seen.size < reading.pages);
  if (after !== undefined) reading.ends.set(name, after);
  return items;
}

/** Those that are asked of this end's client and have not expired. */
export async function openRequests(end: Endpoint, reading = new Reading()): Promise<StateRequest[]> {
  const requests = await list(end, STATE_PROOFS, 'requests', { client: end.clientId }, StateRequest, reading);
  return requests.filter(({ expires }) => end.chain.nextBlockTime < expires);
}

/** The other chain's next block must be no earlier than the request's `notBefore`. */
export function answerRequest(end: Endpoint, { id, store, key }: StateRequest): Draft {
  return end.draft(MsgExecute, (_prove, height, read) => ({
    sender: end.relayer,
    module: STATE_PROOFS,
    method: 'prove',
    args: read(store, toKey(key)).then((proven) => encodeUserValue({ id, height, ...proven })),
  }));
}

/** The ids of the fees that this end's relayer has earned, as many in each list as one message collects. */
export async function earnedFees(end: Endpoint, reading = new Reading()): Promise<string[][]> {
  const fees = await list(end, RELAYER_FEES, 'fees', {}, Fee, reading);
  const ids = fees.filter(({ due }) => due?.to === end.relayer && due.amount > 0n).map(({ id }) => id);
  return [...Map.groupBy(ids, (_, index) => Math.floor(index / FEES_AT_ONCE)).values()];
}

export async function collectFees(end: Endpoint, ids: readonly string[]): Promise<void> {
  const message = {
    sender: end.relayer,
    module: RELAYER_FEES,
    method: 'collect',
    args: encodeUserValue({ ids }),
  };
  requireSuccess(await end.submit(MsgExecute, message), 'collecting fees');
}
