// The search itself. It keeps the slowest program of each family and breeds from all of them, so that one slow trick
// cannot crowd out the rest. It knows nothing of clocks or engines: a judge gives the scores.
import { hash } from 'node:crypto';
import { invent, mutate, splice } from './mutate.js';
import { bodyOf } from './syntax.js';

/**
 * @typedef {{ score: number, fault?: string }} Verdict A program that does not run scores 0, and a fault Infinity.
 *
 * @typedef {object} Judge
 * @property {(candidates: object[]) => Promise<Verdict[]>} glance Quick, and now and then far too high.
 * @property {(candidate: object) => Promise<Verdict>} examine Slow, and to be believed.
 */

export const BATCH = 16;
/** So many of the slowest are believed only once they have been examined. */
export const LEADERS = 8;
/** A challenger must be this much slower, or noise alone would keep replacing programs with longer ones. */
const MARGIN = 1.1;
/** One batch in this many is of seeds, while any are left, so that a short search breeds too. */
const SEEDING_INTERVAL = 2;

export class Evolution {
  tried = 0;
  /** How many of those ran. */
  scored = 0;
  /** By family: `{ family, candidate, score, fault }`. */
  #champions = new Map();
  #seen = new Set();
  #batches = 0;
  #seeds;
  #judge;
  #random;
  #onLeader;

  /** Each seed is `{ family, candidate }`. */
  constructor({ seeds, judge, random, onLeader = () => {} }) {
    this.#seeds = [...seeds];
    this.#judge = judge;
    this.#random = random;
    this.#onLeader = onLeader;
  }

  /** The champion of each family, slowest first. */
  get ranking() {
    return [...this.#champions.values()].sort((left, right) => right.score - left.score || 0);
  }

  /** Tries one batch of programs. */
  async advance() {
    const isSeeding = this.#batches++ % SEEDING_INTERVAL === 0;
    // A fault is already as slow as can be, and each try of it takes until the backstop.
    const parents = this.ranking.filter(({ fault }) => fault === undefined);
    const batch = [];
    while (batch.length < BATCH) {
      const entry = isSeeding && this.#seeds.length > 0 ? this.#takeSeed() : this.#breed(parents);
      if (entry.candidate === undefined || this.#champions.get(entry.family)?.fault !== undefined) continue;
      if (this.#isNew(entry.candidate)) batch.push(entry);
    }
    const verdicts = await this.#judge.glance(batch.map(({ candidate }) => candidate));
    this.tried += batch.length;
    this.scored += verdicts.filter(({ score }) => score > 0).length;
    const entries = batch.map((entry, index) => ({ ...entry, ...verdicts[index] }));
    // The slowest first, since each that is believed raises the bar for examining the rest.
    for (const entry of entries.sort((left, right) => right.score - left.score || 0))
      await this.#consider(entry);
  }

  #isNew(candidate) {
    const key = hash('sha1', bodyOf(candidate), 'base64');
    return this.#seen.size < this.#seen.add(key).size;
  }

  #takeSeed() {
    return this.#seeds.splice(this.#random.below(this.#seeds.length), 1)[0];
  }

  #breed(parents) {
    const random = this.#random;
    if (parents.length === 0 || random.oneIn(5)) return invent(random);
    // Any family may be chosen, and the slower ones more often.
    const choose = () => {
      const among = random.oneIn(3) ? Math.min(LEADERS, parents.length) : parents.length;
      return parents[random.below(1 + random.below(among))];
    };
    const parent = choose();
    if (random.oneIn(5)) {
      const donor = choose();
      // The child of two is of the slower one's family, or that one's trick would spread to every family.
      const { family } = donor.score > parent.score ? donor : parent;
      return { family, candidate: splice(parent.candidate, donor.candidate, random) };
    }
    const child = mutate(parent.candidate, random);
    return { family: parent.family, candidate: child && random.oneIn(3) ? mutate(child, random) : child };
  }

  async #consider(glanced) {
    const beats = ({ score }) => score > MARGIN * (this.#champions.get(glanced.family)?.score ?? 0);
    if (!beats(glanced)) return;
    const bar = this.ranking.filter(({ fault }) => fault === undefined)[LEADERS - 1]?.score ?? 0;
    const isExamined = glanced.score >= bar;
    const { family, candidate } = glanced;
    const verdict = isExamined ? await this.#judge.examine(candidate) : { score: glanced.score };
    if (!beats(verdict)) return;
    const champion = { family, candidate, ...verdict };
    this.#champions.set(family, champion);
    if (isExamined && champion.score >= bar) this.#onLeader(champion);
  }
}
