// Which characters the flag `i` treats as one. Later versions of Unicode add case pairs, so only blocks that have
// long been complete are used: Latin up to U+017F, Greek, Cyrillic and Armenian. Other letters match only themselves.
import { charCodeAt, fromCharCode, uncurry } from '../natives.ts';
import type { Ranges } from './sets.ts';

const BLOCKS: Ranges = [0x41, 0x17f, 0x370, 0x587];
/** Capital sharp s, and the ohm, Kelvin and ångström signs, which fold into those blocks with the flag `u`. */
const SIGNS: Ranges = [0x1e9e, 0x1e9e, 0x2126, 0x2126, 0x212a, 0x212b];
const TABLE_LENGTH = 0x212c;
const DOTLESS_I = 0x131;

const NativeUint16Array = Uint16Array;
const toUpperCase = uncurry(String.prototype.toUpperCase);
const toLowerCase = uncurry(String.prototype.toLowerCase);

/** For each character, the next of those that equal it, in a ring. Zero for one that has no other. */
export type CaseRings = Uint16Array;

function convert(change: (text: string) => string, code: number): number {
  const changed = change(fromCharCode(code));
  return changed.length === 1 ? charCodeAt(changed, 0) : code;
}

function canonical(code: number, isUnicode: boolean): number {
  const upper = convert(toUpperCase, code);
  if (!isUnicode) return code >= 0x80 && upper < 0x80 ? code : upper;
  return code === DOTLESS_I ? code : convert(toLowerCase, upper);
}

function link(rings: CaseRings, ranges: Ranges, isUnicode: boolean): void {
  for (let index = 0; index < ranges.length; index += 2) {
    for (let code = ranges[index] as number; code <= (ranges[index + 1] as number); code++) {
      const head = canonical(code, isUnicode);
      if (head === code || head >= TABLE_LENGTH) continue;
      rings[code] = rings[head] || head;
      rings[head] = code;
    }
  }
}

const tables: (CaseRings | undefined)[] = [undefined, undefined];

/** Made at first use and kept. It charges nothing, so gas does not show whether it was there. */
export function caseRings(isUnicode: boolean): CaseRings {
  let rings = tables[+isUnicode];
  if (rings === undefined) {
    rings = tables[+isUnicode] = new NativeUint16Array(TABLE_LENGTH);
    link(rings, BLOCKS, isUnicode);
    if (isUnicode) link(rings, SIGNS, true);
  }
  return rings;
}

/** The next character that equals this one, which is itself if there is no other. */
export function nextCase(rings: CaseRings, code: number): number {
  return (code < TABLE_LENGTH && rings[code]) || code;
}
