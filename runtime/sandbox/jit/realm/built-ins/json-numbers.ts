// The engine's JSON parser stores numbers past the guard that ../shapes.ts puts on every other store.
import { isObject } from '../coerce.ts';
import { append } from '../iteration.ts';
import { keysOf } from '../listing.ts';
import { charCodeAt, isArray, uncurry } from '../natives.ts';
import { field } from '../shapes.ts';

/** A number with more may be no small integer. */
const SMALL_DIGITS = 9;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LETTER_E = 0x65;
const find = uncurry(String.prototype.indexOf);

/** Whether what follows a colon may be a number other than a small integer. */
function isWide(text: string, from: number): boolean {
  const { length } = text;
  let start = from;
  while (start < length && charCodeAt(text, start) <= 0x20) start++;
  if (start + 1 >= length) return false;
  if (charCodeAt(text, start) === MINUS && charCodeAt(text, ++start) === ZERO) return true;
  for (let at = start; at < length && at - start <= SMALL_DIGITS; at++) {
    const unit = charCodeAt(text, at);
    if (unit < ZERO || unit > ZERO + 9) return at > start && (unit === POINT || (unit | 0x20) === LETTER_E);
  }
  return true;
}

/** Nesting is not limited, so it keeps a list. */
function noteMembers(root: unknown): void {
  const pending = [root];
  for (let at = 0; at < pending.length; at++) {
    const value = pending[at];
    if (!isObject(value)) continue;
    const names = isArray(value) ? undefined : keysOf(value);
    const count = (names ?? (value as unknown as unknown[])).length;
    for (let index = 0; index < count; index++) {
      const item = value[names?.[index] ?? index];
      if (isObject(item)) append(pending, item);
      else if (names !== undefined) field(item, names[index] as string);
    }
  }
}

/** `value` has just been parsed from `text`. Most texts have no such number, and a look at their colons tells. */
export function noteWideNumbers(text: string, value: unknown): void {
  for (let at = find(text, ':', 0); at >= 0; at = find(text, ':', at + 1))
    if (isWide(text, at + 1)) return noteMembers(value);
}
