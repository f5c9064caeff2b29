// The methods that read an array or a typed array. They are written out, rather than priced and left to the
// engine, so that `length` is read once and each element is paid for as it is reached.
import { BYTES } from '../../prices.ts';
import { current } from '../call-state.ts';
import { requireFunction, toInteger, toPiece, toPosition, toText } from '../coerce.ts';
import { allocate, charge } from '../meter.ts';
import { call, isArray, isView, min, type Callable } from '../natives.ts';
import { against } from '../operators.ts';
import { TextBuilder } from '../text.ts';
import { priced, type Members, type Rule } from './table.ts';

export type List = Record<number, unknown>;

/** How a kind of list checks its receiver and reads its length. */
export interface ListKind {
  open(receiver: unknown): List;
  lengthOf(list: List): number;
}

/** Reaching one element, which may lie in a hash table or on a prototype. */
export const ELEMENT_TICKS = 6;
const CALLBACK_TICKS = 4;

/** Any other object takes the engine's slow way to an element, above all to one that is missing. */
export function ticksToReach(list: List): number {
  const isFast = isArray(list) ? !current.call.hasSlowArrays : isView(list);
  return isFast ? ELEMENT_TICKS : 10 * ELEMENT_TICKS;
}

/** Calls back for each element that is present, until `take` returns true. */
export function visit(
  list: List,
  length: number,
  callback: Callable,
  self: unknown,
  take: (result: unknown, item: unknown, index: number) => boolean | void,
): boolean {
  for (let index = 0; index < length; index++) {
    charge(CALLBACK_TICKS + ticksToReach(list));
    const item = list[index];
    if (item === undefined && !(index in list)) continue;
    if (take(call(callback, self, item, index, list), item, index)) return true;
  }
  return false;
}

/** The lists that are being joined. One that contains itself gives nothing the second time. */
const joining: List[] = [];

function join(list: List, length: number, separator: string): string {
  charge(joining.length);
  for (let index = 0; index < joining.length; index++) if (joining[index] === list) return '';
  const depth = joining.length;
  joining[depth] = list;
  try {
    const result = new TextBuilder();
    for (let index = 0; index < length; index++) {
      charge(9 + ticksToReach(list));
      if (index > 0 && separator !== '') result.add(separator);
      const item = list[index];
      if (item !== undefined && item !== null) result.add(toPiece(item));
    }
    return result.finish();
  } finally {
    joining.length = depth;
  }
}

export function readingMethods(kind: ListKind): Members {
  const method = (
    ticks: number,
    body: (list: List, length: number, parameters: unknown[]) => unknown,
  ): Rule =>
    priced(ticks, function (this: unknown, ...parameters: unknown[]) {
      const list = kind.open(this);
      return body(list, kind.lengthOf(list), parameters);
    });

  const finding = (step: 1 | -1, wantsIndex: boolean): Rule =>
    method(15, (list, length, parameters) => {
      const callback = requireFunction(parameters[0]);
      for (let index = step > 0 ? 0 : length - 1; index >= 0 && index < length; index += step) {
        charge(CALLBACK_TICKS + ticksToReach(list));
        const item = list[index];
        if (call(callback, parameters[1], item, index, list)) return wantsIndex ? index : item;
      }
      return wantsIndex ? -1 : undefined;
    });

  const reducing = (step: 1 | -1): Rule =>
    method(15, (list, length, parameters) => {
      const callback = requireFunction(parameters[0]);
      let hasTotal = parameters.length > 1;
      let total = parameters[1];
      for (let index = step > 0 ? 0 : length - 1; index >= 0 && index < length; index += step) {
        charge(CALLBACK_TICKS + ticksToReach(list));
        const item = list[index];
        if (item === undefined && !(index in list)) continue;
        total = hasTotal ? callback(total, item, index, list) : item;
        hasTotal = true;
      }
      if (!hasTotal) throw new TypeError('cannot reduce an empty array without an initial value');
      return total;
    });

  const search = (list: List, length: number, sought: unknown, start: number, step: 1 | -1): number => {
    for (let index = start; index >= 0 && index < length; index += step) {
      charge(ticksToReach(list));
      const item = list[index];
      if (item === against(item, sought) && (item !== undefined || index in list)) return index;
    }
    return -1;
  };

  return {
    at: method(8, (list, length, parameters) => {
      const given = toInteger(parameters[0]);
      const index = given < 0 ? length + given : given;
      return index >= 0 && index < length ? list[index] : undefined;
    }),
    every: method(
      15,
      (list, length, parameters) =>
        !visit(list, length, requireFunction(parameters[0]), parameters[1], (result) => !result),
    ),
    some: method(15, (list, length, parameters) =>
      visit(list, length, requireFunction(parameters[0]), parameters[1], (result) => !!result),
    ),
    forEach: method(
      15,
      (list, length, parameters) =>
        void visit(list, length, requireFunction(parameters[0]), parameters[1], () => false),
    ),
    find: finding(1, false),
    findIndex: finding(1, true),
    findLast: finding(-1, false),
    findLastIndex: finding(-1, true),
    reduce: reducing(1),
    reduceRight: reducing(-1),
    includes: method(10, (list, length, parameters) => {
      const sought = parameters[0];
      for (let index = toPosition(parameters[1], length, 0); index < length; index++) {
        charge(ticksToReach(list));
        const item = list[index];
        if (item === against(item, sought) || (item !== item && sought !== sought)) return true;
      }
      return false;
    }),
    indexOf: method(10, (list, length, parameters) =>
      search(list, length, parameters[0], toPosition(parameters[1], length, 0), 1),
    ),
    lastIndexOf: method(10, (list, length, parameters) => {
      const from = parameters.length > 1 ? toInteger(parameters[1]) : length;
      return search(list, length, parameters[0], from < 0 ? length + from : min(from, length - 1), -1);
    }),
    join: method(30, (list, length, parameters) => {
      allocate(BYTES.text);
      return join(list, length, parameters[0] === undefined ? ',' : toText(parameters[0]));
    }),
  };
}
