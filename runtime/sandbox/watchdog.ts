// The last backstop. V8 cannot be interrupted while it compiles, or in some long operations, and then no timeout fires.
// isolated-vm's `onCatastrophicError` is no help: it suspends the stuck thread for good and queues the handler on that
// same thread, which turns a slow call or a failed allocation into a hang. So another thread watches, and ends the process.
import { Worker } from 'node:worker_threads';

const STUCK =
  'portcullis: a module has run far past its time limit and V8 cannot interrupt it, so the process is stopping. ' +
  'No result of that call was recorded.\n';

/**
 * Runs in the watching thread. It counts its own waits, and not the clock, so that a process that was suspended is
 * not taken for stuck. The stuck thread would have to run a handler, so only SIGKILL will do.
 */
const WATCHER = `
const { state, interval, message } = require('node:worker_threads').workerData;
let seen, waited;
setInterval(() => {
  const [task, allowed] = [Atomics.load(state, 0), Atomics.load(state, 1)];
  waited = task === seen ? waited + interval : 0;
  seen = task;
  if (allowed === 0 || waited <= allowed) return;
  try {
    require('node:fs').writeSync(2, message);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}, interval);`;

export class Watchdog {
  /** The number of the task, and the milliseconds that it may take or else 0. */
  readonly #state = new Int32Array(new SharedArrayBuffer(8));
  #depth = 0;

  /** `interval` is how often it looks, in milliseconds. A process that may start no thread is not watched. */
  constructor(interval = 1000) {
    if (process.permission?.has('worker') === false) return;
    const workerData = { state: this.#state, interval, message: STUCK };
    new Worker(WATCHER, { eval: true, execArgv: [], env: {}, workerData }).unref();
  }

  /** A task inside another shares that one's time. */
  begin(milliseconds: number): void {
    if (this.#depth++ > 0) return;
    (this.#state[0] as number)++;
    this.#state[1] = milliseconds;
  }

  end(): void {
    if (--this.#depth === 0) this.#state[1] = 0;
  }
}
