// Powers and logarithms, which engines only approximate and each in its own way. These use nothing but IEEE 754's
// exactly specified operations, on pairs of doubles (about 104 bits), and round once at the end.
import { charge } from './meter.ts';
import { abs, floor, max, uncurry } from './natives.ts';

/** The value is `high + low`, and `high` is the nearest double to it. */
interface Pair {
  readonly high: number;
  readonly low: number;
}

const { sqrt } = Math;
const pair = (high: number, low = 0): Pair => ({ high, low });
const ONE = pair(1);
const LN2 = pair(0.6931471805599453, 2.3190468138462996e-17);
const LN10 = pair(2.302585092994046, -2.1707562233822494e-16);
const SERIES_TICKS = 600;
const ROOT_TICKS = 200;

const bits = new DataView(new ArrayBuffer(8));
const getFloat64 = uncurry(bits.getFloat64);
const setFloat64 = uncurry(bits.setFloat64);
const getUint32 = uncurry(bits.getUint32);
const setUint32 = uncurry(bits.setUint32);

function normalize(high: number, low: number): Pair {
  const total = high + low;
  return pair(total, low - (total - high));
}

function sum(left: Pair, right: Pair): Pair {
  const total = left.high + right.high;
  const part = total - left.high;
  return normalize(total, left.high - (total - part) + (right.high - part) + left.low + right.low);
}

/** The upper 26 bits, by Veltkamp's splitting. */
function upperHalf(value: number): number {
  const spread = value * 134_217_729;
  return spread - (spread - value);
}

function product(left: Pair, right: Pair): Pair {
  const total = left.high * right.high;
  const leftUpper = upperHalf(left.high);
  const rightUpper = upperHalf(right.high);
  const leftLower = left.high - leftUpper;
  const rightLower = right.high - rightUpper;
  const error =
    leftUpper * rightUpper - total + leftUpper * rightLower + leftLower * rightUpper + leftLower * rightLower;
  return normalize(total, error + left.high * right.low + left.low * right.high);
}

function quotient(left: Pair, right: Pair): Pair {
  const estimate = left.high / right.high;
  return normalize(estimate, sum(left, product(right, pair(-estimate))).high / right.high);
}

/** For an exponent from -1022 to 1023. */
function twoTo(exponent: number): number {
  if (exponent >= 0 && exponent < 31) return 1 << exponent;
  if (exponent < 0 && exponent > -31) return 1 / (1 << -exponent);
  setUint32(bits, 0, (exponent + 1023) << 20);
  setUint32(bits, 4, 0);
  return getFloat64(bits, 0);
}

function scale(value: number, exponent: number): number {
  const half = floor(exponent / 2);
  return value * twoTo(half) * twoTo(exponent - half);
}

function coefficients(count: number, next: (index: number, previous: Pair) => Pair): Pair[] {
  const list: Pair[] = [];
  for (let index = 0; index < count; index++) list[index] = next(index, list[index - 1] ?? ONE);
  return list;
}

const ARTANH_SERIES = coefficients(20, (index) => quotient(pair(2), pair(2 * index + 1)));
const EXPONENTIAL_SERIES = coefficients(23, (index, previous) => quotient(previous, pair(index || 1)));

function polynomial(series: readonly Pair[], at: Pair): Pair {
  charge(SERIES_TICKS);
  let total = pair(0);
  for (let index = series.length - 1; index >= 0; index--)
    total = sum(product(total, at), series[index] as Pair);
  return total;
}

/** The power of two at or below a positive, finite number. */
function exponentOf(value: number): number {
  setFloat64(bits, 0, value * (value < 1 ? 18_446_744_073_709_551_616 : 1));
  return (getUint32(bits, 0) >>> 20) - 1023 - (value < 1 ? 64 : 0);
}

/** The natural logarithm of a positive, finite number. */
function logarithm(value: number): Pair {
  let exponent = exponentOf(value);
  if (scale(value, -exponent) > 1.4142135623730951) exponent++;
  const mantissa = pair(scale(value, -exponent));
  // ln m = 2 artanh((m - 1) / (m + 1))
  const ratio = quotient(sum(mantissa, pair(-1)), sum(mantissa, ONE));
  const series = polynomial(ARTANH_SERIES, product(ratio, ratio));
  return sum(product(series, ratio), product(LN2, pair(exponent)));
}

