import { BYTES } from '../../prices.ts';
import { toInteger, toLength, toNumber, toObject, toPiece, toText } from '../coerce.ts';
import { allocate, charge } from '../meter.ts';
import { apply, call, charCodeAt, construct, max, min, NativeString, sliceText } from '../natives.ts';
import type { Callable } from '../natives.ts';
import { allocateJoined, allocateText, concat, findText, flatten, TextBuilder } from '../text.ts';
import { ARRAY_LIKE } from './array-edits.ts';
import { iteratorFactory } from './iterators.ts';
import { isPattern, MATCHING_METHODS, receiverText } from './string-matching.ts';
import {
  around,
  convert,
  each,
  KEEP,
  priced,
  replaceConstructor,
  selfCharging,
  type Members,
  type Rule,
} from './table.ts';

const symbolToString = Symbol.prototype.toString;
const stringIterators = iteratorFactory('String Iterator');

/** The engine's own method on a flat string and converted arguments, after `pay`. */
function method(ticks: number, signature: string, pay?: (text: string, parameters: unknown[]) => void): Rule {
  return around(
    ticks,
    (native) =>
      function (this: unknown, ...parameters: unknown[]) {
        const text = receiverText(this);
        convert(parameters, signature);
        pay?.(text, parameters);
        return apply(native, text, parameters);
      },
  );
}

function toSought(value: unknown): string {
  if (isPattern(value)) throw new TypeError('expected a string, not a regular expression');
  return toText(value);
}

const clamp = (position: unknown, text: string): number => min(max(toInteger(position), 0), text.length);

const affix = around(
  10,
  (native) =>
    function (this: unknown, given: unknown, position: unknown) {
      const text = receiverText(this);
      const sought = toSought(given);
      charge(sought.length);
      return call(native, text, sought, position === undefined ? undefined : toNumber(position));
    },
);

function lastIndexOf(native: Callable): Callable {
  return function (this: unknown, given: unknown, position: unknown): unknown {
    const text = receiverText(this);
    const sought = toText(given);
    const from = toNumber(position);
    // In growing windows, as `findText` searches, so that a match near the end costs little.
    let end = min(from === from ? clamp(from, text) : Infinity, text.length - sought.length);
    for (let size = 64; end >= 0; end -= size, size *= 2) {
      const start = max(end - size + 1, 0);
      charge(15 + (end - start + 1) * (1 + sought.length / 2));
      const found = call(native, sliceText(text, start, end + sought.length), sought) as number;
      if (found >= 0) return start + found;
    }
    return -1;
  };
}

const padding = method(30, 'ns', (text, parameters) => {
  const length = toLength(parameters[0]);
  if (length > text.length && parameters[1] !== '') allocateJoined(length);
});

/** The letters whose case mappings have been fixed since Unicode 8, as pairs of first and last code unit. */
const CASED = [
  0x0000, 0x017f, 0x01a0, 0x01b0, 0x01c4, 0x0233, 0x0370, 0x052f, 0x0531, 0x0556, 0x0561, 0x0587, 0x1e00,
  0x1fff, 0xff21, 0xff5a,
];

function isCased(unit: number): boolean {
  for (let index = 0; index < CASED.length; index += 2) {
    if (unit <= (CASED[index + 1] as number)) return unit >= (CASED[index] as number);
  }
  return false;
}

/** Other characters are left as they are, since newer Unicode versions give some of them a case. */
const casing = around(
  30,
  (native) =>
    function (this: unknown) {
      const text = receiverText(this);
      charge(text.length * 6);
      const result = new TextBuilder();
      for (let start = 0, end = 0; start < text.length; start = end) {
        const isMapped = isCased(charCodeAt(text, start));
        while (end < text.length && isCased(charCodeAt(text, end)) === isMapped) end++;
        charge(60);
        const run = sliceText(text, start, end);
        result.add(isMapped ? (call(native, run) as string) : run);
      }
      return result.finish();
    },
);

