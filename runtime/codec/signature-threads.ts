// Other cores check signatures that this thread is about to need. `verifyEd25519` and `verifySecp256k1` then find the
// work done, and charge and answer as they always do. A thread can only say that a signature is good: any other is
// checked here, so no refusal rests on one.
import { availableParallelism } from 'node:os';
import { extname, join } from 'node:path';
import { isMainThread, Worker } from 'node:worker_threads';
import { holdsNatively } from './signature-check.ts';
import { SignatureQueue } from './signature-queue.ts';
import { ThreadGate } from './thread-gate.ts';

const WORKER = join(import.meta.dirname, `signature-worker${extname(import.meta.filename)}`);
/** Three check signatures as fast as one thread can decode them. */
const MOST_THREADS = 3;
/** Threads start once batches of this size have brought as much work as starting one takes. */
const START = { batch: 8, signatures: 1000 };

function spareCores(): number {
  if (!isMainThread || process.permission?.has('worker') === false) return 0;
  return Math.min(availableParallelism() - 1, MOST_THREADS);
}

class SignatureThreads {
  readonly #workers = new Set<Worker>();
  #queue: SignatureQueue | undefined;
  #gate: ThreadGate | undefined;
  readonly #closeGate = (): void => this.#gate?.close();
  #untilStart = START.signatures;
  /** How many verdicts have come from the queue. */
  vouched = 0;

  /** Whether it is worth adding a batch of so many. Ask once for each batch, since this is what starts the threads. */
  want(count: number): boolean {
    if (this.#untilStart > 0 && count >= START.batch && (this.#untilStart -= count) <= 0) this.start();
    return count > 1 && this.#workers.size > 0;
  }

  /**
   * Add signatures in the order in which they will be needed, and at most `QUEUE_SLOTS` ahead. For secp256k1 the
   * message is the digest. It does no harm to add one that is malformed, or is never needed.
   */
  add(key: Uint8Array, message: Uint8Array, signature: Uint8Array): void {
    this.#queue?.add(key, message, signature);
  }

  vouchFor(key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
    const isGood = this.#queue?.vouchesFor(key, message, signature) ?? false;
    if (isGood) this.vouched++;
    return isGood;
  }

  /** None keeps the process alive, and one that fails is not replaced. */
  start(count = spareCores(), entry = WORKER): void {
    this.#untilStart = 0;
    if (count === 0 || this.#queue !== undefined) return;
    this.#queue = new SignatureQueue(holdsNatively);
    this.#gate = new ThreadGate();
    process.on('exit', this.#closeGate);
    const workerData = { queue: this.#queue.memory, gate: this.#gate.memory };
    for (let left = count; left > 0; left--) {
      try {
        const worker = new Worker(entry, { workerData, execArgv: [], env: {} });
        const forget = (): void => void this.#workers.delete(worker);
        this.#workers.add(worker);
        worker.on('error', forget).on('exit', forget).unref();
      } catch {
        // The system has no thread to give.
        return;
      }
    }
  }

  /** They do not start again by themselves. */
  async stop(): Promise<void> {
    this.#untilStart = 0;
    this.#closeGate();
    process.off('exit', this.#closeGate);
    this.#queue = this.#gate = undefined;
    await Promise.all([...this.#workers].map((worker) => worker.terminate()));
  }
}

/** All the chains of a process share them. */
export const signatureThreads = new SignatureThreads();
