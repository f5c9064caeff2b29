// Whatever is short, processors or memory, a reader must be the first to go without. The parent sees to that, since a
// confined process can change no priority, and so cannot undo it either.
import { readdirSync, writeFileSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';
import { reasonOf, type Log } from '../log.ts';

/**
 * Steps below the node. Of a processor that the application wants too, Linux gives a busy reader a thirtieth. If every
 * reader had so little, a machine with other work would leave a wallet's one query unanswered.
 */
const STEPS = { light: 2, busy: 15 };
/** A reader is busy once it has used this much more than its share of the time. */
const BUSY = { share: 0.1, milliseconds: 2000 };
const FIRST_TO_BE_KILLED = '1000';

function lower(pid: number, steps: number): void {
  const priority = Math.min(getPriority() + steps, constants.priority.PRIORITY_LOW);
  setPriority(pid, priority);
  if (process.platform !== 'linux') return;
  // There each thread has its own, and passes it on to those that it starts.
  for (const thread of readdirSync(`/proc/${pid}/task`)) {
    try {
      setPriority(Number(thread), priority);
    } catch (error) {
      if ((error as { info?: { code?: string } }).info?.code !== 'ESRCH') throw error;
    }
  }
  writeFileSync(`/proc/${pid}/oom_score_adj`, FIRST_TO_BE_KILLED);
}

/** Of one reader. It only ever falls, since raising it takes a privilege. */
export class Priority {
  readonly #pid: number;
  readonly #log: Log;
  #excess = 0;
  #notedAt = performance.now();

  constructor(pid: number, log: Log) {
    this.#pid = pid;
    this.#log = log;
    this.#lower(STEPS.light);
  }

  noteWork(milliseconds: number): void {
    if (this.#excess > BUSY.milliseconds) return;
    const now = performance.now();
    this.#excess = Math.max(0, this.#excess + milliseconds - BUSY.share * (now - this.#notedAt));
    this.#notedAt = now;
    if (this.#excess > BUSY.milliseconds) this.#lower(STEPS.busy);
  }

  #lower(steps: number): void {
    try {
      lower(this.#pid, steps);
    } catch (error) {
      this.#log.warn("cannot lower a reader's priority", { reason: reasonOf(error) });
    }
  }
}
