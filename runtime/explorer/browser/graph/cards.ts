// What a card says under its title. The layout sizes it by this, and the canvas draws it.
import type { Hold } from '../../answers.ts';
import type { Box } from './diagrams.ts';

const LINE_LENGTH = 36;
const NAMES_SHOWN = 8;

/** At most two lines. What does not fit in the second is cut off when it is drawn. */
function wrap(words: readonly string[], separator: string): string[] {
  const overflow = words.findIndex(
    (_, index) => words.slice(0, index + 1).join(separator).length > LINE_LENGTH,
  );
  const cut = overflow < 0 ? words.length : Math.max(overflow, 1);
  return [words.slice(0, cut), words.slice(cut)]
    .filter(({ length }) => length > 0)
    .map((line) => line.join(separator));
}

export function linesOf({ holds, modules }: Box): { subject: string; rights: string[]; limits: string[] } {
  const { resource, rights, limits } = holds[0] as Hold;
  const areLimitsAlike = holds.every((hold) => String(hold.limits) === String(limits));
  return {
    subject: holds.every((hold) => hold.resource === resource)
      ? resource
      : modules.slice(0, NAMES_SHOWN).join(', '),
    rights: rights.length === 0 ? ['no rights'] : wrap(rights, ' · '),
    limits: areLimitsAlike ? wrap(limits, ', ') : ['with differing limits'],
  };
}
