// JSON of any size, provided that all its bulk is in lists of small items.
import { fail } from '../../codec/errors.ts';
import { formatJson } from './genesis-file.ts';

const INDENT = '  ';

const isLazy = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && Symbol.iterator in value;

/** What `formatJson` gives, a piece at a time. An iterable that is a field of an object is written as a list. */
export function* jsonPieces(
  value: unknown,
  isIndented: boolean,
  margin = '\n',
): Generator<string, undefined> {
  const whole = (item: unknown, at: string): string =>
    isIndented ? formatJson(item, INDENT.length).replaceAll('\n', at) : formatJson(item);
  const [outer, inner] = isIndented ? [margin, margin + INDENT] : ['', ''];
  let count = 0;
  if (isLazy(value)) {
    for (const item of value) yield `${count++ === 0 ? '[' : ','}${inner}${whole(item, inner)}`;
    yield count === 0 ? '[]' : `${outer}]`;
  } else if (typeof value === 'object' && value !== null && !Array.isArray(value)) {
    for (const [key, item] of Object.entries(value)) {
      if (item === undefined) continue;
      yield `${count++ === 0 ? '{' : ','}${inner}${JSON.stringify(key)}${isIndented ? ': ' : ':'}`;
      yield* jsonPieces(item, isIndented, inner);
    }
    yield count === 0 ? '{}' : `${outer}}`;
  } else {
    yield whole(value, outer);
  }
}

export interface Diversion {
  /** Names the text in errors. */
  readonly what: string;
  /** The most characters in one item, and in all that is not diverted. */
  readonly limit: number;
  /** Given the keys that lead to a list, gives what takes the text of each item, or nothing to leave the list alone. */
  takerOf(path: readonly string[]): ((text: string, index: number) => void) | undefined;
}

/** The index after the string that opens at `start`, or -1 if the text ends first. */
function endOfString(text: string, start: number): number {
  for (let quote = start; (quote = text.indexOf('"', quote + 1)) >= 0;) {
    let before = quote - 1;
    while (text[before] === '\\') before--;
    if ((quote - before) % 2 === 1) return quote + 1;
  }
  return -1;
}

/** Deeper than this nothing is diverted, so that nesting costs no memory. */
const MAX_PATH = 8;

/**
 * Takes the items out of some lists, and gives the rest of the text, in which those lists are empty. It follows only
 * strings and brackets: the JSON is valid if the rest and each item are.
 */
export function divertLists(chunks: Iterable<string>, { what, limit, takerOf }: Diversion): string {
  const refuse = (reason: string): never => fail('INVALID_ENCODING', `${what} is not valid JSON: ${reason}`);
  const marks = /["[\]{},]/g;
  const path: string[] = [];
  const diverted = new Set<string>();
  let list: { take(text: string, index: number): void; depth: number; count: number } | undefined;
  let [rest, item, unfinished, lastString, depth] = ['', '', '', '', 0];

  const keyOf = (literal: string): string => {
    try {
      return literal === '' ? '' : (JSON.parse(literal) as string);
    } catch {
      return refuse('a key is malformed');
    }
  };

  for (const chunk of chunks) {
    const text = unfinished + chunk;
    let [from, end] = [0, text.length];
    marks.lastIndex = 0;
    while (marks.test(text)) {
      const at = marks.lastIndex - 1;
      const mark = text[at];
      if (mark === '"') {
        const after = endOfString(text, at);
        if (after < 0) {
          end = at;
          break;
        }
        if (list === undefined) lastString = text.slice(at, after);
        marks.lastIndex = after;
        continue;
      }
      if (mark === '[' || mark === '{') {
        if (++depth <= MAX_PATH && list === undefined) {
          path.splice(depth - 1, MAX_PATH, keyOf(lastString));
          const take = mark === '[' ? takerOf(path.slice(1)) : undefined;
          if (take !== undefined) {
            const name = path.slice(1).join('.');
            if (diverted.has(name)) refuse(`${name} is given twice`);
            diverted.add(name);
            list = { take, depth, count: 0 };
            rest += text.slice(from, at + 1);
            from = at + 1;
          }
        }
      } else {
        if (list?.depth === depth) {
          item += text.slice(from, at);
          if (mark === ',' || list.count > 0 || !/^[ \t\r\n]*$/.test(item)) list.take(item, list.count++);
          item = '';
          from = mark === ',' ? at + 1 : at;
          if (mark !== ',') list = undefined;
        }
        if (mark !== ',' && --depth < 0) refuse('it closes a bracket that is not open');
      }
      lastString = '';
    }
    if (list === undefined) rest += text.slice(from, end);
    else item += text.slice(from, end);
    unfinished = text.slice(end);
    if (Math.max(rest.length, item.length) + unfinished.length > limit)
      fail(
        'LIMIT',
        `${what} is too large: an item of its lists, and all the rest, may have ${limit} characters`,
      );
  }
  if (depth > 0 || unfinished !== '') refuse('it ends early; was all of it copied?');
  return rest;
}
