// Turns a pattern into a tree, in time linear in its length but for sorting the ranges of a class.
import { JIT_LIMITS } from '../../limits.ts';
import { create, push } from '../natives.ts';
import { has, reject, Scanner } from './scanner.ts';
import { addRanges, ANY, complement, LINE_ENDS, normalise, type Ranges } from './sets.ts';

export type Term =
  | { readonly kind: 'set'; readonly ranges: Ranges; readonly isNegated: boolean }
  | { readonly kind: 'sequence' | 'choice'; readonly terms: readonly Term[] }
  | { readonly kind: 'group'; readonly number: number; readonly body: Term }
  | { readonly kind: 'look'; readonly isBehind: boolean; readonly isNegated: boolean; readonly body: Term }
  | { readonly kind: 'assertion'; readonly sign: string }
  | Reference
  | Repeat;

interface Reference {
  readonly kind: 'reference';
  number: number;
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Term;
  readonly min: number;
  readonly max: number;
  readonly isGreedy: boolean;
  /** The groups inside, which each pass clears: from the first, up to but not including the second. */
  readonly groups: readonly [number, number];
}

export interface Parsed {
  readonly root: Term;
  /** The whole match is group 0. */
  readonly groupCount: number;
  /** For each group, if any has one. */
  readonly names: readonly (string | undefined)[] | undefined;
}

/** More than any string's length, and still a small integer. */
const UNBOUNDED = 2 ** 30 - 1;
const NOT_LINE_END = complement(LINE_ENDS);

const setOf = (ranges: Ranges, isNegated = false): Term => ({ kind: 'set', ranges, isNegated });

function checkFlags(flags: string): void {
  let seen = '';
  for (let index = 0; index < flags.length; index++) {
    const flag = flags[index] as string;
    if (flag === 'v') reject('the flag v is not available; use u');
    if (!has('dgimsuy', flag) || has(seen, flag))
      reject('its flags must be some of dgimsuy, each at most once');
    seen += flag;
  }
}

class Parser extends Scanner {
  readonly #dotAll: boolean;
  readonly #names: (string | undefined)[] = [undefined];
  readonly #numbers: Record<string, number | undefined> = create(null);
  readonly #namedReferences: { readonly name: string; readonly reference: Reference }[] = [];
  #totalGroups = 1;

  constructor(source: string, flags: string) {
    super(source, flags);
    this.#dotAll = has(flags, 's');
  }

  parse(): Parsed {
    this.#countGroups();
    const root = this.#choice(0);
    if (this.peek() !== '') reject('it has an unmatched )');
    for (let index = 0; index < this.#namedReferences.length; index++) {
      const { name, reference } = this.#namedReferences[index]!;
      reference.number = this.#numbers[name] ?? reject('it refers to a name that no group has');
    }
    return { root, groupCount: this.#names.length, names: this.hasNames ? this.#names : undefined };
  }

  /** What `\2` and `\k` mean depends on groups that may come later. */
  #countGroups(): void {
    for (let isInClass = false; this.peek() !== ''; this.position++) {
      const character = this.peek();
      if (character === '\\') this.position++;
      else if (has('[]', character)) isInClass = character === '[';
      else if (character === '(' && !isInClass) {
        const isNamed = this.peek(1) === '?' && this.peek(2) === '<' && !has('=!', this.peek(3));
        if (isNamed || this.peek(1) !== '?') this.#totalGroups++;
        this.hasNames ||= isNamed;
      }
    }
    this.position = 0;
  }

  #choice(depth: number): Term {
    if (depth > JIT_LIMITS.patternNesting)
      reject(`its groups are nested deeper than ${JIT_LIMITS.patternNesting}`);
    const choices: Term[] = [];
    do {
      const terms: Term[] = [];
      while (this.peek() !== '' && !has('|)', this.peek())) push(terms, this.#term(depth));
      push(choices, terms.length === 1 ? terms[0]! : { kind: 'sequence', terms });
    } while (this.eat('|'));
    return choices.length === 1 ? choices[0]! : { kind: 'choice', terms: choices };
  }

