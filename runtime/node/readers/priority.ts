// Whatever is short, processors or memory, a reader must be the first to go without.
import { readdirSync, writeFileSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';

/** Linux then gives a reader a tenth of a processor that the application wants too. */
const STEPS_BELOW_NODE = 10;
const FIRST_TO_BE_KILLED = '1000';

/** The parent does this, since a confined process can change no priority, and so cannot undo it either. */
export function lowerPriority(pid: number): void {
  const priority = Math.min(getPriority() + STEPS_BELOW_NODE, constants.priority.PRIORITY_LOW);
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
