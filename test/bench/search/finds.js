// From the search's leaders to what it reports.
import { shrink } from './shrink.js';
import { fingerprintOf } from './syntax.js';

/** A shrunk program keeps this share of its score. */
const KEPT_SHARE = 0.9;

/** Shrinks a champion until `shouldStop`, and gives it with the verdict of a full measurement. */
export async function refine({ family, candidate, score, fault }, judge, shouldStop) {
  const least = KEPT_SHARE * score;
  const isStillSlow = async (cut) =>
    (await judge.glance([cut]))[0].score >= least / 2 && (await judge.examine(cut, least)).score >= least;
  const small = await shrink(candidate, isStillSlow, shouldStop);
  if (fault !== undefined) return { family, candidate: small, score, fault };
  // What was cut may have mattered only in a longer run.
  const whole = { family, candidate, ...(await judge.certify(candidate)) };
  if (small === candidate) return whole;
  const shrunk = { family, candidate: small, ...(await judge.certify(small)) };
  return shrunk.score >= KEPT_SHARE * whole.score ? shrunk : whole;
}

/** An entry for found-programs.js. */
export function entryOf({ family, candidate, score, fault, stage, code }, { engine, usual }) {
  const name = `${family.replace(/^found: | \([\da-f]+\)$/g, '')} (${fingerprintOf(candidate).slice(0, 6)})`;
  // What never leaves its set-up is timed as a step.
  const { setup, step } = stage === 'set-up' ? { setup: '', step: candidate.setup } : candidate;
  const body = `forever(${[step, ...(setup === '' ? [] : [setup])].map((text) => JSON.stringify(text)).join(', ')})`;
  const program = code === undefined ? body : `{ body: ${body}, endsInLoop: { ${engine}: '${code}' } }`;
  const note = fault?.replace(/\s+/g, ' ') ?? `${(score / usual).toFixed(1)} times the median`;
  return `  // On ${engine}: ${note}\n  ${JSON.stringify(name)}: ${program},`;
}
