// Node ends a worker wherever it stands, and an addon that is then entered aborts the whole process. So a worker uses
// its addons only inside this gate, which is closed before the worker is ended.

const [INSIDE, IS_CLOSED] = [0, 1];
/** Only a thread that has died inside takes longer. */
const PATIENCE_MILLISECONDS = 2000;

export class ThreadGate {
  readonly memory: SharedArrayBuffer;
  readonly #state: Int32Array;

  constructor(memory = new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT)) {
    this.memory = memory;
    this.#state = new Int32Array(memory);
  }

  /** Never returns once the gate is closed. */
  enter(): void {
    Atomics.add(this.#state, INSIDE, 1);
    if (Atomics.load(this.#state, IS_CLOSED) === 0) return;
    this.leave();
    for (;;) Atomics.wait(this.#state, IS_CLOSED, 1);
  }

  leave(): void {
    if (Atomics.sub(this.#state, INSIDE, 1) === 1) Atomics.notify(this.#state, INSIDE);
  }

  /** Waits for the threads that are inside. */
  close(): void {
    Atomics.store(this.#state, IS_CLOSED, 1);
    for (let inside; (inside = Atomics.load(this.#state, INSIDE)) > 0;) {
      if (Atomics.wait(this.#state, INSIDE, inside, PATIENCE_MILLISECONDS) === 'timed-out') return;
    }
  }
}
