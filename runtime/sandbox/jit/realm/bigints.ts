// What bigints cost. The engine does not tell a bigint's size, so it is found by comparing with powers of two.
// That takes as long as a small operation does. So each bigint is measured when it is made, and while a call has made none
// beyond the square of a 256-bit number, its operands are all priced as the largest and need no look.
import { JIT_LIMITS } from '../limits.ts';
import { allocate, charge, exceed, meter } from './meter.ts';
import { bigintToString, ceil, max, NativeBigInt } from './natives.ts';
import { allocateText, flatten } from './text.ts';

/** Up to this many 64-bit words, a bigint is covered by the slot that holds it. */
const SMALL_WORDS = 4;
const USUAL_WORDS = 2 * SMALL_WORDS;
const MAX_BITS = JIT_LIMITS.bigintBits;
const MAX_WORDS = MAX_BITS / 64;

const ABOVE: bigint[] = [];
for (let words = SMALL_WORDS; words <= MAX_WORDS; words *= 2) ABOVE.push(1n << BigInt(words * 64));
const BELOW = ABOVE.map((bound) => -bound);
const ABOVE_SMALL = ABOVE[0] as bigint;
const BELOW_SMALL = BELOW[0] as bigint;
const ABOVE_USUAL = ABOVE[1] as bigint;

export function exceedBigint(): never {
  return exceed(`a bigint may have at most ${MAX_BITS} bits`);
}

function searchWords(value: bigint): number {
  let level = 0;
  while (level < ABOVE.length && value >= (ABOVE[level] as bigint)) level++;
  if (level === 0) while (level < BELOW.length && value <= (BELOW[level] as bigint)) level++;
  return level === ABOVE.length ? exceedBigint() : SMALL_WORDS << level;
}

/** An upper bound on a bigint's words, at most twice too high. */
export function wordsOf(value: bigint): number {
  if (value < ABOVE_SMALL) return value > BELOW_SMALL ? SMALL_WORDS : searchWords(value);
  return value < ABOVE_USUAL ? USUAL_WORDS : searchWords(value);
}

/** The words by which an operand is priced. */
export function operandWords(value: bigint): number {
  const most = meter.bigintWords;
  return most > USUAL_WORDS ? wordsOf(value) : most === 0 ? SMALL_WORDS : USUAL_WORDS;
}

function keepLarge(words: number): void {
  if (words > meter.bigintWords) meter.bigintWords = words;
  allocate(words * 8);
}

/**
 * Counts a result, and must see every bigint that may be larger than all before it. The operands were within the limit, so
 * making it first cost only what was charged.
 */
export function keepBigint(value: bigint): bigint {
  const words = wordsOf(value);
  if (words > SMALL_WORDS) keepLarge(words);
  return value;
}

/** The same for a sum or a difference. That of two small ones is covered as they are. */
export function keepSum(value: bigint, left: bigint, right: bigint): bigint {
  const words = wordsOf(value);
  if (words === SMALL_WORDS) return value;
  if (wordsOf(left) > SMALL_WORDS || wordsOf(right) > SMALL_WORDS) keepLarge(words);
  else meter.bigintWords ||= USUAL_WORDS;
  return value;
}

/** The same for a result no longer than `words`. A small one needs no look. */
export function keepResult(value: bigint, words: number): bigint {
  return words === SMALL_WORDS ? value : keepBigint(value);
}

/** For an operation that passes once over its operands. Returns the words of the larger. */
export function chargeSum(left: bigint, right: bigint): number {
  const leftWords = operandWords(left);
  const rightWords = operandWords(right);
  charge(25 + leftWords + rightWords);
  return max(leftWords, rightWords);
}

export function divideBigints(left: bigint, right: bigint): bigint {
  const words = operandWords(left);
  charge(100 + 2 * words * (operandWords(right) + 2));
  return keepResult(left / right, words);
}

export function remainderOfBigints(left: bigint, right: bigint): bigint {
  const words = operandWords(right);
  charge(100 + 2 * operandWords(left) * (words + 2));
  return keepResult(left % right, words);
}

export function shiftLeft(value: bigint, count: bigint): bigint {
  if (count > MAX_BITS && value !== 0n) exceedBigint();
  charge(40 + operandWords(value));
  return keepBigint(value << count);
}

export function shiftRight(value: bigint, count: bigint): bigint {
  if (count < 0n) return (chargeSum(value, count), shiftLeft(value, -count));
  const words = operandWords(value);
  charge(40 + words);
  return keepResult(value >> count, words);
}

export function multiplyBigints(left: bigint, right: bigint): bigint {
  charge(50 + operandWords(left) * operandWords(right));
  return keepBigint(left * right);
}

export function raiseBigint(base: bigint, exponent: bigint): bigint {
  if (exponent < 0n) throw new RangeError('a bigint cannot be raised to a negative power');
  if (exponent > MAX_BITS) {
    if (base > 1n || base < -1n) exceedBigint();
    return (exponent & 1n) === 0n ? base * base : base;
  }
  let result = 1n;
  let square = base;
  for (let rest = exponent; rest > 0n; rest >>= 1n) {
    if ((rest & 1n) === 1n) result = multiplyBigints(result, square);
    if (rest > 1n) square = multiplyBigints(square, square);
  }
  return result;
}

export function bigintToText(value: bigint, radix = 10): string {
  const words = wordsOf(value);
  const isPowerOfTwo = (radix & (radix - 1)) === 0;
  charge(60 + (isPowerOfTwo ? words * 20 : words * (60 + words * 2)));
  const text = bigintToString(value, radix);
  allocateText(text.length);
  return text;
}

/** Pays for the engine to read a string as a bigint. */
export function chargeBigintText(text: string): void {
  const { length } = text;
  if (length > MAX_BITS + 2) exceedBigint();
  charge(100 + length * 5 + ceil((length * length) / 200));
  flatten(text);
}

export function textToBigint(text: string): bigint {
  chargeBigintText(text);
  return keepBigint(NativeBigInt(text));
}
