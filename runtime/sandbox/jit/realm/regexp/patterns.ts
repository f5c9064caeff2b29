// What stands behind a RegExp object. The object itself is the engine's, for its `lastIndex` and its tag, but its
// own pattern is always empty: no pattern of a module's ever reaches the engine.
import { BYTES } from '../../prices.ts';
import { Adopter } from '../adopter.ts';
import { current } from '../call-state.ts';
import { isObject, toLength } from '../coerce.ts';
import { allocate, charge } from '../meter.ts';
import { construct, mapGet, mapSet, NativeMap, type Callable } from '../natives.ts';
import { search } from './matcher.ts';
import { parsePattern } from './parser.ts';
import { Program } from './program.ts';
import { BadPattern, has } from './scanner.ts';

/** For each character of a pattern. */
const COMPILE_TICKS = 400;
const COMPILE_BYTES = 200;

export const NativeRegExp = RegExp;

export interface Pattern {
  readonly source: string;
  readonly flags: string;
  program: Program | undefined;
}

class WithPattern extends Adopter {
  readonly #pattern: Pattern;

  constructor(object: object, pattern: Pattern) {
    super(object);
    this.#pattern = pattern;
  }

  static find(value: unknown): Pattern | undefined {
    return isObject(value) && #pattern in value ? (value as WithPattern).#pattern : undefined;
  }
}

export const findPattern = WithPattern.find;

export function patternOf(value: unknown): Pattern {
  const pattern = findPattern(value);
  if (pattern === undefined) throw new TypeError('expected a regular expression');
  return pattern;
}

/** It is compiled at first use, because a module's body runs for every call and most of its literals go unused. */
export function makeRegExp(source: string, flags: string, newTarget: unknown = NativeRegExp): RegExp {
  charge(300);
  allocate(3 * BYTES.object);
  const object = construct(NativeRegExp, [], newTarget as Callable) as RegExp;
  new WithPattern(object, { source, flags, program: undefined });
  return object;
}

function compile({ source, flags }: Pattern): Program {
  charge(1000 + source.length * COMPILE_TICKS);
  allocate((4 + source.length) * COMPILE_BYTES);
  try {
    return new Program(parsePattern(source, flags), flags);
  } catch (error) {
    if (!(error instanceof BadPattern)) throw error;
    // eslint-disable-next-line preserve-caught-error -- a BadPattern must not reach module code
    throw new SyntaxError(`invalid regular expression: ${error.reason}`);
  }
}

/** Programs are shared within one call and never beyond, so gas cannot show what ran before. */
export function programOf(pattern: Pattern): Program {
  if (pattern.program !== undefined) return pattern.program;
  const { source, flags } = pattern;
  charge(60 + 2 * (source.length + flags.length));
  const key = `${flags.length}/${flags}${source}`;
  const programs = (current.call.programs ??= new NativeMap()) as Map<string, Program>;
  const program = mapGet(programs, key) ?? compile(pattern);
  mapSet(programs, key, program);
  return (pattern.program = program);
}

/** One match, reading and moving `lastIndex` as `exec` does. */
export function matchNext(object: RegExp, text: string): readonly number[] | undefined {
  const pattern = patternOf(object);
  const lastIndex = toLength(object.lastIndex);
  const isSticky = has(pattern.flags, 'y');
  const movesOn = isSticky || has(pattern.flags, 'g');
  const from = movesOn ? lastIndex : 0;
  const bounds = from > text.length ? undefined : search(programOf(pattern), text, from | 0, isSticky);
  if (movesOn) object.lastIndex = bounds?.[1] ?? 0;
  return bounds;
}
