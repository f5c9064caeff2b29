// Turns a tree into linked steps. Nothing is unrolled, so a program is as long as its pattern.
import { push } from '../natives.ts';
import { caseRings, type CaseRings } from './cases.ts';
import type { Parsed, Repeat, Term } from './parser.ts';
import { has } from './scanner.ts';
import { FOLDED_WORD, WORD, type Ranges } from './sets.ts';

export const Action = {
  succeed: 0,
  /** From `min` to `max` characters of a set, as many as possible. */
  characters: 1,
  /** Try `next`, and failing that `other`. */
  branch: 2,
  /** Note the position in `register`. */
  mark: 3,
  /** Set group `min` from the position that `register` noted to this one. */
  capture: 4,
  reference: 5,
  look: 6,
  lineStart: 7,
  lineEnd: 8,
  boundary: 9,
  /** A loop counts its passes in `register`, and notes where the last began in the one after. */
  beginLoop: 10,
  loop: 11,
  beginPass: 12,
  endPass: 13,
} as const;

/** One shape for all, which keeps the matcher fast. */
export class Step {
  readonly index: number;
  readonly action: number;
  next: Step;
  other: Step = this;
  ranges: Ranges = WORD;
  register = 0;
  min = 1;
  max = 1;
  isBackward = false;
  /** Negated for a set, a look or a boundary, and lazy for a loop. */
  isInverse = false;

  constructor(index: number, action: number, next: Step | undefined) {
    this.index = index;
    this.action = action;
    this.next = next ?? this;
  }
}

export class Program {
  readonly steps: Step[] = [];
  readonly start: Step;
  readonly groupCount: number;
  readonly names: Parsed['names'];
  readonly isUnicode: boolean;
  readonly isMultiline: boolean;
  readonly rings: CaseRings | undefined;
  /** The first two for each group are its start and end. */
  registerCount: number;

  constructor({ root, groupCount, names }: Parsed, flags: string) {
    this.groupCount = groupCount;
    this.names = names;
    this.isUnicode = has(flags, 'u');
    this.isMultiline = has(flags, 'm');
    this.rings = has(flags, 'i') ? caseRings(this.isUnicode) : undefined;
    this.registerCount = 2 * groupCount;
    this.start = this.#compile(root, this.#add(Action.succeed, undefined), false);
  }

  #add(action: number, next: Step | undefined, register = 0): Step {
    const step = new Step(this.steps.length, action, next);
    step.register = register;
    push(this.steps, step);
    return step;
  }

  /** Returns the first step of `term`, whose last leads to `next`. */
  #compile(term: Term, next: Step, isBackward: boolean): Step {
    let step = next;
    switch (term.kind) {
      case 'sequence':
        for (let index = 0; index < term.terms.length; index++) {
          step = this.#compile(
            term.terms[isBackward ? index : term.terms.length - 1 - index]!,
            step,
            isBackward,
          );
        }
        return step;
      case 'choice':
        step = this.#compile(term.terms[term.terms.length - 1]!, next, isBackward);
        for (let index = term.terms.length - 2; index >= 0; index--) {
          const other = step;
          step = this.#add(Action.branch, this.#compile(term.terms[index]!, next, isBackward));
          step.other = other;
        }
        return step;
      case 'repeat':
        return this.#repeat(term, next, isBackward);
      case 'group':
        step = this.#add(Action.capture, next, this.registerCount++);
        step.min = term.number;
        step.isBackward = isBackward;
        return this.#add(Action.mark, this.#compile(term.body, step, isBackward), step.register);
      case 'look':
        step = this.#add(Action.look, next);
        step.other = this.#compile(term.body, this.steps[0]!, term.isBehind);
        step.isInverse = term.isNegated;
        return step;
      case 'assertion':
        step = this.#add(
          term.sign === '^' ? Action.lineStart : term.sign === '$' ? Action.lineEnd : Action.boundary,
          next,
        );
        step.isInverse = term.sign === 'B';
        step.ranges = this.isUnicode && this.rings !== undefined ? FOLDED_WORD : WORD;
        return step;
      case 'reference':
        step = this.#add(Action.reference, next, 2 * term.number);
        break;
      case 'set':
        step = this.#add(Action.characters, next);
        step.ranges = term.ranges;
        step.isInverse = term.isNegated;
    }
    step.isBackward = isBackward;
    return step;
  }

  #repeat({ body, min, max, isGreedy, groups }: Repeat, next: Step, isBackward: boolean): Step {
    const isSimple = body.kind === 'set' && isGreedy;
    const step = isSimple
      ? this.#compile(body, next, isBackward)
      : this.#add(Action.loop, next, this.registerCount);
    step.min = min;
    step.max = max;
    if (isSimple) return step;

    const { register } = step;
    this.registerCount += 2;
    step.isInverse = !isGreedy;
    const end = this.#add(Action.endPass, step, register);
    step.other = this.#add(Action.beginPass, this.#compile(body, end, isBackward), register);
    step.other.min = groups[0];
    step.other.max = groups[1];
    return this.#add(Action.beginLoop, step, register);
  }
}
