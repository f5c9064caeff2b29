// A thread of signature-threads.ts.
import { workerData } from 'node:worker_threads';
import { SignatureQueue } from './signature-queue.ts';
import { ThreadGate } from './thread-gate.ts';

const memory = workerData as Record<'queue' | 'gate', SharedArrayBuffer>;
const gate = new ThreadGate(memory.gate);

gate.enter();
const { holdsNatively } = await import('./signature-check.ts').finally(() => gate.leave());

new SignatureQueue((key, message, signature) => {
  gate.enter();
  try {
    return holdsNatively(key, message, signature);
  } finally {
    gate.leave();
  }
}, memory.queue).serve();
