// A backtracking matcher that pays for every step. It calls no module code, so one stack serves all matches.
import { JIT_LIMITS } from '../../limits.ts';
import { charge, exceed } from '../meter.ts';
import { charCodeAt, push, uncurry } from '../natives.ts';
import { nextCase } from './cases.ts';
import { Action, type Program, type Step } from './program.ts';
import { isLead, isTrail, joinPair } from './scanner.ts';
import { contains, LINE_ENDS } from './sets.ts';

const TICKS = { search: 40, register: 4, step: 16, character: 14, range: 2, entry: 8 } as const;

/** An entry is three numbers: a step and two positions, or UNDO, a register and its former value. */
const ENTRY = 3;
const UNDO = -1;
const NONE = -1;
const FIRST_CAPACITY = 1024 * ENTRY;
const MAX_CAPACITY = JIT_LIMITS.patternBacktracking * ENTRY;
const NativeInt32Array = Int32Array;
const copyInto = uncurry(Int32Array.prototype.set);

const smallStack = new NativeInt32Array(FIRST_CAPACITY);
let stack = smallStack;
let capacity = FIRST_CAPACITY;
let top = 0;
let program: Program;
let text = '';
let registers: number[] = [];

function save(first: number, second: number, third: number): void {
  if (top === capacity) {
    if (capacity >= MAX_CAPACITY)
      exceed(`a match may keep at most ${JIT_LIMITS.patternBacktracking} places to go back to`);
    charge(capacity * 4);
    const larger = new NativeInt32Array((capacity *= 2));
    copyInto(larger, stack);
    stack = larger;
  }
  stack[top] = first;
  stack[top + 1] = second;
  stack[top + 2] = third;
  top += ENTRY;
}

function assign(register: number, value: number): void {
  charge(TICKS.entry);
  save(UNDO, register, registers[register] as number);
  registers[register] = value;
}

/** The character after `position`, or before it if going backward, or NONE at the edge. */
function characterAt(position: number, isBackward: boolean): number {
  const index = isBackward ? position - 1 : position;
  if (index < 0 || index >= text.length) return NONE;
  const unit = charCodeAt(text, index);
  if (unit < 0xd800 || !program.isUnicode) return unit;
  const other = charCodeAt(text, isBackward ? index - 1 : index + 1);
  if (isBackward) return isTrail(unit) && isLead(other) ? joinPair(other, unit) : unit;
  return isLead(unit) && isTrail(other) ? joinPair(unit, other) : unit;
}

function past(position: number, code: number, isBackward: boolean): number {
  const width = code > 0xffff ? 2 : 1;
  return isBackward ? position - width : position + width;
}

function isInSet({ ranges, isInverse }: Step, code: number): boolean {
  const { rings } = program;
  let variant = code;
  do {
    charge(TICKS.character + (ranges.length > 16 ? 15 : ranges.length) * TICKS.range);
    if (contains(ranges, variant)) return !isInverse;
  } while (rings !== undefined && (variant = nextCase(rings, variant)) !== code);
  return isInverse;
}

function takeCharacters(step: Step, start: number): number {
  const { isBackward, min, max } = step;
  let position = start;
  let shortest = start;
  let count = 0;
  for (let code; count < max && (code = characterAt(position, isBackward)) !== NONE && isInSet(step, code);) {
    position = past(position, code, isBackward);
    if (++count <= min) shortest = position;
  }
  if (count < min) return NONE;
  if (position !== shortest) save(step.index, position, shortest);
  return position;
}

function takeReference({ register, isBackward }: Step, start: number): number {
  const { rings } = program;
  const first = registers[register] as number;
  const last = registers[register + 1] as number;
  let position = start;
  for (let from = isBackward ? last : first; first !== NONE && (isBackward ? from > first : from < last);) {
    charge(2 * TICKS.character);
    const wanted = characterAt(from, isBackward);
    const code = characterAt(position, isBackward);
    let variant = wanted;
    while (variant !== code && rings !== undefined && (variant = nextCase(rings, variant)) !== wanted);
    if (variant !== code) return NONE;
    from = past(from, wanted, isBackward);
    position = past(position, code, isBackward);
  }
  return position;
}

/** A look is never gone back into, so of its entries only those that undo its groups are kept. */
function look(step: Step, position: number): boolean {
  const base = top;
  if (run(step.other, position) === NONE) return step.isInverse;
  const end = top;
  charge(((end - base) / ENTRY) * TICKS.entry);
  top = base;
  for (let at = base; at < end; at += ENTRY)
    if (stack[at] === UNDO) save(UNDO, stack[at + 1]!, stack[at + 2]!);
  return !step.isInverse;
}

