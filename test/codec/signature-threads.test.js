import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { expect } from 'chai';
import { QUEUE_SLOTS, SignatureQueue } from '../../runtime/codec/signature-queue.ts';
import { ThreadGate } from '../../runtime/codec/thread-gate.ts';

const GATE = import.meta.resolve('../../runtime/codec/thread-gate.ts');
const THREADS = import.meta.resolve('../../runtime/codec/signature-threads.ts');

/** For these tests a signature is good if its first byte is 1. */
function signed(number, { isGood = true } = {}) {
  const message = Buffer.alloc(32, 7);
  message.writeUInt32BE(number);
  return [Buffer.alloc(33, 7), message, Buffer.alloc(64, Number(isGood))];
}

/** Does what another thread would for the first `count` that wait. It dies with the next. */
function serve({ memory }, count) {
  const stop = new Error('stopped');
  const check = (_key, _message, signature) => {
    if (count-- > 0) return signature[0] === 1;
    throw stop;
  };
  expect(() => new SignatureQueue(check, memory).serve()).to.throw(stop);
}

function queueOf(all) {
  const checked = [];
  const queue = new SignatureQueue((_key, message, signature) => {
    checked.push(Buffer.from(message).readUInt32BE());
    return signature[0] === 1;
  });
  for (const each of all) queue.add(...each);
  return { queue, checked };
}

describe('the queue of signatures', () => {
  it('vouches for what a thread has found good, and for no other', () => {
    const all = [signed(0), signed(1, { isGood: false }), signed(2), signed(3), signed(4)];
    const { queue } = queueOf(all);
    serve(queue, 3);
    expect(queue.vouchesFor(...all[4])).to.equal(false);
    expect(all.slice(0, 4).map((each) => queue.vouchesFor(...each))).to.eql([true, false, true, false]);
  });

  it('gives a verdict only for the very same bytes', () => {
    const [key, message, signature] = signed(0);
    const { queue } = queueOf([[key, message, signature], signed(1)]);
    serve(queue, 1);
    const spoilt = (bytes) => Buffer.from(bytes).fill(9, bytes.length - 1);
    const others = [
      [spoilt(key), message, signature],
      [key, spoilt(message), signature],
      [key, message, spoilt(signature)],
      [key, message, signature.subarray(1)],
      [key.subarray(1), Buffer.concat([key.subarray(0, 1), message]), signature],
      [key, Buffer.concat([message, Buffer.alloc(256)]), signature],
    ];
    expect(others.filter((each) => queue.vouchesFor(...each))).to.eql([]);
    expect(queue.vouchesFor(key, message, signature)).to.equal(true);
  });

  it('checks a few later ones, and never waits, while another thread has the one that is needed', () => {
    const all = Array.from({ length: 6 }, (_, number) => signed(number, { isGood: number !== 2 }));
    const { queue, checked } = queueOf(all);
    serve(queue, 0);
    expect(all.map((each) => queue.vouchesFor(...each))).to.eql([false, true, false, true, false, false]);
    expect(checked).to.eql([1, 2, 3]);
  });

  it('forgets a signature whose slot another has taken', () => {
    const bad = signed(0, { isGood: false });
    const later = Array.from({ length: QUEUE_SLOTS + 1 }, (_, number) => signed(number + 1));
    const { queue } = queueOf([bad, ...later]);
    serve(queue, 1);
    expect([bad, later.at(-2)].map((each) => queue.vouchesFor(...each))).to.eql([false, true]);
  });

  it('gives no verdict of a slot to the signature that takes its place', () => {
    const bad = Array.from({ length: QUEUE_SLOTS + 1 }, (_, number) => signed(number + 2, { isGood: false }));
    const { queue } = queueOf([signed(0), signed(1)]);
    const stop = new Error('stopped');
    // The queue goes round while the thread has the second, which it then finds good.
    function check(_key, message) {
      if (message.readUInt32BE() > 1) throw stop;
      if (message.readUInt32BE() === 1) for (const each of bad) queue.add(...each);
      return true;
    }
    expect(() => new SignatureQueue(check, queue.memory).serve()).to.throw(stop);
    expect([...bad, signed(0)].filter((each) => queue.vouchesFor(...each))).to.eql([]);
  });
});

describe("the gate around a thread's addons", () => {
  it('closes only once the thread is outside, and keeps it there', async () => {
    const gate = new ThreadGate();
    const [ENTERED, LEFT, NEVER] = [0, 1, 2];
    const counts = new Int32Array(new SharedArrayBuffer(12));
    const script = `
      const { parentPort, workerData: { memory, counts } } = require('node:worker_threads');
      import(${JSON.stringify(GATE)}).then(({ ThreadGate }) => {
        for (const gate = new ThreadGate(memory); ; ) {
          gate.enter();
          Atomics.add(counts, ${ENTERED}, 1);
          parentPort.postMessage('inside');
          Atomics.wait(counts, ${NEVER}, 0, 40);
          Atomics.add(counts, ${LEFT}, 1);
          gate.leave();
        }
      });`;
    const worker = new Worker(script, {
      eval: true,
      execArgv: [],
      workerData: { memory: gate.memory, counts },
    });
    try {
      await once(worker, 'message');
      gate.close();
      const atClose = [...counts];
      expect(atClose[LEFT]).to.equal(atClose[ENTERED]);
      Atomics.wait(counts, NEVER, 0, 100);
      expect([...counts]).to.eql(atClose);
    } finally {
      await worker.terminate();
    }
  });
});

describe('the signature threads of a process', () => {
  /** Whether threads are wanted after many small batches, and after a large one. The process must end by itself. */
  async function wanted(...flags) {
    const script = `
      const { signatureThreads } = await import(${JSON.stringify(THREADS)});
      const small = Array.from({ length: 1000 }, () => signatureThreads.want(7)).includes(true);
      console.log(JSON.stringify([small, signatureThreads.want(1000)]));`;
    const words = [...flags, '--input-type=module', '--eval', script];
    return JSON.parse((await promisify(execFile)(process.execPath, words, { timeout: 30_000 })).stdout);
  }

  it('start only for large batches and a spare core, and let it end', async () => {
    expect(await wanted()).to.eql([false, availableParallelism() > 1]);
  });

  it('are done without where workers are not allowed', async () => {
    expect(await wanted('--permission', '--allow-fs-read=*', '--allow-addons')).to.eql([false, false]);
  });
});
