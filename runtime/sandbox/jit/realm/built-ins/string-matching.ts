// The methods of String that take a string or a regular expression.
import { BYTES } from '../../prices.ts';
import { isObject, requireFunction, toNumber, toPiece, toText } from '../coerce.ts';
import { append } from '../iteration.ts';
import { allocate, charge } from '../meter.ts';
import { call, sliceText, type Dynamic } from '../natives.ts';
import { substitute } from '../substitution.ts';
import { findText, TextBuilder } from '../text.ts';
import { priced, type Members, type Rule } from './table.ts';

const { match: MATCH, matchAll: MATCH_ALL, replace: REPLACE, search: SEARCH, split: SPLIT } = Symbol;

export function receiverText(receiver: unknown): string {
  if (receiver === undefined || receiver === null) throw new TypeError('expected a string');
  return toText(receiver);
}

export function isPattern(value: unknown): boolean {
  return isObject(value) && !!value[MATCH];
}

function requireGlobal(pattern: unknown): void {
  if (isPattern(pattern) && findText(toText((pattern as Dynamic).flags), 'g', 0) < 0) {
    throw new TypeError('the regular expression must have the g flag');
  }
}

/** Lets a pattern object do the work, if it has the method. */
function dispatching(
  key: symbol,
  isGlobal: boolean,
  byText: (text: string, pattern: unknown, extra: unknown) => unknown,
): Rule {
  return priced(20, function (this: unknown, pattern: unknown, extra: unknown) {
    if (this === undefined || this === null) receiverText(this);
    if (isGlobal) requireGlobal(pattern);
    const method = isObject(pattern) ? pattern[key] : undefined;
    if (method === undefined || method === null) return byText(receiverText(this), pattern, extra);
    return key === REPLACE || key === SPLIT
      ? call(requireFunction(method), pattern, this, extra)
      : call(requireFunction(method), pattern, this);
  });
}

function throughRegExp(key: symbol, flags: string): Rule {
  return dispatching(key, flags === 'g', (text, pattern) => {
    const expression = new RegExp(pattern as string, flags) as unknown as Dynamic;
    return call(expression[key], expression, text);
  });
}

function replacing(isGlobal: boolean): Rule {
  return dispatching(REPLACE, isGlobal, (text, pattern, replacement) => {
    const sought = toText(pattern);
    const template = typeof replacement === 'function' ? undefined : toText(replacement);
    const result = new TextBuilder();
    let done = 0;
    for (
      let at = findText(text, sought, 0);
      at >= 0;
      at = isGlobal ? findText(text, sought, at + (sought.length || 1)) : -1
    ) {
      charge(30);
      result.add(sliceText(text, done, at));
      result.add(
        template === undefined
          ? toPiece(call(replacement, undefined, sought, at, text))
          : substitute(sought, text, at, [], undefined, template),
      );
      done = at + sought.length;
    }
    result.add(sliceText(text, done));
    return result.finish();
  });
}

function split(text: string, pattern: unknown, givenLimit: unknown): string[] {
  const limit = givenLimit === undefined ? Infinity : toNumber(givenLimit) >>> 0;
  const separator = toText(pattern);
  const parts: string[] = [];
  allocate(BYTES.object);
  let done = 0;
  while (pattern !== undefined && parts.length < limit) {
    const at = separator === '' ? done + 1 : findText(text, separator, done);
    if (at > text.length) return parts;
    if (at < 0) break;
    charge(70);
    append(parts, sliceText(text, done, at));
    done = at + separator.length;
  }
  if (parts.length < limit) append(parts, sliceText(text, done));
  return parts;
}

export const MATCHING_METHODS: Members = {
  match: throughRegExp(MATCH, ''),
  matchAll: throughRegExp(MATCH_ALL, 'g'),
  search: throughRegExp(SEARCH, ''),
  replace: replacing(false),
  replaceAll: replacing(true),
  split: dispatching(SPLIT, false, split),
};
