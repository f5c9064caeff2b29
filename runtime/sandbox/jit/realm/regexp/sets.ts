// Sets of characters, as flat lists of first and last code points.
import { push, uncurry } from '../natives.ts';

export type Ranges = readonly number[];

const MAX_CODE_POINT = 0x10ffff;
const SPAN = 2 ** 21;
const NativeFloat64Array = Float64Array;
const sort = uncurry(Float64Array.prototype.sort);

export const DIGITS: Ranges = [0x30, 0x39];
export const WORD: Ranges = [0x30, 0x39, 0x41, 0x5a, 0x5f, 0x5f, 0x61, 0x7a];
/** With the flags `i` and `u`, the long s and the Kelvin sign fold to word characters. */
export const FOLDED_WORD: Ranges = [...WORD, 0x17f, 0x17f, 0x212a, 0x212a];
export const LINE_ENDS: Ranges = [0x0a, 0x0a, 0x0d, 0x0d, 0x2028, 0x2029];
export const ANY: Ranges = [0, MAX_CODE_POINT];
// prettier-ignore
export const SPACES: Ranges = [
  0x09, 0x0d, 0x20, 0x20, 0xa0, 0xa0, 0x1680, 0x1680, 0x2000, 0x200a,
  0x2028, 0x2029, 0x202f, 0x202f, 0x205f, 0x205f, 0x3000, 0x3000, 0xfeff, 0xfeff,
];

export function addRanges(target: number[], ranges: Ranges): void {
  for (let index = 0; index < ranges.length; index++) push(target, ranges[index] as number);
}

/** Sorts and merges. */
export function normalise(ranges: Ranges): Ranges {
  const count = ranges.length / 2;
  if (count < 2) return ranges;
  const packed = new NativeFloat64Array(count);
  for (let index = 0; index < count; index++)
    packed[index] = (ranges[2 * index] as number) * SPAN + (ranges[2 * index + 1] as number);
  sort(packed);
  const merged: number[] = [];
  for (let index = 0; index < count; index++) {
    const last = (packed[index] as number) % SPAN;
    const first = ((packed[index] as number) - last) / SPAN;
    const end = merged.length - 1;
    if (end < 0 || first > (merged[end] as number) + 1) addRanges(merged, [first | 0, last | 0]);
    else if (last > (merged[end] as number)) merged[end] = last | 0;
  }
  return merged;
}

/** Of a sorted set. */
export function complement(ranges: Ranges): Ranges {
  const result: number[] = [];
  let next = 0;
  for (let index = 0; index < ranges.length; index += 2) {
    if ((ranges[index] as number) > next) addRanges(result, [next, (ranges[index] as number) - 1]);
    next = (ranges[index + 1] as number) + 1;
  }
  if (next <= MAX_CODE_POINT) addRanges(result, [next, MAX_CODE_POINT]);
  return result;
}

export function contains(ranges: Ranges, code: number): boolean {
  let low = 0;
  let high = ranges.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (code < (ranges[2 * middle] as number)) high = middle;
    else if (code > (ranges[2 * middle + 1] as number)) low = middle + 1;
    else return true;
  }
  return false;
}
