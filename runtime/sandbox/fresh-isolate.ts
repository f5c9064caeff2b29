// An isolate that holds what all of an engine's isolates do, and no module's code yet. Only this file imports isolated-vm.
import { setFlagsFromString } from 'node:v8';
import ivm from 'isolated-vm';
import { Answer, Header, MAILBOX_BYTES, openMailbox } from './mailbox.ts';
import { prepareStack } from './native-stack.ts';

/** A backstop. Counted limits keep every call far below it. */
const HEAP_MIB = 2048;
/** Room for all that a realm allocates as it is built. Most of that survives, so collecting it would only copy it. */
const YOUNG_MIB = 3;

export interface Script {
  readonly filename: string;
  readonly code: string;
}

/** What an engine puts in each of its isolates. All of it is Portcullis's own. */
export interface Contents {
  readonly scripts: readonly Script[];
  /** An expression for the function that runs after them. It takes the mailbox, the host and `binary`, and calls no host. */
  readonly start: string;
  /** Its machine code is shared by all isolates. */
  readonly binary?: object;
  /** What `start` finds in the mailbox. */
  readonly image?: Uint8Array;
}

const State = { starting: 0, ready: 1, failed: 2 } as const;

/** The body of a function that starts an isolate, on any thread, and says in its last argument how that went. */
const starter = (start: string): string => `'use strict';
  const { store, notify } = Atomics;
  const state = new Int32Array($3);
  let outcome = ${State.failed};
  try {
    (${start})($0, $1, $2);
    outcome = ${State.ready};
  } finally {
    store(state, 0, outcome);
    notify(state, 0);
  }`;

/** V8's bytecode for a script that every isolate runs. */
const bytecode = new Map<string, ivm.ExternalCopy<ArrayBuffer> | undefined>();
/** Of disposed isolates. V8 feels no pressure from shared buffers, so hundreds would wait to be collected. */
const spareMailboxes: SharedArrayBuffer[] = [];

let isPrepared = false;

/** V8 reads these flags when it makes an isolate, so the process's own keeps what it has. */
function prepareProcess(): void {
  if (isPrepared) return;
  prepareStack();
  setFlagsFromString(`--min-semi-space-size=${YOUNG_MIB}`);
  isPrepared = true;
}

/** A copy of a WebAssembly module that is still held when the process ends makes V8 wait for ever. */
const share = (value: unknown): unknown => new ivm.ExternalCopy(value).copyInto({ release: true });

function emptyMailbox(): SharedArrayBuffer {
  const spare = spareMailboxes.pop();
  // No module may find what another left. V8 fills shared memory an element at a time, so wide ones are quicker.
  if (spare !== undefined) new Float64Array(spare).fill(0);
  return spare ?? new SharedArrayBuffer(MAILBOX_BYTES);
}

export class FreshIsolate {
  readonly contents: Contents;
  readonly header: Float64Array;
  readonly body: Uint8Array;
  readonly isolate: ivm.Isolate;
  /** Whoever serves its host calls. */
  owner: { readonly serve: ((operation: unknown) => number) | undefined } | undefined;
  #context: ivm.Context | undefined;
  readonly #state = new Int32Array(new SharedArrayBuffer(4));
  /** Whether another thread may still be in it. */
  #isAway = false;

  constructor(contents: Contents) {
    prepareProcess();
    this.contents = contents;
    ({ header: this.header, body: this.body } = openMailbox(emptyMailbox()));
    if (contents.image !== undefined) this.body.set(contents.image);
    this.header[Header.length] = contents.image?.length ?? 0;
    this.isolate = new ivm.Isolate({ memoryLimit: HEAP_MIB });
  }

  /** `timeout` is in milliseconds, for each script. */
  start(timeout: number): void {
    const context = (this.#context = this.isolate.createContextSync());
    for (const script of this.contents.scripts) this.#compile(script).runSync(context, { timeout });
    context.evalClosureSync(starter(this.contents.start), this.#parameters(), { timeout });
  }

  /** The same, with all but the compiling left to one of isolated-vm's threads. */
  startInBackground(): void {
    const context = (this.#context = this.isolate.createContextSync());
    const scripts = this.contents.scripts.map((script) => this.#compile(script));
    const parameters = this.#parameters();
    this.#isAway = true;
    for (const script of scripts) script.runIgnored(context);
    context.evalClosureIgnored(starter(this.contents.start), parameters);
  }

  /** Whether it has started, after at most `timeout` milliseconds more. */
  waitUntilReady(timeout: number): boolean {
    this.#isAway = Atomics.wait(this.#state, 0, State.starting, timeout) === 'timed-out';
    // The other thread tells of it from inside the isolate. Any entry waits until that thread has left.
    if (!this.#isAway) this.isolate.getHeapStatisticsSync();
    return Atomics.load(this.#state, 0) === State.ready;
  }

  evaluate({ filename, code }: Script, timeout: number): ivm.Reference {
    return (this.#context as ivm.Context).evalSync(code, { filename, reference: true, timeout });
  }

  /**
   * V8 compiles a function when it first runs, so bytecode that is taken after a call saves far more. Every later isolate
   * runs it, so it must never come from one that has held a module.
   */
  keepBytecode(): void {
    for (const { filename, code } of this.contents.scripts) {
      const script = this.isolate.compileScriptSync(code, { filename, produceCachedData: true });
      bytecode.set(code, (script as ivm.CachedDataResult).cachedData);
    }
  }

  dispose(): void {
    if (this.isolate.isDisposed) return;
    this.isolate.dispose();
    if (!this.#isAway) spareMailboxes.push(this.body.buffer as SharedArrayBuffer);
  }

  #compile({ filename, code }: Script): ivm.Script {
    return this.isolate.compileScriptSync(code, { filename, cachedData: bytecode.get(code) });
  }

  #parameters(): unknown[] {
    const host = new ivm.Callback(() => this.owner?.serve?.(this.header[Header.operation]) ?? Answer.stop);
    return [share(this.body.buffer), host, share(this.contents.binary), share(this.#state.buffer)];
  }
}
