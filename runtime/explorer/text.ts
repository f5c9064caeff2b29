// Makes text fit to be read, whoever chose it.
import { formatTime } from '../codec/time.ts';
import { EXPLORER_LIMITS } from './limits.ts';

export function clip(text: string, length: number = EXPLORER_LIMITS.fieldCharacters): string {
  return text.length > length ? `${text.slice(0, length)}… (${text.length - length} more characters)` : text;
}

/** For a time within a phrase. */
export const timeText = (nanoseconds: bigint): string =>
  formatTime(nanoseconds).replace(/T(.{8}).*/, ' $1 UTC');
