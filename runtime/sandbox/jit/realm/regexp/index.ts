// RegExp, with a matcher of our own, because the engine's cannot be metered. Its methods work on the pattern
// itself: they do not consult an overridden `exec` or `Symbol.species`.
import { BYTES } from '../../prices.ts';
import { iteratorFactory } from '../built-ins/iterators.ts';
import { accessor, KEEP, priced, replaceConstructor, type Members } from '../built-ins/table.ts';
import { requireObject, toLength, toNumber, toPiece, toText } from '../coerce.ts';
import { append, invoke } from '../iteration.ts';
import { allocate, charge } from '../meter.ts';
import { charCodeAt, sliceText, type Callable } from '../natives.ts';
import { substitute } from '../substitution.ts';
import { concat, TextBuilder } from '../text.ts';
import { search } from './matcher.ts';
import { findPattern, makeRegExp, matchNext, NativeRegExp, patternOf, programOf } from './patterns.ts';
import { capturesOf, matchArray, namedGroups } from './results.ts';
import { has, isLead, isTrail } from './scanner.ts';

const FLAGS = 'dgimsuvy';
const FLAG_NAMES = [
  'hasIndices',
  'global',
  'ignoreCase',
  'multiline',
  'dotAll',
  'unicode',
  'unicodeSets',
  'sticky',
];
const LINE_ESCAPES: Record<string, string | undefined> = {
  '\n': 'n',
  '\r': 'r',
  '\u2028': 'u2028',
  '\u2029': 'u2029',
};
const {
  match: MATCH,
  matchAll: MATCH_ALL,
  replace: REPLACE,
  search: SEARCH,
  species: SPECIES,
  split: SPLIT,
} = Symbol;

const hasFlag = (object: unknown, flag: string): boolean => has(patternOf(object).flags, flag);

function create(parameters: unknown[], newTarget: Callable | undefined): RegExp {
  const original = findPattern(parameters[0]);
  if (newTarget === undefined && original !== undefined && parameters[1] === undefined) {
    const given = parameters[0] as RegExp;
    if (given.constructor === NativeRegExp.prototype.constructor) return given;
  }
  const source = original?.source ?? (parameters[0] === undefined ? '' : toText(parameters[0]));
  const object = makeRegExp(
    source,
    parameters[1] === undefined ? (original?.flags ?? '') : toText(parameters[1]),
    newTarget,
  );
  programOf(patternOf(object));
  return object;
}

/** As it would be written in a literal. */
function sourceOf(object: unknown): string {
  const source = object === NativeRegExp.prototype ? '' : patternOf(object).source;
  charge(source.length * 30);
  const result = new TextBuilder();
  for (let index = 0, isInClass = false, isEscaped = false; index < source.length; index++) {
    const character = source[index] as string;
    const escape = LINE_ESCAPES[character];
    result.add(
      !isEscaped && (escape !== undefined || (character === '/' && !isInClass))
        ? `\\${escape ?? character}`
        : (escape ?? character),
    );
    if (!isEscaped && has('[]', character)) isInClass = character === '[';
    isEscaped = !isEscaped && character === '\\';
  }
  return source === '' ? '(?:)' : result.finish();
}

function flagsOf(object: unknown): string {
  let flags = '';
  for (let index = 0; index < FLAGS.length; index++)
    if (requireObject(object)[FLAG_NAMES[index] as string]) flags += FLAGS[index];
  return flags;
}

function exec(object: RegExp, text: string): unknown {
  const bounds = matchNext(object, text);
  return bounds === undefined
    ? null
    : matchArray(programOf(patternOf(object)), bounds, text, hasFlag(object, 'd'));
}

function advance(object: RegExp, text: string, index: number): number {
  const isPair =
    hasFlag(object, 'u') && isLead(charCodeAt(text, index)) && isTrail(charCodeAt(text, index + 1));
  return index + (isPair ? 2 : 1);
}

/** With the flag `g` every match, and otherwise the first. */
function allMatches(object: RegExp, text: string): (readonly number[])[] {
  const isGlobal = hasFlag(object, 'g');
  if (isGlobal) object.lastIndex = 0;
  const matches: (readonly number[])[] = [];
  for (let bounds; (isGlobal || matches.length === 0) && (bounds = matchNext(object, text)) !== undefined;) {
    allocate(BYTES.object + bounds.length * 16);
    append(matches, bounds);
    if (isGlobal && bounds[0] === bounds[1]) object.lastIndex = advance(object, text, bounds[1] as number);
  }
  return matches;
}

