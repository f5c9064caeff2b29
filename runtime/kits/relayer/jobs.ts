// The unit of a running relayer's work, and its memory of what has failed.
import { ChainError } from '../../codec/errors.ts';
import type { TransactionResult } from '../transactions.ts';
import type { Draft } from './endpoint.ts';

export type Fields = Readonly<Record<string, string | bigint | undefined>>;

/** Something to do, and what to tell of it. */
export interface Task {
  /** The same each time that it is tried. */
  readonly key: string;
  /** Such as `deliver a packet`. */
  readonly action: string;
  readonly fields: Fields;
}

/** One message. */
export interface Job extends Task {
  readonly draft: Draft;
  /** Jobs that share it succeed only in their order. */
  readonly queue?: string | undefined;
  /** What more there is to tell once it has run. */
  readonly describe?: ((result: TransactionResult) => Fields) | undefined;
}

export interface Observer {
  did(action: string, fields: Fields): void;
  /** Not called again for a task that fails again in the same way. */
  failed(action: string, fields: Fields, error: Error): void;
}

const FIRST_PAUSE_MILLISECONDS = 1000;
/** For what waits its turn. */
const WAIT_MILLISECONDS = 3000;

interface Setback {
  readonly failures: number;
  /** Those of them that were in a block, and so cost a fee. */
  readonly paid: number;
  readonly until: number;
  readonly error: Error | undefined;
}

/** Heights, times and gas differ from one try to the next. */
const gistOf = (error: Error | undefined): string | undefined => error?.message.replace(/\d+/g, '');

/** What fails is left alone for twice as long each time. */
export class Setbacks {
  readonly observer: Observer;
  readonly #longestPause: number;
  readonly #entries = new Map<string, Setback>();
  readonly #asked = new Set<string>();

  constructor(observer: Observer, longestPauseMilliseconds: number) {
    this.observer = observer;
    this.#longestPause = longestPauseMilliseconds;
  }

  isResting(key: string): boolean {
    this.#asked.add(key);
    return (this.#entries.get(key)?.until ?? 0) > performance.now();
  }

  failuresOf(key: string): number {
    return this.#entries.get(key)?.failures ?? 0;
  }

  errorOf(key: string): Error | undefined {
    return this.#entries.get(key)?.error;
  }

  /** How often each has failed, of the tasks that have. */
  get failures(): number[] {
    return [...this.#entries.values()].map(({ failures }) => failures).filter((count) => count > 0);
  }

  get isAnyDue(): boolean {
    return [...this.#entries.values()].some(({ until }) => until <= performance.now());
  }

  /** For what cannot be done yet, through no failure. */
  rest(key: string, milliseconds = WAIT_MILLISECONDS): void {
    this.#entries.set(key, {
      failures: 0,
      paid: 0,
      until: performance.now() + milliseconds,
      error: undefined,
    });
  }

  /** Ends the wait of all that was only waiting its turn. */
  wake(): void {
    const soon = performance.now() + WAIT_MILLISECONDS;
    for (const [key, { failures, until }] of this.#entries)
      if (failures === 0 && until <= soon) this.forget(key);
  }

  succeed({ key, action, fields }: Task, more?: Fields): void {
    this.forget(key);
    this.observer.did(action, { ...fields, ...more });
  }

  fail({ key, action, fields }: Task, error: Error, isPaid = false): void {
    if (gistOf(error) !== gistOf(this.errorOf(key))) this.observer.failed(action, fields, error);
    this.suspect(key, error, isPaid);
  }

  /** Counts a failure, and tells no one. */
  suspect(key: string, error = this.errorOf(key), isPaid = false): void {
    const failures = this.failuresOf(key) + 1;
    const paid = (this.#entries.get(key)?.paid ?? 0) + Number(isPaid);
    // A callback that passes every simulation and fails in every block must not be paid for at a steady rate.
    const pause = Math.min(FIRST_PAUSE_MILLISECONDS * 2 ** (failures - 1), this.#longestPause * 2 ** paid);
    this.#asked.add(key);
    this.#entries.set(key, { failures, paid, until: performance.now() + pause, error });
  }

  forget(key: string): void {
    this.#entries.delete(key);
  }

  /** Gives undefined if the task is resting, or if a chain refuses it. */
  async attempt<Result>(task: Task, work: () => Promise<Result>): Promise<Result | undefined> {
    if (this.isResting(task.key)) return undefined;
    try {
      const result = await work();
      this.forget(task.key);
      return result;
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      this.fail(task, error);
      return undefined;
    }
  }

  /** Forgets what no one has asked about since the last sweep: someone else has done it. */
  sweep(): void {
    for (const key of this.#entries.keys()) if (!this.#asked.has(key)) this.forget(key);
    this.#asked.clear();
  }

  clear(): void {
    this.#entries.clear();
  }
}
