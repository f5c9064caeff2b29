// Makes text fit to be read, whoever chose it.
import { formatTime } from '../codec/time.ts';
import { EXPLORER_LIMITS } from './limits.ts';

/** Controls other than tab and newline, and what has no shape or reorders its neighbours. */
const INVISIBLE = /(?![\t\n])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu;

/** So that no name can pass for another, and no line of code can hide. */
export function reveal(text: string): string {
  return text.replace(INVISIBLE, (character) => {
    const point = (character.codePointAt(0) as number).toString(16).toUpperCase();
    return `⟨U+${point.padStart(4, '0')}⟩`;
  });
}

export function clip(text: string, length: number = EXPLORER_LIMITS.fieldCharacters): string {
  return text.length > length ? `${text.slice(0, length)}… (${text.length - length} more characters)` : text;
}

/** For a time within a phrase. */
export const timeText = (nanoseconds: bigint): string =>
  formatTime(nanoseconds).replace(/T(.{8}).*/, ' $1 UTC');