function match(object: RegExp, text: string): unknown {
  if (!hasFlag(object, 'g')) return exec(object, text);
  const matches = allMatches(object, text);
  const found: string[] = [];
  for (let index = 0; index < matches.length; index++)
    append(found, sliceText(text, matches[index]![0], matches[index]![1]));
  return found.length === 0 ? null : found;
}

function replace(object: RegExp, text: string, replacement: unknown): string {
  const template = typeof replacement === 'function' ? undefined : toText(replacement);
  const matches = allMatches(object, text);
  const program = programOf(patternOf(object));
  const result = new TextBuilder();
  let done = 0;
  for (let index = 0; index < matches.length; index++) {
    const bounds = matches[index] as readonly number[];
    const start = bounds[0] as number;
    const first = template === undefined ? 0 : 1;
    const captures = capturesOf(program, bounds, text, first);
    const groups = namedGroups(program, captures, first);
    result.add(sliceText(text, done, start));
    done = bounds[1] as number;
    if (template !== undefined) {
      result.add(substitute(sliceText(text, start, done), text, start, captures, groups, template));
      continue;
    }
    const parameters: unknown[] = captures;
    append(parameters, start);
    append(parameters, text);
    if (groups !== undefined) append(parameters, groups);
    result.add(toPiece(invoke(replacement, undefined, parameters)));
  }
  result.add(sliceText(text, done));
  return result.finish();
}

function split(object: RegExp, text: string, givenLimit: unknown): unknown[] {
  const limit = givenLimit === undefined ? Infinity : toNumber(givenLimit) >>> 0;
  const program = programOf(patternOf(object));
  const parts: unknown[] = [];
  const add = (part: unknown): unknown => parts.length < limit && append(parts, part);
  allocate(BYTES.object);
  if (text === '' && search(program, text, 0, true) !== undefined) return parts;
  let done = 0;
  for (
    let from = 0, bounds;
    from < text.length && parts.length < limit && (bounds = search(program, text, from, false)) !== undefined;
  ) {
    if ((bounds[0] as number) >= text.length) break;
    if (bounds[1] === done) {
      from = advance(object, text, from);
      continue;
    }
    add(sliceText(text, done, bounds[0]));
    const captures = capturesOf(program, bounds, text, 1);
    for (let index = 0; index < captures.length; index++) add(captures[index]);
    from = done = bounds[1] as number;
  }
  add(sliceText(text, done));
  return parts;
}

export function installRegExp(): unknown {
  const iterators = iteratorFactory('RegExp String Iterator');

  function matchAll(object: RegExp, text: string): object {
    const { source, flags } = patternOf(object);
    const copy = makeRegExp(source, flags);
    copy.lastIndex = toLength(object.lastIndex);
    let isDone = false;
    return iterators.make((end) => {
      const result = isDone ? null : (exec(copy, text) as string[] | null);
      isDone = !has(flags, 'g');
      if (result?.[0] === '') copy.lastIndex = advance(copy, text, copy.lastIndex);
      return result ?? end;
    });
  }

  const onText = (body: (object: RegExp, text: string, extra: unknown) => unknown): Members[string] =>
    priced(60, function (this: RegExp, text: unknown, extra: unknown) {
      patternOf(this);
      return body(this, toText(text), extra);
    });

  const members: Members = {
    exec: onText(exec),
    test: onText((object, text) => matchNext(object, text) !== undefined),
    toString: priced(60, function (this: unknown) {
      const object = requireObject(this);
      return concat(concat('/', toPiece(object.source)), concat('/', toPiece(object.flags)));
    }),
    source: accessor(30, function (this: unknown) {
      return sourceOf(this);
    }),
    flags: accessor(200, function (this: unknown) {
      return flagsOf(this);
    }),
    [MATCH]: onText(match),
    [MATCH_ALL]: onText(matchAll),
    [REPLACE]: onText(replace),
    [SEARCH]: onText(
      (object, text) => search(programOf(patternOf(object)), text, 0, hasFlag(object, 'y'))?.[0] ?? -1,
    ),
    [SPLIT]: onText(split),
  };
  for (let index = 0; index < FLAGS.length; index++) {
    members[FLAG_NAMES[index] as string] = accessor(20, function (this: unknown) {
      return this === NativeRegExp.prototype ? undefined : hasFlag(this, FLAGS[index] as string);
    });
  }
  const call = (parameters: unknown[]): RegExp => create(parameters, undefined);
  return replaceConstructor(NativeRegExp, {
    ticks: 60,
    construct: create,
    call,
    statics: { [SPECIES]: KEEP },
    members,
  });
}
