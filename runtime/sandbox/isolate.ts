// One V8 isolate and its mailbox. This is the only file that touches isolated-vm.
import ivm from 'isolated-vm';
import { Answer, Header, MAILBOX_BYTES, openMailbox } from './mailbox.ts';
import { prepareStack } from './native-stack.ts';
import { Watchdog } from './watchdog.ts';

// Backstops. Counted limits keep every call far below them.
const HEAP_MIB = 2048;
/** In milliseconds, for each script of a new isolate. The largest takes about a second. */
const LOAD_TIMEOUT = 2 ** 14;
/** What a task may take beyond twice its timeout before the process ends. A callee's timeout starts after its caller's. */
const GRACE = 60_000;

export interface Script {
  readonly filename: string;
  readonly code: string;
}

/** What an engine puts in a new isolate. */
export interface Contents {
  /** The same in all of an engine's isolates. The last gives a function of the mailbox, the host and `binary`. */
  readonly shared: readonly Script[];
  /** Its machine code is shared by all isolates. */
  readonly binary?: object;
  /** Gives the function that serves each run. */
  readonly entry: Script;
}

/** V8's bytecode for a script that every isolate runs. */
const bytecode = new Map<string, ivm.ExternalCopy<ArrayBuffer> | undefined>();
let watchdog: Watchdog | undefined;
/** Of disposed isolates. V8 feels no pressure from shared buffers, so hundreds would wait to be collected. */
const spareMailboxes: SharedArrayBuffer[] = [];

/** V8 compiles a function when it first runs, so bytecode that is taken after a run saves far more. */
function keepBytecode(isolate: ivm.Isolate, { filename, code }: Script): void {
  if (bytecode.has(code)) return;
  const script = isolate.compileScriptSync(code, { filename, produceCachedData: true });
  bytecode.set(code, (script as ivm.CachedDataResult).cachedData);
}

function watch(timeout: number): Watchdog {
  (watchdog ??= new Watchdog()).begin(2 * timeout + GRACE);
  return watchdog;
}

/** A copy of a WebAssembly module that is still held when the process ends makes V8 wait for ever. */
const share = (value: unknown): unknown => new ivm.ExternalCopy(value).copyInto({ release: true });

export class Isolate {
  readonly header: Float64Array;
  readonly body: Uint8Array;
  serve: ((operation: unknown) => number) | undefined;
  readonly #isolate: ivm.Isolate;
  readonly #run: ivm.Reference<() => unknown>;

  constructor({ shared, binary, entry }: Contents, timeout = LOAD_TIMEOUT) {
    prepareStack();
    const spare = spareMailboxes.pop();
    const buffer = spare ?? new SharedArrayBuffer(MAILBOX_BYTES);
    // No module may find what another left.
    if (spare !== undefined) new Uint8Array(spare).fill(0);
    ({ header: this.header, body: this.body } = openMailbox(buffer));
    const isolate = (this.#isolate = new ivm.Isolate({ memoryLimit: HEAP_MIB }));
    const watching = watch(timeout);
    try {
      const context = isolate.createContextSync();
      const evaluate = ({ filename, code }: Script): ivm.Reference =>
        isolate
          .compileScriptSync(code, { filename, cachedData: bytecode.get(code) })
          .runSync(context, { reference: true, timeout });
      const start = shared.map(evaluate).at(-1) as ivm.Reference;
      const host = new ivm.Callback(() => this.serve?.(this.header[Header.operation]) ?? Answer.stop);
      start.applySync(undefined, [share(buffer), host, share(binary)], { timeout });
      for (const script of shared) keepBytecode(isolate, script);
      this.#run = evaluate(entry);
    } catch (error) {
      this.dispose();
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

  measureHeap(): number {
    const heap = this.#isolate.getHeapStatisticsSync();
    return heap.total_physical_size + heap.externally_allocated_size;
  }

  dispose(): void {
    if (this.#isolate.isDisposed) return;
    this.#isolate.dispose();
    spareMailboxes.push(this.body.buffer as SharedArrayBuffer);
  }
}
