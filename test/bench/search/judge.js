// Scores candidates by their time per gas, in a process of their own, so that one which ends it is a find and not the
// end of the search.
import { fork } from 'node:child_process';
import { once } from 'node:events';

const WORKER = new URL('worker.js', import.meta.url);
/** A test chain keeps all its blocks and code, so its process is replaced now and then. */
const REQUESTS_PER_WORKER = 1500;
/** Longer than a backstop and the second try that a block gives it. */
const SILENCE_MILLISECONDS = 180_000;

export class TimingJudge {
  /** A program that does not finish counts only from this time per gas: otherwise running dry would be bred for. */
  alarming = Infinity;
  #engine;
  #path;
  #worker;
  #requests = 0;

  constructor(engine, path = WORKER) {
    this.#engine = engine;
    this.#path = path;
  }

  /** The honest median, in nanoseconds for a gas. */
  async measureHonest() {
    const { answer, fault } = await this.#ask('honest');
    if (fault !== undefined) throw new Error(`the honest workloads failed: ${fault}`);
    return answer;
  }

  async glance(candidates) {
    if (candidates.length === 0) return [];
    const { answer, fault, running } = await this.#ask('glance', candidates);
    if (fault === undefined) return answer.map((sample) => this.#verdictOf(sample));
    if (candidates.length === 1) return [{ score: Infinity, fault }];
    // If none was running, the upload of one of them is to blame.
    const middle = running ?? candidates.length >> 1;
    return [
      ...(await this.glance(candidates.slice(0, middle))),
      ...(running === undefined ? [] : [{ score: Infinity, fault }]),
      ...(await this.glance(candidates.slice(running === undefined ? middle : middle + 1))),
    ];
  }

  examine(candidate, least) {
    return this.#judge('examine', { candidate, least });
  }

  /** With as much gas as bench:gas gives. */
  certify(candidate) {
    return this.#judge('certify', candidate);
  }

  async close() {
    const worker = this.#worker;
    this.#worker = undefined;
    if (worker === undefined || worker.exitCode !== null || worker.signalCode !== null) return;
    // A process with live isolates can hang as it exits.
    const timer = setTimeout(() => worker.kill('SIGKILL'), 5000);
    if (worker.connected) worker.disconnect();
    await once(worker, 'exit');
    clearTimeout(timer);
  }

  async #judge(request, argument) {
    const { answer, fault } = await this.#ask(request, argument);
    return fault === undefined ? this.#verdictOf(answer) : { score: Infinity, fault };
  }

  #verdictOf({ time = 0, gas, stage, error }) {
    return { score: stage === 'done' || time > this.alarming ? time : 0, gas, stage, code: error?.code };
  }

  async #ask(request, argument) {
    if (++this.#requests % REQUESTS_PER_WORKER === 0) await this.close();
    if (this.#worker === undefined) {
      this.#worker = fork(this.#path, [this.#engine]);
      const { fault } = await this.#reply();
      if (fault !== undefined) throw new Error(`the process for candidates did not start: ${fault}`);
    }
    this.#worker.send({ request, argument });
    const reply = await this.#reply();
    if (reply.fault !== undefined) await this.close();
    return reply;
  }

  /** Gives `{ answer }`, or `{ fault, running }` with the place in its batch of the candidate that was running. */
  #reply() {
    const worker = this.#worker;
    return new Promise((resolve) => {
      let running;
      const finish = (reply) => {
        clearTimeout(timer);
        worker.off('message', onMessage).off('exit', onExit);
        resolve({ ...reply, running });
      };
      const onExit = (code, signal) =>
        finish({ fault: `the process ended with ${signal ?? `code ${code}`}` });
      const onMessage = (message) => {
        if ('answer' in message || 'fault' in message) return finish(message);
        ({ running } = message);
        timer.refresh();
      };
      const timer = setTimeout(() => finish({ fault: 'the process hung' }), SILENCE_MILLISECONDS);
      worker.on('message', onMessage).on('exit', onExit);
    });
  }
}
