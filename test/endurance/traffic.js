// Honest traffic for a node that may come and go, with a record of all that the node reported as committed.
import { createHash } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { rpc } from '../support/nodes.js';
import { ENGINES, Ledger, MILLISECOND, SENDERS } from './ledger.js';

const RETRY_MILLISECONDS = 50;
const PATIENCE_MILLISECONDS = 180_000;
/** Some end within a few blocks, and some outlast several restarts. */
const NAPS = [20n, 500n, 15_000n].map((milliseconds) => milliseconds * MILLISECOND);
/** What each sender does, over and over. */
const ROUND = ['start', 'add', 'send', 'add', 'send', 'add', 'release', 'add'];
/** After so many transactions, errands are under way on both engines. */
export const WARM_UP = SENDERS * (ROUND.length + 2);

const hashOf = (tx) => createHash('sha256').update(tx, 'base64').digest('base64');

/** A node that has the transaction already refuses it, and is then asked where it is. No reader is needed. */
async function submit(url, tx) {
  const answer = await rpc(url, 'broadcast_tx_commit', { tx }).catch((error) => ({
    check_tx: { log: error },
  }));
  if (answer.check_tx.code === 0) return answer;
  return rpc(url, 'tx', { hash: hashOf(tx) }).catch(() => Promise.reject(new Error(answer.check_tx.log)));
}

export function flowIdIn({ events }) {
  const { attributes } = events.find(({ type }) => type === 'flow');
  return BigInt(attributes.find(({ key }) => key === 'id').value);
}

export class Traffic {
  /** Each with its `hash` and `height`. */
  reported = [];
  ledger;
  #url;
  #loops;
  #events = new EventEmitter();
  #freshCount = 0;
  #lastRefusal;
  #isFinishing = false;
  #isStopped = false;

  /** `url` gives the node's RPC address of the moment, or nothing while it is down. */
  constructor(url, ledger = new Ledger()) {
    this.#url = url;
    this.ledger = ledger;
    this.#loops = Promise.all(ledger.senders.map((sender, index) => this.#run(sender, index)));
    // `progress` and `finish` throw it.
    this.#loops.catch(() => {});
  }

  /** Until the node has committed `count` more. One that is only found, after a restart, does not count. */
  async progress(count = 1) {
    const goal = this.#freshCount + count;
    while (this.#freshCount < goal && !this.#isStopped) {
      const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
      await once(this.#events, 'reported', { signal }).catch(() => this.#giveUp());
    }
    if (this.#isStopped) await this.#loops;
  }

  /** Returns once every transaction has been committed, and every errand released. */
  async finish() {
    this.#isFinishing = true;
    const late = setTimeout(PATIENCE_MILLISECONDS, undefined, { ref: false }).then(() => this.#giveUp());
    await Promise.race([this.#loops, late]);
  }

  async stop() {
    this.#isStopped = true;
    await this.#loops.catch(() => {});
  }

  #giveUp() {
    throw new Error('gave up waiting for transactions to be committed', { cause: this.#lastRefusal });
  }

  async #run(sender, index) {
    const { ledger } = this;
    let open = ledger.errands.find((errand) => errand.sender === sender && errand.heights.length === 1);
    const release = async () => {
      open?.heights.push(BigInt((await this.#commit(ledger.release(open))).height));
      open = undefined;
    };
    await release();
    // Senders begin at different places, so that each block has some of everything.
    for (let place = index; !this.#isFinishing; place++) {
      const action = ROUND[place % ROUND.length];
      if (action === 'start') open = await this.#start(sender);
      else if (action === 'release') await release();
      else await this.#commit(ledger[action](sender));
    }
    await release();
  }

  async #start(sender) {
    const { length } = this.ledger.errands;
    const [errand, tx] = this.ledger.start(
      sender,
      ENGINES[length % ENGINES.length],
      NAPS[length % NAPS.length],
    );
    const { height, tx_result: result } = await this.#commit(tx);
    return Object.assign(errand, { id: flowIdIn(result), heights: [BigInt(height)] });
  }

  /** Sends the same bytes until the node has them in a block. */
  async #commit(tx) {
    for (; !this.#isStopped; await setTimeout(RETRY_MILLISECONDS)) {
      const url = this.#url();
      const answer = url && (await submit(url, tx).catch((error) => void (this.#lastRefusal = error)));
      if (answer === undefined) continue;
      const { hash, height, tx_result: result } = answer;
      this.reported.push({ hash, height });
      if (answer.check_tx !== undefined) this.#freshCount++;
      this.#isStopped ||= result.code !== 0;
      this.#events.emit('reported');
      if (result.code !== 0) throw new Error(`transaction ${hash} failed: ${result.log}`);
      return answer;
    }
    throw new Error('the traffic was stopped');
  }
}
