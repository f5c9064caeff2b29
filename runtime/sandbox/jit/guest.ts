// One isolate with one program in it. This is the only file that touches isolated-vm.
import { setFlagsFromString } from 'node:v8';
import ivm from 'isolated-vm';
import { loadAsset } from '../assets.ts';
import type { Compiled } from './compiler/compile.ts';
import { LineTable } from '../lines.ts';
import { MODULE_FILE, REALM } from './helper-names.ts';
import { Answer, MAILBOX_BYTES, openMailbox } from '../mailbox.ts';

// Backstops. Counted limits keep every call far below them.
const HEAP_MIB = 2048;
/** A counted KiB takes nearly two when the engine calls a getter, and compiling a deep function takes 1.3 MiB more. */
const NATIVE_STACK_KIB = 6400;

/** V8's bytecode for a script that every isolate runs. */
const bytecode = new Map<string, ivm.ExternalCopy<ArrayBuffer> | undefined>();
let isStackSet = false;
/** Of disposed guests. V8 feels no pressure from shared buffers, so hundreds would wait to be collected. */
const spareMailboxes: SharedArrayBuffer[] = [];

function compileShared(isolate: ivm.Isolate, filename: string, code: string): ivm.Script {
  return isolate.compileScriptSync(code, { filename, cachedData: bytecode.get(code) });
}

/** V8 compiles a function when it first runs, so bytecode that is taken after a run saves far more. */
function keepBytecode(isolate: ivm.Isolate, filename: string, code: string): void {
  if (bytecode.has(code)) return;
  const script = isolate.compileScriptSync(code, { filename, produceCachedData: true });
  bytecode.set(code, (script as ivm.CachedDataResult).cachedData);
}

export class Guest {
  readonly header: Float64Array;
  readonly body: Uint8Array;
  readonly sourceLength: number;
  readonly nesting: number;
  /** Serves the guest's host calls while it runs. It returns an Answer and never throws. */
  serve: ((operation: unknown) => number) | undefined;
  readonly #isolate: ivm.Isolate;
  readonly #run: ivm.Reference<() => unknown>;
  readonly #lines: readonly number[];
  readonly #table: LineTable;

  constructor(library: Compiled, program: Compiled, source: string) {
    // V8 reads this when an isolate is entered afresh. The process's own isolate keeps the size that it has.
    if (!isStackSet) setFlagsFromString(`--stack-size=${NATIVE_STACK_KIB}`);
    isStackSet = true;
    const spare = spareMailboxes.pop();
    const buffer = spare ?? new SharedArrayBuffer(MAILBOX_BYTES);
    // No module may find what another left.
    if (spare !== undefined) new Uint8Array(spare).fill(0);
    ({ header: this.header, body: this.body } = openMailbox(buffer));
    this.sourceLength = source.length;
    this.nesting = program.nesting;
    this.#lines = program.lines;
    this.#table = new LineTable(source);
    const isolate = (this.#isolate = new ivm.Isolate({ memoryLimit: HEAP_MIB }));
    try {
      const context = isolate.createContextSync();
      compileShared(isolate, 'realm', loadAsset('realm')).runSync(context);
      const starter = `(buffer,host)=>${REALM}.start(buffer,host,${library.code})`;
      const host = new ivm.Callback((operation: unknown) => this.serve?.(operation) ?? Answer.stop);
      const start = compileShared(isolate, 'library', starter).runSync(context, { reference: true });
      start.applySync(undefined, [new ivm.ExternalCopy(buffer).copyInto({ release: true }), host]);
      keepBytecode(isolate, 'realm', loadAsset('realm'));
      keepBytecode(isolate, 'library', starter);
      const loader = isolate.compileScriptSync(`${REALM}.load(${program.code});${REALM}.run`, {
        filename: MODULE_FILE,
      });
      this.#run = loader.runSync(context, { reference: true });
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Returns what the guest says is its Outcome. Throws if a backstop is reached. */
  run(timeout: number): unknown {
    return this.#run.applySync(undefined, undefined, { timeout });
  }

  /** The author's file and line, for a line of the metered code. */
  describeLine(line: number): string {
    return this.#table.describe(this.#lines[line] ?? 0);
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
