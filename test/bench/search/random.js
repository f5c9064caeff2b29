import { seededRandom } from '../../support/fuzz.js';

/** The source of every choice that the search makes. */
export function createRandom(seed) {
  const below = seededRandom(seed);
  return { below, pick: (list) => list[below(list.length)], oneIn: (count) => below(count) === 0 };
}
