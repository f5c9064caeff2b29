// Number, BigInt, Boolean, Symbol, Math, and the global functions.
import { fixedRandom } from '../../../top-level.ts';
import { JIT_LIMITS } from '../../limits.ts';
import { BYTES } from '../../prices.ts';
import { bigintToText, exceedBigint, keepBigint, wordsOf } from '../bigints.ts';
import { current } from '../call-state.ts';
import {
  chargeKey,
  chargeNumberText,
  toBigint,
  toInteger,
  toNumber,
  toNumeric,
  toPiece,
  toPrimitive,
  toText,
} from '../coerce.ts';
import { cbrt, exp, hypot, log, log10, log2, power } from '../elementary.ts';
import { allocate, charge } from '../meter.ts';
import {
  abs,
  call,
  construct,
  getterOf,
  isSafeInteger,
  mapGet,
  mapSet,
  NativeBigInt,
  NativeMap,
  uncurry,
} from '../natives.ts';
import type { Callable, Dynamic } from '../natives.ts';
import { allocateText } from '../text.ts';
import { symbolText } from './strings.ts';
import {
  around,
  constant,
  converting,
  defineMembers,
  each,
  KEEP,
  priced,
  replaceConstructor,
  selfCharging,
  type Members,
  type Rule,
} from './table.ts';

const NativeNumber = Number;
const NativeBoolean = Boolean;
const NativeSymbol = Symbol;
const nativeMath = Math as unknown as Dynamic;
const { parseFloat: parseFloatNatively, parseInt: parseIntNatively } = Number;
const numberValue = uncurry(Number.prototype.valueOf);
const bigintValue = uncurry(BigInt.prototype.valueOf);
const descriptionOf = getterOf<string | undefined>(Symbol.prototype, 'description');

function toRadix(given: unknown): number {
  const radix = given === undefined ? 10 : toInteger(given);
  if (radix < 2 || radix > 36) throw new RangeError('the radix must be from 2 to 36');
  return radix;
}

/** The language leaves other cases to each engine's approximation. */
function requireExact(value: number, radix: number): void {
  if (radix === 10 || (radix & (radix - 1)) === 0 || isSafeInteger(value) || !(abs(value) < Infinity)) return;
  throw new RangeError('only a safe integer can be written or read in a radix other than 10 or a power of 2');
}

const numberToString = around(
  10,
  (native) =>
    function (this: unknown, given: unknown) {
      const value = numberValue(this as number);
      const radix = toRadix(given);
      if (radix === 10) return toPiece(value);
      requireExact(value, radix);
      charge(value >>> 0 === value ? 100 : 4000);
      const text = call(native, value, radix) as string;
      allocateText(text.length);
      return text;
    },
);

function parseInteger(given: unknown, givenRadix: unknown): number {
  const text = chargeNumberText(toText(given));
  const radix = toNumber(givenRadix) | 0;
  const value = parseIntNatively(text, radix);
  requireExact(value, radix);
  return value;
}

function numberFrom(parameters: unknown[]): number {
  return parameters.length === 0 ? 0 : NativeNumber(toNumeric(parameters[0]));
}

const truncating = around(40, (native) => (givenBits: unknown, given: unknown) => {
  const bits = toInteger(givenBits);
  const value = toBigint(given);
  if (bits > JIT_LIMITS.bigintBits) exceedBigint();
  charge(wordsOf(value) + abs(bits) / 64);
  return keepBigint(native(bits, value) as bigint);
});

function bigintFrom(parameters: unknown[]): bigint {
  const primitive = toPrimitive(parameters[0], 'number');
  return typeof primitive === 'number' ? keepBigint(NativeBigInt(primitive)) : toBigint(primitive);
}

function newSymbol(description: unknown): symbol {
  allocate(BYTES.object);
  return NativeSymbol(description === undefined ? undefined : chargeKey(toText(description)));
}

function symbolFor(given: unknown): symbol {
  const key = chargeKey(toText(given));
  const symbols = (current.call.symbols ??= new NativeMap());
  if (mapGet(symbols, key) === undefined) {
    allocate(BYTES.keyedProperty);
    mapSet(symbols, key, newSymbol(key));
  }
  return mapGet(symbols, key) as symbol;
}

function keyFor(symbol: unknown): string | undefined {
  if (typeof symbol !== 'symbol') throw new TypeError('expected a symbol');
  const key = descriptionOf(symbol);
  const { symbols } = current.call;
  return key !== undefined && symbols !== undefined && mapGet(symbols, chargeKey(key)) === symbol
    ? key
    : undefined;
}

function exactMath(name: string): Members {
  const native = nativeMath[name] as (value: number) => number;
  return {
    [name]: selfCharging({ method: (value: unknown) => (charge(3), native(toNumber(value))) }.method),
  };
}

const imulNatively = Math.imul;

