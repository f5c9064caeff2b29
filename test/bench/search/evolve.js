// The search itself. It keeps the slowest program of each family and breeds from all of them, so that one slow trick
// cannot crowd out the rest. It knows nothing of clocks or engines: a judge gives the scores.
import { invent, mutate, splice } from './mutate.js';
import { fingerprintOf } from './syntax.js';

/**
 * @typedef {{ score: number, gas: number, fault?: string }} Verdict A program that does not run scores 0, and a fault Infinity.
 *
 * @typedef {object} Judge
 * @property {(candidates: object[]) => Promise<Verdict[]>} glance Quick, and now and then far too high. A
 *   candidate's `parentGas`, if it has one, says about how much it needs.
 * @property {(candidate: object, least: number) => Promise<Verdict>} examine Slow, and to be believed from `least` up.
 */

const BATCH = 16;
/** So many of the slowest are believed only once they have been examined. */
const LEADERS = 8;
/** A challenger must be this much slower, or noise alone would keep replacing programs with longer ones. */
const MARGIN = 1.1;
const CHEAP_GAS = 100_000;
/** One batch in this many is of seeds, while any are left, so that a short search breeds too. */
const SEEDING_INTERVAL = 2;

export class Evolution {
  tried = 0;
  /** How many of those ran. */
  scored = 0;
  /** By family: `{ family, candidate, score, gas, fault }`. */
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
    const verdicts = await this.#judge.glance(
      batch.map(({ candidate, parentGas }) => ({ ...candidate, parentGas })),
    );
    this.tried += batch.length;
    this.scored += verdicts.filter(({ score }) => score > 0).length;
    const entries = batch.map((entry, index) => ({ ...entry, ...verdicts[index] }));
    // The slowest first, since each that is believed raises the bar for examining the rest.
    for (const entry of entries.sort((left, right) => right.score - left.score || 0))
      await this.#consider(entry);
  }

  #isNew(candidate) {
    const key = fingerprintOf(candidate);
    if (this.#seen.has(key)) return false;
    this.#seen.add(key);
    return true;
  }

  #takeSeed() {
    return this.#seeds.splice(this.#random.below(this.#seeds.length), 1)[0];
  }

  /** Any family may be chosen: the slower ones more often, and those that take much gas to try less often. */
  #choose(parents) {
    const { below, oneIn } = this.#random;
    if (oneIn(3)) return parents[below(Math.min(LEADERS, parents.length))];
    for (;;) {
      const parent = parents[below(1 + below(parents.length))];
      if (below(parent.gas) < CHEAP_GAS) return parent;
    }
  }

  #breed(parents) {
    const random = this.#random;
    if (parents.length === 0 || random.oneIn(5)) return { ...invent(random), parentGas: CHEAP_GAS };
    const parent = this.#choose(parents);
    if (random.oneIn(5)) {
      const donor = this.#choose(parents);
      // The child of two is of the slower one's family, or that one's trick would spread to every family.
      const { family } = donor.score > parent.score ? donor : parent;
      const candidate = splice(parent.candidate, donor.candidate, random);
      return { family, candidate, parentGas: Math.max(parent.gas, donor.gas) };
    }
    const child = mutate(parent.candidate, random);
    const candidate = child && random.oneIn(3) ? mutate(child, random) : child;
    return { family: parent.family, candidate, parentGas: parent.gas };
  }

  async #consider({ family, candidate, score, gas }) {
    const toBeat = MARGIN * (this.#champions.get(family)?.score ?? 0);
    if (!(score > toBeat)) return;
    const bar = this.ranking.filter(({ fault }) => fault === undefined)[LEADERS - 1]?.score ?? 0;
    const verdict = score >= bar ? await this.#judge.examine(candidate, Math.max(bar, toBeat)) : { score };
    if (!(verdict.score > toBeat)) return;
    const champion = { family, candidate, ...verdict, gas };
    this.#champions.set(family, champion);
    if (champion.score >= bar) this.#onLeader(champion);
  }
}
