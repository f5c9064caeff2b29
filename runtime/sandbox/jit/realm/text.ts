// What strings cost. Joining two strings is cheap for the engine, which copies them only when the result is
// first read, and nothing tells whether that has happened. So a long join leaves a debt under its length, and
// a read of any string of that length pays it off. Every copy is paid for, and appending in a loop stays linear.
import { JIT_LIMITS } from '../limits.ts';
import { BYTES } from '../prices.ts';
import { current } from './call-state.ts';
import { allocate, charge, exceed } from './meter.ts';
import { min, sliceText, uncurry } from './natives.ts';

/** Shorter strings are paid for in full when they are made. */
const LONG = 128;
const ACCOUNTS = 16_384;
const MAX_LENGTH = JIT_LIMITS.stringLength;
const TEXT_BYTES = BYTES.text;

const debts = new Float64Array(ACCOUNTS);
const fill = uncurry(debts.fill);
const indexOf = uncurry(String.prototype.indexOf);

export function forgetDebts(): void {
  const { longestText } = current.call;
  if (longestText >= LONG) fill(debts, 0, 0, min(longestText + 1, ACCOUNTS));
}

function noteLength(length: number): void {
  if (!(length <= MAX_LENGTH)) exceed(`a string may have at most ${MAX_LENGTH} characters`);
  if (length > current.call.longestText) current.call.longestText = length;
}

/** Pays for a new string that the engine writes out at once. */
export function allocateText(length: number): void {
  noteLength(length);
  allocate(TEXT_BYTES + length);
}

/** Pays for a new string that the engine may keep in pieces. */
export function allocateJoined(length: number): void {
  if (length < LONG) return allocate(TEXT_BYTES + length);
  noteLength(length);
  allocate(TEXT_BYTES);
  (debts[length % ACCOUNTS] as number) += length;
}

export function concat(left: string, right: string): string {
  allocateJoined(left.length + right.length);
  return left + right;
}

function payDebt(length: number): void {
  const owed = min(debts[length % ACCOUNTS] as number, length);
  if (owed === 0) return;
  (debts[length % ACCOUNTS] as number) -= owed;
  charge(owed);
  allocate(owed);
}

/** Call before reading any character of a string. */
export function flatten(text: string): string {
  if (text.length >= LONG) payDebt(text.length);
  return text;
}

/** Builds a string from pieces, paying for one copy of it all. */
export class TextBuilder {
  text = '';

  add(piece: string): void {
    noteLength(this.text.length + piece.length);
    // The engine links the pieces first, and the links are as large as short pieces.
    allocate(16 + piece.length);
    this.text += piece;
  }

  finish(): string {
    allocateJoined(this.text.length);
    return this.text;
  }
}

/** `indexOf`, paid for in growing windows so that an early match costs little. Both strings are flattened. */
export function findText(text: string, pattern: string, from: number): number {
  const last = text.length - pattern.length;
  for (let start = from, size = 64; start <= last; start += size, size *= 2) {
    charge(15 + (min(size, last - start + 1) * (1 + pattern.length)) / 4);
    if (start + size > last) return indexOf(text, pattern, start);
    const found = indexOf(sliceText(text, start, start + size + pattern.length - 1), pattern);
    if (found >= 0) return start + found;
  }
  return -1;
}