function extreme(native: Callable): Callable {
  const start = native();
  return (...values) => {
    let result = values.length === 0 ? start : toNumber(values[0]);
    for (let index = 1; index < values.length; index++) result = native(result, toNumber(values[index]));
    return result;
  };
}

const pinned = (compute: (value: number) => number): Rule =>
  priced(10, (value: unknown) => compute(toNumber(value)));

function installMath(): object {
  return defineMembers({}, Math, {
    ...each('E LN10 LN2 LOG10E LOG2E PI SQRT1_2 SQRT2', KEEP),
    ...exactMath('abs'),
    ...exactMath('ceil'),
    ...exactMath('clz32'),
    ...exactMath('floor'),
    ...exactMath('fround'),
    ...exactMath('round'),
    ...exactMath('sign'),
    ...exactMath('sqrt'),
    ...exactMath('trunc'),
    imul: selfCharging(
      (left: unknown, right: unknown) => (charge(2), imulNatively(toNumber(left), toNumber(right))),
    ),
    ...each('max min', around(3, extreme)),
    pow: priced(10, (base: unknown, exponent: unknown) => power(toNumber(base), toNumber(exponent))),
    random: priced(10, fixedRandom),
    cbrt: pinned(cbrt),
    exp: pinned(exp),
    log: pinned(log),
    log2: pinned(log2),
    log10: pinned(log10),
    hypot: priced(60, (...values: unknown[]) => {
      for (let index = 0; index < values.length; index++) values[index] = toNumber(values[index]);
      return hypot(values as number[]);
    }),
    [Symbol.toStringTag]: KEEP,
  });
}

/** `expansion` bounds the characters that one character becomes. */
function escaping(expansion: number): Rule {
  return around(60, (native) => (given: unknown) => {
    const text = toText(given);
    charge(text.length * 4 * (1 + expansion));
    const result = native(text) as string;
    allocateText(result.length);
    return result;
  });
}

export function primitiveGlobals(): Members {
  const parseInt = constant(priced(20, parseInteger)(undefined, 'parseInt').value);
  const parseFloat = constant(
    priced(20, (text: unknown) => parseFloatNatively(chargeNumberText(toText(text))))(undefined, 'parseFloat')
      .value,
  );
  return {
    parseInt,
    parseFloat,
    ...each('isFinite isNaN', converting(5, 'n')),
    ...each('encodeURI encodeURIComponent escape', escaping(9)),
    ...each('decodeURI decodeURIComponent unescape', escaping(1)),
    Math: constant(installMath()),
    Number: constant(
      replaceConstructor(Number, {
        ticks: 8,
        isBox: true,
        call: numberFrom,
        construct: (parameters, newTarget) => construct(NativeNumber, [numberFrom(parameters)], newTarget),
        statics: {
          ...each(
            'EPSILON MAX_SAFE_INTEGER MAX_VALUE MIN_SAFE_INTEGER MIN_VALUE NaN NEGATIVE_INFINITY POSITIVE_INFINITY',
            KEEP,
          ),
          ...each('isFinite isInteger isNaN isSafeInteger', priced(2)),
          parseInt,
          parseFloat,
        },
        members: {
          ...each('toExponential toFixed toPrecision', converting(1500, 'n', 160)),
          toString: numberToString,
          valueOf: priced(5),
        },
      }),
    ),
    BigInt: constant(
      replaceConstructor(BigInt, {
        ticks: 40,
        call: bigintFrom,
        statics: each('asIntN asUintN', truncating),
        members: {
          toString: priced(10, function (this: bigint, radix: unknown) {
            return bigintToText(bigintValue(this), toRadix(radix));
          }),
          valueOf: priced(5),
          [Symbol.toStringTag]: KEEP,
        },
      }),
    ),
    Boolean: constant(
      replaceConstructor(Boolean, {
        ticks: 3,
        isBox: true,
        call: (parameters) => !!parameters[0],
        construct: (parameters, newTarget) => construct(NativeBoolean, parameters, newTarget),
        members: each('toString valueOf', priced(5)),
      }),
    ),
    Symbol: constant(
      replaceConstructor(Symbol, {
        ticks: 60,
        call: (parameters) => newSymbol(parameters[0]),
        statics: {
          for: priced(40, symbolFor),
          keyFor: priced(40, keyFor),
          ...each(
            'asyncDispose asyncIterator dispose hasInstance isConcatSpreadable iterator match matchAll replace search species split toPrimitive toStringTag unscopables',
            KEEP,
          ),
        },
        members: {
          description: KEEP,
          toString: priced(40, function (this: unknown) {
            return symbolText(this);
          }),
          valueOf: priced(5),
          [Symbol.toPrimitive]: priced(5),
          [Symbol.toStringTag]: KEEP,
        },
      }),
    ),
  };
}