  #term(depth: number): Term {
    const sign = has('^$', this.peek())
      ? this.peek()
      : this.peek() === '\\' && has('bB', this.peek(1))
        ? this.peek(1)
        : '';
    if (sign !== '') {
      this.position += has('bB', sign) ? 2 : 1;
      return { kind: 'assertion', sign };
    }
    const firstGroup = this.#names.length;
    const isBehind = this.eat('(?<=') || this.eat('(?<!');
    const isLook = isBehind || this.eat('(?=') || this.eat('(?!');
    const body: Term = isLook
      ? { kind: 'look', isBehind, isNegated: this.peek(-1) === '!', body: this.#inside(depth) }
      : this.#atom(depth);
    const bounds = isBehind || (isLook && this.isUnicode) ? undefined : this.#quantifier();
    if (bounds === undefined) return body;
    return {
      kind: 'repeat',
      body,
      min: bounds[0],
      max: bounds[1],
      isGreedy: !this.eat('?'),
      groups: [firstGroup, this.#names.length],
    };
  }

  #quantifier(): readonly [min: number, max: number] | undefined {
    if (this.eat('*')) return [0, UNBOUNDED];
    if (this.eat('+')) return [1, UNBOUNDED];
    if (this.eat('?')) return [0, 1];
    const start = this.position;
    const min = this.eat('{') ? this.number(10) : -1;
    const max = min >= 0 && this.eat(',') ? this.number(10) : min;
    if (min < 0 || !this.eat('}')) {
      this.position = start;
      return undefined;
    }
    if (max >= 0 && max < min) reject('the bounds of a quantifier are out of order');
    return [min < UNBOUNDED ? min | 0 : UNBOUNDED, max >= 0 && max < UNBOUNDED ? max | 0 : UNBOUNDED];
  }

  #inside(depth: number): Term {
    const body = this.#choice(depth + 1);
    return this.eat(')') ? body : reject('a group is not closed');
  }

  #atom(depth: number): Term {
    if (this.eat('(?:')) return this.#inside(depth);
    if (this.eat('(')) return this.#group(depth);
    if (this.eat('.')) return setOf(this.#dotAll ? ANY : NOT_LINE_END);
    if (this.eat('[')) return this.#characterClass();
    if (this.eat('\\')) return this.#escape();
    if (this.#quantifier() !== undefined) reject('a quantifier has nothing to repeat');
    if (this.isUnicode && has('{}]', this.peek())) reject('a lone bracket must be escaped');
    const code = this.character();
    return setOf([code, code]);
  }

  #group(depth: number): Term {
    const name = this.eat('?<') ? this.groupName() : undefined;
    if (this.peek() === '?' && name === undefined) reject('it has a kind of group that is not available');
    const number = push(this.#names, name) - 1;
    if (name !== undefined) {
      if (this.#numbers[name] !== undefined) reject('two groups have the same name');
      this.#numbers[name] = number;
    }
    return { kind: 'group', number, body: this.#inside(depth) };
  }

  #escape(): Term {
    const start = this.position;
    const number = this.peek() === '0' ? -1 : this.number(10);
    if (number > 0 && number < this.#totalGroups) return { kind: 'reference', number };
    this.position = start;
    if ((this.isUnicode || this.hasNames) && this.eat('k<')) {
      const reference: Reference = { kind: 'reference', number: 0 };
      push(this.#namedReferences, { name: this.groupName(), reference });
      return reference;
    }
    const ranges = this.classEscape();
    if (ranges !== undefined) return setOf(ranges);
    const code = this.characterEscape(false);
    return setOf([code, code]);
  }

  #classMember(): number | Ranges {
    if (this.peek() === '') reject('a character class is not closed');
    if (!this.eat('\\')) return this.character();
    return this.eat('b') ? 8 : (this.classEscape() ?? this.characterEscape(true));
  }

  #characterClass(): Term {
    const isNegated = this.eat('^');
    const ranges: number[] = [];
    const add = (member: number | Ranges): void =>
      addRanges(ranges, typeof member === 'number' ? [member, member] : member);
    while (!this.eat(']')) {
      const first = this.#classMember();
      const last = this.peek(1) !== ']' && this.eat('-') ? this.#classMember() : undefined;
      if (typeof first === 'number' && typeof last === 'number') {
        add(first <= last ? [first, last] : reject('a range of characters is out of order'));
        continue;
      }
      add(first);
      if (last === undefined) continue;
      add(this.isUnicode ? reject('a range must be between two characters') : 0x2d);
      add(last);
    }
    return setOf(normalise(ranges), isNegated);
  }
}

/** Throws a BadPattern. */
export function parsePattern(source: string, flags: string): Parsed {
  checkFlags(flags);
  if (source.length > JIT_LIMITS.patternLength)
    reject(`it has more than ${JIT_LIMITS.patternLength} characters`);
  return new Parser(source, flags).parse();
}