const hot = {
  charCodeAt(this: unknown, index: unknown): number {
    charge(2);
    return charCodeAt(typeof this === 'string' ? flatten(this) : receiverText(this), toNumber(index));
  },
};

const METHODS: Members = {
  ...each('at charAt codePointAt', method(4, 'n')),
  charCodeAt: selfCharging(hot.charCodeAt),
  ...each('slice substring substr', method(15, 'nn')),
  ...each('startsWith endsWith', affix),
  indexOf: priced(5, function (this: unknown, sought: unknown, position: unknown) {
    const text = receiverText(this);
    return findText(text, toText(sought), clamp(position, text));
  }),
  includes: priced(5, function (this: unknown, sought: unknown, position: unknown) {
    const text = receiverText(this);
    return findText(text, toSought(sought), clamp(position, text)) >= 0;
  }),
  lastIndexOf: around(10, lastIndexOf),
  concat: priced(10, function (this: unknown, ...pieces: unknown[]) {
    let text = receiverText(this);
    for (let index = 0; index < pieces.length; index++) text = concat(text, toPiece(pieces[index]));
    return text;
  }),
  ...each('padStart padEnd', padding),
  repeat: method(30, 'n', (text, parameters) => {
    const count = toInteger(parameters[0]);
    if (count < 0 || count === Infinity) throw new RangeError('invalid count');
    allocateJoined(text.length * count);
    // The engine doubles the string, with a link for each step.
    if (count > 4) allocate(8 * BYTES.text);
  }),
  ...each(
    'trim trimStart trimEnd trimLeft trimRight isWellFormed',
    method(15, '', (text) => charge(text.length * 3)),
  ),
  toWellFormed: method(20, '', (text) => (charge(text.length), allocateText(text.length))),
  ...each('toLowerCase toUpperCase', casing),
  ...each('toString valueOf', priced(5)),
  [Symbol.iterator]: priced(20, function (this: unknown) {
    const text = receiverText(this);
    let index = 0;
    return stringIterators.make((end) => {
      if (index >= text.length) return end;
      const isPair =
        (charCodeAt(text, index) & 0xfc00) === 0xd800 && (charCodeAt(text, index + 1) & 0xfc00) === 0xdc00;
      return sliceText(text, index, (index += isPair ? 2 : 1));
    });
  }),
};

const fromCodes = around(10, (native) => (...codes: unknown[]) => {
  for (let index = 0; index < codes.length; index++) codes[index] = toNumber(codes[index]);
  charge(codes.length * 4);
  allocateText(codes.length * 2);
  return apply(native, undefined, codes);
});

function raw(template: unknown, ...values: unknown[]): string {
  const pieces = toObject(toObject(template).raw);
  const result = new TextBuilder();
  for (let index = 0, length = ARRAY_LIKE.lengthOf(pieces); index < length; index++) {
    charge(20);
    if (index > 0 && index <= values.length) result.add(toPiece(values[index - 1]));
    result.add(toPiece(pieces[index]));
  }
  return result.finish();
}

export function symbolText(symbol: unknown): string {
  const text = call(symbolToString, symbol) as string;
  allocateText(text.length);
  return text;
}

export function installString(): Callable {
  return replaceConstructor(String, {
    ticks: 5,
    isBox: true,
    call: (parameters) =>
      parameters.length === 0
        ? ''
        : typeof parameters[0] === 'symbol'
          ? symbolText(parameters[0])
          : toPiece(parameters[0]),
    construct(parameters, newTarget) {
      const text = parameters.length === 0 ? '' : toText(parameters[0]);
      toObject(text);
      return construct(NativeString, [text], newTarget);
    },
    statics: { ...each('fromCharCode fromCodePoint', fromCodes), raw: priced(20, raw) },
    members: { length: KEEP, ...METHODS, ...MATCHING_METHODS },
  });
}
