// Operators on anything but two numbers, which compiled code deals with by itself.
import {
  chargeBigintText,
  chargeSum,
  divideBigints,
  keepBigint,
  keepResult,
  keepSum,
  multiplyBigints,
} from './bigints.ts';
import { operandWords, raiseBigint, remainderOfBigints, shiftLeft, shiftRight } from './bigints.ts';
import { chargeNumberText, isObject, toNumeric, toPiece, toPrimitive, type Primitive } from './coerce.ts';
import { power } from './elementary.ts';
import { charge } from './meter.ts';
import { abs, min } from './natives.ts';
import { concat, flatten } from './text.ts';

type Operator = (left: unknown, right: unknown) => unknown;

/** `onNumbers` is also given a number with a bigint, for the engine to refuse. */
function arithmetic(
  onNumbers: (left: number, right: number) => number,
  onBigints: (left: bigint, right: bigint) => bigint,
): Operator {
  return (left, right) => {
    if (typeof left === 'bigint' && typeof right === 'bigint') return onBigints(left, right);
    const first = toNumeric(left);
    const second = toNumeric(right);
    if (typeof first === 'bigint' && typeof second === 'bigint') return onBigints(first, second);
    return onNumbers(first as number, second as number);
  };
}

export function add(left: unknown, right: unknown): unknown {
  if (typeof left === 'string' && typeof right === 'string') return concat(left, right);
  if (typeof left === 'bigint' && typeof right === 'bigint') {
    chargeSum(left, right);
    return keepSum(left + right, left, right);
  }
  const first = toPrimitive(left, 'default');
  const second = toPrimitive(right, 'default');
  if (typeof first === 'string' || typeof second === 'string') return concat(toPiece(first), toPiece(second));
  if (typeof first === 'bigint' && typeof second === 'bigint') return add(first, second);
  charge(10);
  return (first as number) + (second as number);
}

export const subtract = arithmetic(
  (left, right) => left - right,
  (left, right) => {
    chargeSum(left, right);
    return keepSum(left - right, left, right);
  },
);
export const multiply = arithmetic((left, right) => left * right, multiplyBigints);
export const divide = arithmetic((left, right) => left / right, divideBigints);
export const remainder = arithmetic(
  // The processor takes a step for every few bits by which the exponents differ.
  (left, right) => (charge(abs(left / right) < 1e30 ? 40 : 1000), left % right),
  remainderOfBigints,
);
export const raise = arithmetic((left, right) => power(+left, +right), raiseBigint);
export const and = arithmetic(
  (left, right) => left & right,
  (left, right) => {
    const words = chargeSum(left, right);
    return keepResult(left & right, words);
  },
);
export const or = arithmetic(
  (left, right) => left | right,
  (left, right) => {
    const words = chargeSum(left, right);
    return keepResult(left | right, words);
  },
);
export const xor = arithmetic(
  (left, right) => left ^ right,
  (left, right) => {
    const words = chargeSum(left, right);
    return keepResult(left ^ right, words);
  },
);
export const shiftUp = arithmetic((left, right) => left << right, shiftLeft);
export const shiftDown = arithmetic((left, right) => left >> right, shiftRight);
export const shiftUnsigned = arithmetic(
  (left, right) => left >>> right,
  () => {
    throw new TypeError('bigints have no unsigned right shift; use >>');
  },
);

/** The operand of `-`, `~`, `++` or `--`, with the work on it paid for. */
export function numeric(value: unknown): number | bigint {
  const result = toNumeric(value);
  if (typeof result === 'number') return result;
  charge(30);
  return keepBigint(result);
}

/** An operand whose partner is a number. A bigint stays one, for the engine to compare or refuse. */
export function besideNumber(value: unknown): Primitive {
  const primitive = toPrimitive(value, 'number');
  if (typeof primitive === 'string') return chargeNumberText(primitive);
  charge(10);
  return primitive;
}

function chargeEquality(left: unknown, right: string | bigint): void {
  if (typeof right === 'bigint') return charge(10 + operandWords(right) / 2);
  if (typeof left !== 'string' || left.length !== right.length) return;
  charge(5 + right.length / 4);
  flatten(left);
  flatten(right);
}

/** Pays for `left === right` and returns `right`, so that the comparison itself stays in the module's code. */
export function against(left: unknown, right: unknown): unknown {
  if (typeof right === 'string' || typeof right === 'bigint') chargeEquality(left, right);
  return right;
}

function chargeComparison(left: Primitive, right: Primitive): void {
  if (typeof left === 'string' && typeof right === 'string') {
    charge(10 + min(flatten(left).length, flatten(right).length) / 2);
  } else if (typeof left === 'string') {
    if (typeof right === 'bigint') chargeBigintText(left);
    else chargeNumberText(left);
  } else if (typeof right === 'string') {
    chargeComparison(right, left);
  } else {
    charge(typeof left === 'bigint' ? 10 + operandWords(left) / 2 : 10);
  }
}

function comparison(compare: (left: number, right: number) => boolean): Operator {
  return (left, right) => {
    if (typeof left === 'bigint' && typeof right === 'bigint') {
      charge(10 + (operandWords(left) >> 1));
      return compare(left as never, right as never);
    }
    const first = toPrimitive(left, 'number');
    const second = toPrimitive(right, 'number');
    chargeComparison(first, second);
    return compare(first as number, second as number);
  };
}

export const less = comparison((left, right) => left < right);
export const lessOrEqual = comparison((left, right) => left <= right);
export const greater = comparison((left, right) => left > right);
export const greaterOrEqual = comparison((left, right) => left >= right);

export function looselyEqual(left: unknown, right: unknown): boolean {
  if (left === undefined || left === null) return right === undefined || right === null;
  if (right === undefined || right === null) return false;
  if (isObject(left) && isObject(right)) return left === right;
  const first = toPrimitive(left, 'default');
  const second = toPrimitive(right, 'default');
  chargeComparison(first, second);
  // eslint-disable-next-line eqeqeq -- this is that operator
  return first == second;
}

/** One `${}` of a template literal, with the text that follows it. */
export function interpolate(before: string, value: unknown, after: string): string {
  const text = concat(before, toPiece(value));
  return after === '' ? text : concat(text, after);
}
