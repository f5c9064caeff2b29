// The engine's JSON parser stores numbers past the guard that ../shapes.ts puts on every other store.
import { isObject } from '../coerce.ts';
import { append } from '../iteration.ts';
import { keysOf } from '../listing.ts';
import { isArray, uncurry } from '../natives.ts';
import { field } from '../shapes.ts';

/** After a colon, a number that may be no small integer. The engine's matcher takes linear time over this pattern. */
const WIDE = /:[\t\n\r ]*(?:-0|-?\d{10}|-?\d{1,9}[.eE])/;

export const matchNatively = uncurry(RegExp.prototype.exec);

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
  if (matchNatively(WIDE, text) !== null) noteMembers(value);
}
