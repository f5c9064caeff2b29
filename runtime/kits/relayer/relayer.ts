import { setTimeout as sleep } from 'node:timers/promises';
import { fail } from '../../codec/errors.ts';
import { MILLISECOND } from '../../codec/time.ts';
import { Batches } from './batches.ts';
import type { RunningChain } from './chain.ts';
import { Reading, STATE_PROOFS } from './duties.ts';
import type { Endpoint } from './endpoint.ts';
import { collectEarnings, proofJobs } from './errands.ts';
import { connectionJobs, openingJobs } from './handshakes.ts';
import { Inventory } from './inventory.ts';
import { Setbacks, type Job, type Observer } from './jobs.ts';
import { packetJobs } from './lanes.ts';
import { channelsOf, findPaths, type Filter, type Path, type Sides } from './paths.ts';

export interface RelayerOptions {
  readonly observer: Observer;
  readonly stopping: AbortSignal;
  readonly pollMilliseconds: number;
  /** The most messages in one transaction, beside the client's update. */
  readonly batchSize?: number | undefined;
  /** Between two tries of what keeps failing. */
  readonly longestPauseMilliseconds?: number | undefined;
  /** The only client of the first chain to serve. */
  readonly clientId?: string | undefined;
  /** The only ports, channels and clients of IBC v2 to serve, as the first chain names them. */
  readonly only?: readonly string[] | undefined;
}

const BATCH_SIZE = 50;
const LONGEST_PAUSE_MILLISECONDS = 300_000;
/** After a pass that could not be finished, as when a node is away. */
const LONGEST_OUTAGE_PAUSE_MILLISECONDS = 15_000;
/** Of each listing of fees or requests, in one pass. */
const PAGES_AT_ONCE = 10;
const REVIEW_MILLISECONDS = 60_000;
/** A client is updated once this much of its trusting period is gone, so that a long outage does not expire it. */
const REFRESH_PERCENT = 33n;
/** What has failed this often is not waited for. One failure may be a race with another relayer, or a slow index. */
export const PATIENCE = 2;

/** What `only` can name beside a port. */
const NO_PORT = /^(?:channel|07-tendermint)-\d+$|\//;

const OUTAGE = { key: 'pass', action: 'relay', fields: {} };

/** Serves every path between two running chains. It stores nothing: each pass starts from what the chains say. */
export class Relayer {
  readonly inventories: Sides<Inventory>;
  readonly setbacks: Setbacks;
  readonly #options: RelayerOptions;
  readonly #batches: Batches;
  readonly #outages: Setbacks;
  readonly #serves: Filter;
  readonly #reviewMilliseconds: number;
  #reviewedAt = -Infinity;
  #tendedAt = -Infinity;
  #passedAt = '';
  #reading = new Reading();

  constructor(a: RunningChain, b: RunningChain, options: RelayerOptions) {
    if (a.chainId === b.chainId)
      fail('INVALID_ARGUMENT', `both nodes run ${a.chainId}, and a relayer needs two chains`);
    const { observer, clientId, only = [] } = options;
    this.setbacks = new Setbacks(observer, options.longestPauseMilliseconds ?? LONGEST_PAUSE_MILLISECONDS);
    this.inventories = [
      new Inventory(a, b, this.setbacks, (id) => id === (clientId ?? id)),
      new Inventory(b, a, this.setbacks),
    ];
    this.#options = options;
    this.#outages = new Setbacks(observer, LONGEST_OUTAGE_PAUSE_MILLISECONDS);
    this.#batches = new Batches(this.setbacks, options.batchSize ?? BATCH_SIZE);
    this.#serves = (port, id) =>
      only.length === 0 ||
      only.some((name) => name === id || (port === undefined ? !NO_PORT.test(name) : name === port));
    const shortest = a.unbondingPeriod < b.unbondingPeriod ? a.unbondingPeriod : b.unbondingPeriod;
    this.#reviewMilliseconds = Math.min(REVIEW_MILLISECONDS, Number(shortest / MILLISECOND) / 20);
  }

  /** As of the last look at the chains. */
  get paths(): Path[] {
    return findPaths(this.inventories);
  }

  async look(): Promise<void> {
    await Promise.all(this.inventories.map(({ chain }) => chain.refresh()));
    const now = performance.now();
    const isThorough = now - this.#reviewedAt >= this.#reviewMilliseconds;
    await Promise.all(this.inventories.map((inventory) => inventory.update(isThorough)));
    if (isThorough) this.#reviewedAt = now;
  }

  /** Takes the next step of every handshake. Says whether any was taken. */
  async shakeHands(): Promise<boolean> {
    await this.look();
    return this.#submit([...connectionJobs(this.inventories), ...this.#openingJobs()]);
  }

