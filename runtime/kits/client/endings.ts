// Waiting for what takes many blocks, over a connection that may come and go.
import { ChainError, fail } from '../../codec/errors.ts';
import { Unavailable } from '../../node/limits.ts';
import type { Journey } from '../../node/remote/journey.ts';
import { RemoteNode } from '../../node/remote/remote-node.ts';
import { readFlowEvent, type FlowInfo, type FlowStatus } from '../flows.ts';
import { ConnectionError, reaching, type Connection } from './connection.ts';
import { LOOKS_AT_UNKNOWN, prepareFollowing } from './follow.ts';
import { sleep } from './waiting.ts';

export interface WaitOptions<Progress> {
  /** Then a ConnectionError is thrown, with the code TIMEOUT. The default is to wait for as long as it takes. */
  readonly timeoutMilliseconds?: number | undefined;
  /** Gives up, and throws the signal's reason. */
  readonly signal?: AbortSignal | undefined;
  /** Told how things stand at first, and then whenever that changes. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export interface TransferWaitOptions extends WaitOptions<Journey> {
  /** The RPC addresses of the other chains' nodes. Without them the end is still seen, but not the way there. */
  readonly peers?: readonly string[] | undefined;
}

export type FlowEnd = Pick<FlowInfo, 'id' | 'name' | 'status' | 'error' | 'result'>;

const [FIRST_PAUSE_MILLISECONDS, LONGEST_PAUSE_MILLISECONDS] = [200, 2000];
const ENDS: readonly FlowStatus[] = ['done', 'failed', 'cancelled'];

const fingerprint = (value: unknown): string =>
  JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item));

/** `verdict` says how it stands, or nothing once it has ended. */
async function waitUntil<State>(
  look: () => Promise<State>,
  verdict: (state: State) => string | undefined,
  { timeoutMilliseconds = Infinity, signal, onProgress }: WaitOptions<State>,
): Promise<State> {
  if (!(timeoutMilliseconds >= 0)) fail('INVALID_ARGUMENT', 'timeoutMilliseconds is a number, from 0 on');
  const deadline = performance.now() + timeoutMilliseconds;
  let seen: string | undefined;
  for (let pause = FIRST_PAUSE_MILLISECONDS; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MILLISECONDS)) {
    signal?.throwIfAborted();
    let standing: string | undefined;
    try {
      const state = await look();
      const print = fingerprint(state);
      if (print !== seen) {
        seen = print;
        pause = FIRST_PAUSE_MILLISECONDS;
        onProgress?.(state);
      }
      standing = verdict(state);
      if (standing === undefined) return state;
    } catch (error) {
      if (!(error instanceof ConnectionError || error instanceof Unavailable)) throw error;
      standing = error.message;
    }
    const left = deadline - performance.now();
    if (left <= 0)
      throw new ConnectionError('TIMEOUT', `gave up after ${timeoutMilliseconds} ms: ${standing}`);
    await sleep(Math.min(pause, left), signal);
  }
}

export function waitForTransfer(url: string, hash: string, options: TransferWaitOptions): Promise<Journey> {
  let follow: (() => Promise<Journey[]>) | undefined;
  let unknowns = 0;
  async function look(): Promise<Journey> {
    const journeys = await (follow ??= await prepareFollowing(url, hash, options))();
    if (journeys.length === 1) return journeys[0] as Journey;
    return fail(
      'INVALID_ARGUMENT',
      `transaction ${hash} sent ${journeys.length} packets, not one; use follow`,
    );
  }
  const verdict = ({ outcome, hops }: Journey): string | undefined =>
    outcome === 'pending' || (outcome === 'unknown' && ++unknowns < LOOKS_AT_UNKNOWN)
      ? `the packet of transaction ${hash} is pending (its last hop: ${hops.at(-1)?.status})`
      : undefined;
  return waitUntil(look, verdict, options);
}

/** A chain remembers only the latest flows that have ended, but its index has the event of every end. */
async function findEnd(connection: Connection, module: string, id: bigint): Promise<FlowEnd | undefined> {
  const node = await RemoteNode.connect(connection.transport);
  for await (const { events } of node.search('flow', { module_name: module, id: String(id) })) {
    const end = events
      .map(readFlowEvent)
      .find((event) => event?.module === module && event.id === id && ENDS.includes(event.status));
    if (end !== undefined) return end;
  }
  return undefined;
}

export async function waitForFlow(
  connection: Connection,
  module: { readonly name: string; flow(id: bigint): Promise<FlowInfo> },
  id: bigint,
  options: WaitOptions<FlowInfo>,
): Promise<FlowEnd> {
  const verdict = ({ status }: FlowInfo): string | undefined =>
    ENDS.includes(status) ? undefined : `flow ${id} of ${module.name} is ${status}`;
  const { name, status, error, result } = await waitUntil(() => module.flow(id), verdict, options).catch(
    async (refusal: unknown) => {
      const isForgotten = refusal instanceof ChainError && refusal.code === 'NOT_FOUND';
      return (
        (isForgotten && (await reaching(findEnd(connection, module.name, id)))) || Promise.reject(refusal)
      );
    },
  );
  return { id, name, status, error, result };
}
