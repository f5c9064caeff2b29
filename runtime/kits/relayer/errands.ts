// A running relayer's duties to modules. Most chains lack those modules, which is no failure.
import { ifRefused } from '../../codec/errors.ts';
import { answerRequest, collectFees, earnedFees, openRequests, type Reading } from './duties.ts';
import type { Endpoint } from './endpoint.ts';
import type { Job, Setbacks } from './jobs.ts';

const ABSENT_MILLISECONDS = 30_000;

async function unlessAbsent<Item>(
  setbacks: Setbacks,
  key: string,
  list: () => Promise<Item[]>,
): Promise<Item[]> {
  if (setbacks.isResting(key)) return [];
  const items = await list().catch(ifRefused);
  if (items === undefined) setbacks.rest(key, ABSENT_MILLISECONDS);
  else setbacks.forget(key);
  return items ?? [];
}

/** `remoteTime` is the earliest that the other chain's next header can have. */
export async function proofJobs(
  end: Endpoint,
  remoteTime: bigint,
  setbacks: Setbacks,
  reading: Reading,
): Promise<Job[]> {
  const chain = end.chain.chainId;
  const requests = await unlessAbsent(setbacks, `requests ${chain} ${end.clientId}`, () =>
    openRequests(end, reading),
  );
  return requests
    .filter(({ notBefore }) => notBefore <= remoteTime)
    .map((request) => ({
      key: `prove ${chain} ${request.id}`,
      action: "prove another chain's state",
      fields: { chain, request: request.id },
      draft: answerRequest(end, request),
    }));
}

/** If a list of fees cannot be paid, each goes alone, so that one cannot hold up the others. */
export async function collectEarnings(end: Endpoint, setbacks: Setbacks, reading: Reading): Promise<void> {
  const chain = end.chain.chainId;
  const collect = async (key: string, ids: string[]): Promise<boolean> => {
    const task = { key, action: 'collect fees', fields: { chain, fees: ids.join() } };
    const isPaid = await setbacks.attempt(task, () => collectFees(end, ids).then(() => true));
    if (isPaid) setbacks.succeed(task);
    return isPaid ?? false;
  };
  for (const ids of await unlessAbsent(setbacks, `fees ${chain}`, () => earnedFees(end, reading))) {
    const name = `fees ${chain} ${ids.join()}`;
    if ((await collect(name, ids)) || ids.length === 1) continue;
    for (const id of ids) await collect(`fees ${chain} ${id}`, [id]);
    setbacks.forget(name);
  }
}
