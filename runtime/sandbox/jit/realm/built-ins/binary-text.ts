// The prices of `atob` and `btoa`.
import { decodeBinaryText, encodeBinaryText } from '../../../binary-text.ts';
import { toText } from '../coerce.ts';
import { allocate, charge } from '../meter.ts';
import { allocateJoined } from '../text.ts';
import { priced, type Members, type Rule } from './table.ts';

const CHARACTER_TICKS = 30;
/** Every three or four characters make a short string, and a link to it. */
const CHARACTER_BYTES = 20;

const coding = (code: (text: string) => string): Rule =>
  priced(40, (given: unknown) => {
    const text = toText(given);
    charge(text.length * CHARACTER_TICKS);
    allocate(text.length * CHARACTER_BYTES);
    const result = code(text);
    allocateJoined(result.length);
    return result;
  });

export const binaryTextGlobals = (): Members => ({
  atob: coding(decodeBinaryText),
  btoa: coding(encodeBinaryText),
});