  /** Takes every step that can be taken now, unless nothing has changed since the last time. Says whether any was. */
  async pass(pages = PAGES_AT_ONCE): Promise<boolean> {
    await Promise.all(this.inventories.map(({ chain }) => chain.refresh()));
    const heights = this.inventories.map(({ chain }) => chain.height).join();
    const reading = new Reading(pages, this.#reading);
    const isUnfinished = reading.starts.size > 0;
    if (heights === this.#passedAt && !this.setbacks.isAnyDue && !isUnfinished) return false;
    await this.look();
    const isReview = this.#tendedAt !== this.#reviewedAt;
    await this.#keepClientsFresh(isReview);
    this.#tendedAt = this.#reviewedAt;
    const packets = await Promise.all(
      this.paths.map((path) => packetJobs(path, this.#serves, this.setbacks)),
    );
    const hasWorked = await this.#submit([
      // A connection has no port or channel by which to choose it.
      ...(this.#servesAll ? connectionJobs(this.inventories) : []),
      ...this.#openingJobs(),
      ...packets.flat(),
      ...(await this.#proofJobs(reading)),
    ]);
    if (hasWorked || isReview || isUnfinished)
      await Promise.all(
        this.inventories.map((inventory) => collectEarnings(inventory.end(), this.setbacks, reading)),
      );
    this.setbacks.sweep();
    this.#passedAt = heights;
    this.#reading = reading;
    return hasWorked;
  }

  /** Until nothing is left that can be done. Gives the number of tasks that kept failing. */
  async drain(): Promise<number> {
    for (;;) {
      while (await this.pass(Infinity)) this.setbacks.wake();
      const { failures } = this.setbacks;
      if (!this.#batches.isWaiting && failures.every((count) => count >= PATIENCE)) return failures.length;
      await this.pause();
    }
  }

  /** A pass that never throws. What went wrong is reported, and for a while no pass is made. */
  async tryPass(): Promise<boolean> {
    const outages = this.#outages;
    if (outages.isResting(OUTAGE.key)) return false;
    try {
      const hasWorked = await this.pass();
      if (outages.failuresOf(OUTAGE.key) > 0) outages.succeed({ ...OUTAGE, action: 'resume' });
      return hasWorked;
    } catch (error) {
      if (!this.#options.stopping.aborted) outages.fail(OUTAGE, error as Error);
      return false;
    }
  }

  /** Until it is stopped. */
  async run(): Promise<void> {
    while (!this.#options.stopping.aborted) if (!(await this.tryPass())) await this.pause().catch(() => {});
  }

  /** For when the cause of a failure may be gone. */
  retryNow(): void {
    this.setbacks.clear();
    this.#passedAt = '';
  }

  pause(): Promise<void> {
    return sleep(this.#options.pollMilliseconds, undefined, { signal: this.#options.stopping });
  }

  get #servesAll(): boolean {
    return !this.#options.only?.length;
  }

  #openingJobs(): Job[] {
    return this.paths.flatMap((path) => openingJobs(path, this.#serves));
  }

  async #proofJobs(reading: Reading): Promise<Job[]> {
    if (!this.#serves(STATE_PROOFS, undefined)) return [];
    const [a, b] = this.inventories;
    const partners = new Set(this.paths.map(({ ends }) => ends[1].clientId));
    const isServed = (near: Inventory, id: string): boolean =>
      near.isUsable(id) && (near === a || this.#options.clientId === undefined || partners.has(id));
    const lists = (
      [
        [a, b],
        [b, a],
      ] as const
    ).flatMap(([near, far]) =>
      near.clientIds
        .filter((id) => isServed(near, id))
        .map((id) => proofJobs(near.end(id), far.chain.nextBlockTime, this.setbacks, reading)),
    );
    return (await Promise.all(lists)).flat();
  }

  #problemOf({ chain, clientId }: Endpoint): Error | undefined {
    return this.inventories.find((inventory) => inventory.chain === chain)?.problemOf(clientId);
  }

  #submit(jobs: readonly Job[]): Promise<boolean> {
    const due = jobs.filter((job) => {
      if (this.setbacks.isResting(job.key)) return false;
      const problem = this.#problemOf(job.draft.end);
      if (problem !== undefined) this.setbacks.fail(job, problem);
      return problem === undefined;
    });
    return this.#batches.submit(due);
  }

  #isServed(path: Path): boolean {
    if (this.#servesAll) return true;
    if (path.version === 2) return this.#serves(undefined, path.ends[0].clientId);
    return channelsOf(path).some(([{ portId, channelId }]) => this.#serves(portId, channelId));
  }

  async #keepClientsFresh(isDue: boolean): Promise<void> {
    const ends = this.paths.filter((path) => this.#isServed(path)).flatMap((path) => path.ends);
    for (const end of ends.filter((each) => this.#problemOf(each) === undefined)) {
      const fields = { chain: end.chain.chainId, client: end.clientId };
      const task = { key: `refresh ${fields.chain} ${fields.client}`, action: 'refresh a client', fields };
      if (!isDue && this.setbacks.failuresOf(task.key) === 0) continue;
      if (await this.setbacks.attempt(task, () => end.keepClientAlive(0n, REFRESH_PERCENT)))
        this.setbacks.succeed(task);
    }
  }
}
