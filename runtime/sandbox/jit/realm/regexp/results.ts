// Turns the bounds of a match into the values that a module sees.
import { BYTES } from '../../prices.ts';
import { append } from '../iteration.ts';
import { allocate, charge } from '../meter.ts';
import { create, sliceText, type Dynamic } from '../natives.ts';
import { createProperty } from '../properties.ts';
import type { Program } from './program.ts';

type Bounds = readonly number[];

/** One value for each group from `first` on, and undefined for a group that took no part. */
function eachGroup<Value>(
  { groupCount }: Program,
  bounds: Bounds,
  first: number,
  make: (start: number, end: number) => Value,
): (Value | undefined)[] {
  charge(groupCount * 30);
  allocate(groupCount * BYTES.object);
  const values: (Value | undefined)[] = [];
  for (let group = first; group < groupCount; group++) {
    const start = bounds[2 * group] as number;
    append(values, start < 0 ? undefined : make(start, bounds[2 * group + 1] as number));
  }
  return values;
}

export function capturesOf(
  program: Program,
  bounds: Bounds,
  text: string,
  first: number,
): (string | undefined)[] {
  return eachGroup(program, bounds, first, (start, end) => sliceText(text, start, end));
}

/** `values` starts at group `first`. */
export function namedGroups(
  { names }: Program,
  values: readonly unknown[],
  first: number,
): object | undefined {
  if (names === undefined) return undefined;
  allocate(4 * BYTES.object);
  const groups = create(null) as object;
  for (let group = 1; group < names.length; group++) {
    const name = names[group];
    if (name !== undefined) createProperty(groups, name, values[group - first]);
  }
  return groups;
}

/** What `exec` returns. */
export function matchArray(program: Program, bounds: Bounds, text: string, hasIndices: boolean): unknown {
  allocate(4 * BYTES.property);
  const captures = capturesOf(program, bounds, text, 0);
  const result = captures as unknown as Dynamic;
  result.index = bounds[0];
  result.input = text;
  result.groups = namedGroups(program, captures, 0);
  if (hasIndices) {
    const indices = eachGroup(program, bounds, 0, (start, end) => [start, end]);
    (indices as unknown as Dynamic).groups = namedGroups(program, indices, 0);
    result.indices = indices;
  }
  return result;
}
