// One V8 isolate and its mailbox, with one program in it.
import type { Contents, FreshIsolate, Script } from './fresh-isolate.ts';
import { takeIsolate } from './spares.ts';
import { Watchdog } from './watchdog.ts';

// Backstops. Counted limits keep every call far below them.
/** In milliseconds, for each script of a new isolate. The largest takes about a second. */
const LOAD_TIMEOUT = 2 ** 14;
/** What a task may take beyond twice its timeout before the process ends. A callee's timeout starts after its caller's. */
const GRACE = 60_000;

let watchdog: Watchdog | undefined;

function watch(timeout: number): Watchdog {
  (watchdog ??= new Watchdog()).begin(2 * timeout + GRACE);
  return watchdog;
}

export class Isolate {
  readonly header: Float64Array;
  readonly body: Uint8Array;
  serve: ((operation: unknown) => number) | undefined;
  readonly #fresh: FreshIsolate;
  readonly #run: ReturnType<FreshIsolate['evaluate']>;

  /** `entry` gives the function that serves each run. */
  constructor(contents: Contents, entry: Script, timeout = LOAD_TIMEOUT) {
    const watching = watch(timeout);
    let fresh: FreshIsolate | undefined;
    try {
      fresh = this.#fresh = takeIsolate(contents, timeout);
      fresh.owner = this;
      ({ header: this.header, body: this.body } = fresh);
      this.#run = fresh.evaluate(entry, timeout);
    } catch (error) {
      fresh?.dispose();
      throw error;
    } finally {
      watching.end();
    }
  }

  run(timeout: number): unknown {
    const watching = watch(timeout);
    try {
      return this.#run.applySync(undefined, undefined, { timeout });
    } finally {
      watching.end();
    }
  }

  keepBytecode(): void {
    this.#fresh.keepBytecode();
  }

  measureHeap(): number {
    const heap = this.#fresh.isolate.getHeapStatisticsSync();
    return heap.total_physical_size + heap.externally_allocated_size;
  }

  dispose(): void {
    this.#fresh.dispose();
  }
}