function exponential(value: Pair): number {
  if (value.high > 710) return Infinity;
  if (value.high < -746) return 0;
  const exponent = floor(value.high / LN2.high + 0.5);
  const rest = sum(value, product(LN2, pair(-exponent)));
  return scale(polynomial(EXPONENTIAL_SERIES, rest).high, exponent);
}

/** By repeated squaring, which is exact whenever the result is. Undefined near the ends of the range. */
function wholePower(base: number, exponent: number): number | undefined {
  let result = ONE;
  let square = pair(base);
  for (let rest = abs(exponent); rest > 0; rest >>= 1) {
    charge(20);
    if (rest & 1) result = product(result, square);
    if (rest > 1) square = product(square, square);
  }
  if (!(result.high > 1e-280 && result.high < 1e280)) return undefined;
  return (exponent < 0 ? quotient(ONE, result) : result).high;
}

function positivePower(base: number, exponent: number): number {
  if (base === 1) return abs(exponent) === Infinity ? NaN : 1;
  if (base === 0 || base === Infinity || abs(exponent) > 1e20)
    return base > 1 === exponent > 0 ? Infinity : 0;
  if (exponent === 0.5) return sqrt(base);
  const whole =
    floor(exponent) === exponent && abs(exponent) <= 1024 ? wholePower(base, exponent) : undefined;
  return whole ?? exponential(product(logarithm(base), pair(exponent)));
}

export function power(base: number, exponent: number): number {
  charge(20);
  if (exponent === 0) return 1;
  if (base === 2 && (exponent & 1023) === exponent) return scale(1, exponent);
  if (base !== base || exponent !== exponent) return NaN;
  if (base < 0 && base !== -Infinity && floor(exponent) !== exponent) return NaN;
  const magnitude = positivePower(abs(base), exponent);
  const isNegative = base < 0 || 1 / base < 0;
  return isNegative && abs(exponent) < 2 ** 53 && abs(exponent) % 2 === 1 ? -magnitude : magnitude;
}

function logarithmTo(divisor: Pair): (value: number) => number {
  return (value) => {
    if (value > 0 && value < Infinity) return quotient(logarithm(value), divisor).high;
    return value === 0 ? -Infinity : value > 0 ? value : NaN;
  };
}

export const log = logarithmTo(ONE);
export const log2 = logarithmTo(LN2);
export const log10 = logarithmTo(LN10);

export function exp(value: number): number {
  return value === value ? exponential(pair(value)) : NaN;
}

export function cbrt(value: number): number {
  if (value === 0 || !(abs(value) < Infinity)) return value;
  charge(ROOT_TICKS);
  const exponent = floor(exponentOf(abs(value)) / 3);
  const cube = scale(abs(value), -3 * exponent);
  // Newton's method from the chord over [1, 8). Its last step is taken in pairs.
  let estimate = (cube + 6) / 7;
  for (let step = 0; step < 5; step++) estimate = (2 * estimate + cube / (estimate * estimate)) / 3;
  const square = product(pair(estimate), pair(estimate));
  const excess = sum(product(square, pair(estimate)), pair(-cube));
  const root = scale(estimate - excess.high / (3 * square.high), exponent);
  return value < 0 ? -root : root;
}

export function hypot(values: readonly number[]): number {
  let largest = 0;
  for (let index = 0; index < values.length; index++) {
    if (abs(values[index] as number) === Infinity) return Infinity;
    largest = max(largest, abs(values[index] as number));
  }
  if (!(largest > 0)) return largest;
  const exponent = largest > 1e100 ? -600 : largest < 1e-100 ? 600 : 0;
  let total = pair(0);
  for (let index = 0; index < values.length; index++) {
    charge(40);
    const scaled = pair(scale(values[index] as number, exponent));
    total = sum(total, product(scaled, scaled));
  }
  const estimate = pair(sqrt(total.high));
  return scale(sum(estimate, quotient(total, estimate)).high / 2, -exponent);
}
