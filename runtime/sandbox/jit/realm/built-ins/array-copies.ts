// Building the arrays that methods return.
import { BYTES } from '../../prices.ts';
import { isObject } from '../coerce.ts';
import { mayBeTable } from '../indices.ts';
import { append, instantiate } from '../iteration.ts';
import { allocate, charge } from '../meter.ts';
import { isArray } from '../natives.ts';
import { createProperty, setProperty } from '../properties.ts';
import { ELEMENT_TICKS, ticksToReach, type List } from './elements.ts';

const SPECIES = Symbol.species;

/** The module's `Array`, once it is installed. */
export const arrays = { constructor: undefined as unknown };

export function appendHole(result: unknown[]): void {
  setProperty(result, 'length', result.length + 1);
  mayBeTable(result);
}

/** Appends a range of a list, holes as holes. */
export function copyRange(result: unknown[], list: List, start: number, end: number): unknown[] {
  for (let index = start; index < end; index++) {
    charge(ticksToReach(list));
    const item = list[index];
    if (item !== undefined || index in list) append(result, item);
    else appendHole(result);
  }
  return result;
}

/** Moves items into what a constructor made. */
export function fillConstructed(result: object, items: unknown[]): object {
  for (let index = 0; index < items.length; index++) {
    charge(ELEMENT_TICKS);
    if (index in items) createProperty(result, index, items[index]);
  }
  setProperty(result, 'length', items.length);
  return result;
}

/** A method's result, as an instance of the receiver's class if that extends Array. */
export function ofSpecies(receiver: List, items: unknown[]): object {
  allocate(BYTES.object);
  const constructor: unknown = isArray(receiver) ? receiver.constructor : undefined;
  if (constructor === arrays.constructor || constructor === undefined) return items;
  const species = isObject(constructor) ? (constructor[SPECIES] ?? arrays.constructor) : constructor;
  return species === arrays.constructor ? items : fillConstructed(instantiate(species, [0]) as object, items);
}