function isAtEdge(position: number, isBackward: boolean): boolean {
  const code = characterAt(position, isBackward);
  return code === NONE || (program.isMultiline && contains(LINE_ENDS, code));
}

function isAtBoundary({ ranges, isInverse }: Step, position: number): boolean {
  charge(2 * TICKS.character);
  return (
    (contains(ranges, characterAt(position, true)) !== contains(ranges, characterAt(position, false))) !==
    isInverse
  );
}

/** Chooses between another pass and leaving the loop, and keeps the other to go back to. */
function chooseInLoop(step: Step, position: number): Step {
  const passes = registers[step.register] as number;
  if (passes < step.min) return step.other;
  if (passes >= step.max) return step.next;
  save((step.isInverse ? step.other : step.next).index, position, NONE);
  return step.isInverse ? step.next : step.other;
}

/** Takes a step that does not choose its successor. Returns the position after it, or NONE. */
function take(step: Step, position: number): number {
  const { register } = step;
  switch (step.action) {
    case Action.characters:
      return takeCharacters(step, position);
    case Action.reference:
      return takeReference(step, position);
    case Action.look:
      return look(step, position) ? position : NONE;
    case Action.lineStart:
    case Action.lineEnd:
      return isAtEdge(position, step.action === Action.lineStart) ? position : NONE;
    case Action.boundary:
      return isAtBoundary(step, position) ? position : NONE;
    case Action.branch:
      save(step.other.index, position, NONE);
      break;
    case Action.mark:
      assign(register, position);
      break;
    case Action.capture:
      assign(2 * step.min + +step.isBackward, registers[register] as number);
      assign(2 * step.min + +!step.isBackward, position);
      break;
    case Action.beginLoop:
      assign(register, 0);
      break;
    case Action.beginPass:
      assign(register + 1, position);
      for (let group = step.min; group < step.max; group++) assign(2 * group, NONE);
      break;
    case Action.endPass:
      // An optional pass that took nothing would repeat for ever.
      if (position === registers[register + 1] && (registers[register] as number) >= step.next.min)
        return NONE;
      assign(register, (registers[register] as number) + 1);
  }
  return position;
}

/** Returns where the match ends, or NONE with the registers as they were. */
function run(first: Step, start: number): number {
  const base = top;
  for (let step = first, position = start; ;) {
    charge(TICKS.step);
    if (step.action === Action.succeed) return position;
    if (step.action === Action.loop) {
      step = chooseInLoop(step, position);
      continue;
    }
    position = take(step, position);
    step = step.next;
    while (position === NONE) {
      if (top === base) return NONE;
      top -= ENTRY;
      const index = stack[top] as number;
      if (index === UNDO) {
        registers[stack[top + 1] as number] = stack[top + 2] as number;
        continue;
      }
      step = program.steps[index] as Step;
      position = stack[top + 1] as number;
      const shortest = stack[top + 2] as number;
      if (shortest === NONE) break;
      // A run of characters gives one back.
      position = past(position, characterAt(position, !step.isBackward), !step.isBackward);
      if (step.isBackward ? position < shortest : position > shortest) save(index, position, shortest);
      step = step.next;
    }
  }
}

function searchFrom(from: number, isSticky: boolean): boolean {
  const isInsidePair =
    program.isUnicode && isTrail(charCodeAt(text, from)) && isLead(charCodeAt(text, from - 1));
  const isAnchored = program.start.action === Action.lineStart && !program.isMultiline;
  for (
    let start = isInsidePair ? from - 1 : from;
    start <= text.length;
    start = past(start, characterAt(start, false), false)
  ) {
    const end = run(program.start, start);
    if (end !== NONE) {
      registers[0] = start;
      registers[1] = end;
      return true;
    }
    if (isSticky || isAnchored) break;
  }
  return false;
}

/** The start and end of each group of the first match at or after `from`. A group that took no part starts at -1. */
export function search(
  compiled: Program,
  subject: string,
  from: number,
  isSticky: boolean,
): readonly number[] | undefined {
  charge(TICKS.search + compiled.registerCount * TICKS.register);
  program = compiled;
  text = subject;
  registers = [];
  for (let index = 0; index < compiled.registerCount; index++) push(registers, NONE);
  try {
    return searchFrom(from, isSticky) ? registers : undefined;
  } finally {
    // Every search starts with the same stack, so that it costs the same gas.
    stack = smallStack;
    capacity = FIRST_CAPACITY;
    top = 0;
    text = '';
  }
}
