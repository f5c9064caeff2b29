// Sends many jobs in few transactions, and finds the one that spoils a transaction so that the rest go through.
import { ChainError } from '../../codec/errors.ts';
import { SECOND } from '../../codec/time.ts';
import { EXPECTED_BLOCK_TIME } from '../../ibc/connection/remote.ts';
import { packMessage, requireSuccess, type Message } from '../transactions.ts';
import type { Endpoint, View } from './endpoint.ts';
import type { Job, Setbacks } from './jobs.ts';

/** A simulation travels in hexadecimal, and CometBFT takes requests of a million bytes. */
const MAX_BATCH_BYTES = 400_000;
const LONGEST_WAIT = 3600n * SECOND;

interface Parcel {
  readonly job: Job;
  readonly message: Message;
}

/** Proved against one header, for one client. */
interface Load {
  readonly end: Endpoint;
  /** Empty once a transaction has brought them. */
  updates: readonly Message[];
  readonly parcels: readonly Parcel[];
  readonly blockedQueues: Set<string | undefined>;
}

const sizeOf = (message: Message): number => packMessage(message).value.length;

/** Which message a transaction failed at. One that ran out of gas may only have come last. */
function culpritOf({ code, message }: ChainError): number | undefined {
  if (code === 'OUT_OF_GAS' || /out of gas/.test(message)) return undefined;
  const found = /^message (\d+): |message index: (\d+)/.exec(message);
  return found === null ? undefined : Number(found[1] ?? found[2]);
}

export class Batches {
  readonly #setbacks: Setbacks;
  readonly #size: number;
  /** Loads that wait out a connection's delay, until this time and height of their chain. */
  #delayed: { readonly load: Load; readonly time: bigint; readonly height: bigint }[] = [];
  #sent = 0;

  constructor(setbacks: Setbacks, size: number) {
    this.#setbacks = setbacks;
    this.#size = size;
  }

  /** For a delay that is worth staying for. Anyone can open a connection with one of years. */
  get isWaiting(): boolean {
    return this.#delayed.some(({ load, time }) => time - load.end.chain.time <= LONGEST_WAIT);
  }

  /** The two chains work side by side. Says whether any job was done. */
  async submit(jobs: readonly Job[]): Promise<boolean> {
    const before = this.#sent;
    const delayed = this.#delayed.flatMap(({ load }) => load.parcels.map(({ job }) => job));
    const taken = new Set(delayed.flatMap(({ key, queue }) => [key, queue ?? key]));
    const fresh = jobs.filter(({ key, queue }) => !taken.has(key) && !taken.has(queue ?? key));
    const chains = new Set([...fresh, ...delayed].map(({ draft }) => draft.end.chain));
    const outcomes = await Promise.allSettled(
      [...chains].map(async (chain) => {
        for (const entry of this.#delayed) {
          if (entry.load.end.chain !== chain || chain.time < entry.time || chain.height < entry.height)
            continue;
          this.#delayed = this.#delayed.filter((each) => each !== entry);
          await this.#unload(entry.load);
        }
        const own = fresh.filter(({ draft }) => draft.end.chain === chain);
        for (const group of Map.groupBy(own, ({ draft }) => `${draft.end.clientId} ${draft.delay}`).values())
          await this.#prove(group as [Job, ...Job[]]);
      }),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    return this.#sent > before;
  }

  async #prove(jobs: readonly [Job, ...Job[]]): Promise<void> {
    const { end, delay } = jobs[0].draft;
    let load: Load;
    try {
      const { updates, complete } = await end.view();
      const wrapped = await Promise.all(jobs.map((job) => this.#wrap(job, complete)));
      const parcels = wrapped.filter((parcel) => parcel !== undefined);
      if (parcels.length === 0) return;
      load = { end, updates, parcels, blockedQueues: new Set() };
      if (delay > 0n && updates.length > 0) requireSuccess(await end.send(updates), 'updating the client');
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      return jobs.forEach((job) => this.#setbacks.fail(job, error));
    }
    if (delay === 0n) return this.#unload(load);
    const height = end.chain.height + (delay + EXPECTED_BLOCK_TIME - 1n) / EXPECTED_BLOCK_TIME;
    this.#delayed.push({ load: { ...load, updates: [] }, time: end.chain.time + delay, height });
  }

  /** Undefined if the other chain will not give its proof. */
  async #wrap(job: Job, complete: View['complete']): Promise<Parcel | undefined> {
    try {
      return { job, message: await complete(job.draft) };
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      this.#setbacks.fail(job, error);
      return undefined;
    }
  }

  /** A job that has failed before goes in a smaller batch, and in the end alone. */
  async #unload(load: Load): Promise<void> {
    let batch: Parcel[] = [];
    const limitOf = ({ job }: Parcel): number =>
      Math.max(1, this.#size / 4 ** this.#setbacks.failuresOf(job.key));
    for (const parcel of load.parcels) {
      const grown = [...batch, parcel];
      const bytes = [...load.updates, ...grown.map(({ message }) => message)].reduce(
        (sum, each) => sum + sizeOf(each),
        0,
      );
      if (bytes <= MAX_BATCH_BYTES && grown.every((each) => grown.length <= limitOf(each))) {
        batch = grown;
      } else {
        await this.#send(load, batch);
        batch = [parcel];
      }
    }
    await this.#send(load, batch);
  }

  async #send(load: Load, given: readonly Parcel[]): Promise<void> {
    const batch = given.filter(({ job }) => job.queue === undefined || !load.blockedQueues.has(job.queue));
    if (batch.length === 0) return;
    const { end, updates } = load;
    let isPaid = false;
    const drop = (parcels: readonly Parcel[], error: Error): void => {
      for (const { job } of parcels) {
        load.blockedQueues.add(job.queue);
        this.#setbacks.fail(job, error, isPaid);
      }
    };
    try {
      const result = await end.send([...updates, ...batch.map(({ message }) => message)]);
      isPaid = true;
      requireSuccess(result);
      load.updates = [];
      this.#sent += batch.length;
      for (const { job } of batch)
        this.#setbacks.succeed(job, { height: result.height, ...job.describe?.(result) });
    } catch (error) {
      if (!(error instanceof ChainError)) {
        // It may be one of these that the node cannot answer for.
        for (const { job } of batch) this.#setbacks.suspect(job.key);
        throw error;
      }
      // Another relayer was quicker. The next look at the chains will show it.
      if (error.code === 'REDUNDANT_RELAY') return batch.forEach(({ job }) => this.#setbacks.rest(job.key));
      const place = (culpritOf(error) ?? NaN) - updates.length;
      if (batch.length === 1 || place < 0) return drop(batch, error);
      if (place < batch.length) {
        const { job } = batch[place] as Parcel;
        this.#setbacks.fail(job, error, isPaid);
        const isFree = (other: Parcel, at: number): boolean =>
          at < place || (at > place && (job.queue === undefined || other.job.queue !== job.queue));
        await this.#send(load, batch.filter(isFree));
        return void load.blockedQueues.add(job.queue);
      }
      const half = Math.ceil(batch.length / 2);
      await this.#send(load, batch.slice(0, half));
      await this.#send(load, batch.slice(half));
    }
  }
}
