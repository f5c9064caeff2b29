// `console` does the same work, for the same gas, whether or not the host listens.
import { SANDBOX_LIMITS } from '../../../limits.ts';
import { isObject, toPiece } from '../coerce.ts';
import { provenanceOf } from '../errors.ts';
import { charge, enter, leave } from '../meter.ts';
import {
  getOwnPropertyDescriptor,
  isArray,
  min,
  push,
  sliceText,
  typedArrayLength,
  typedArrayName,
} from '../natives.ts';
import { keysOf } from '../listing.ts';
import { flatten, TextBuilder } from '../text.ts';
import { entriesOf } from './collections.ts';
import { symbolText } from './strings.ts';
import { defineMembers, each, priced } from './table.ts';

const MAX_DEPTH = 4;
const MAX_ITEMS = 50;
const MAX_TEXT = 4096;
const { stringify } = JSON;

/** Lines wait here until the guest next reaches the host. */
export const logged = { lines: [] as string[], length: 0 };

/** An own property, without running a getter. */
export function dataOf(object: object, key: PropertyKey): unknown {
  charge(60);
  return getOwnPropertyDescriptor(object, key)?.value;
}

function shorten(text: string): string {
  charge(min(text.length, MAX_TEXT));
  return text.length > MAX_TEXT ? `${sliceText(flatten(text), 0, MAX_TEXT)}…` : flatten(text);
}

function showItems(
  line: TextBuilder,
  open: string,
  count: number,
  close: string,
  showAt: (index: number) => void,
): void {
  line.add(open);
  for (let index = 0; index < min(count, MAX_ITEMS); index++) {
    line.add(index > 0 ? ', ' : ' ');
    showAt(index);
  }
  line.add(`${count > MAX_ITEMS ? `, … ${count - MAX_ITEMS} more` : ''}${count > 0 ? ' ' : ''}${close}`);
}

function showProperty(line: TextBuilder, object: object, key: PropertyKey, depth: number): void {
  const descriptor = getOwnPropertyDescriptor(object, key);
  if (descriptor?.get === undefined) show(line, descriptor?.value, depth + 1);
  else line.add('[Getter]');
}

function showObject(line: TextBuilder, object: object, depth: number): void {
  const typed = typedArrayName(object);
  const collection = entriesOf(object, MAX_ITEMS);
  if (provenanceOf(object) !== undefined) {
    line.add('Error: ');
    show(line, dataOf(object, 'message') ?? '', 0);
  } else if (typed !== undefined || isArray(object)) {
    const length = isArray(object) ? object.length : typedArrayLength(object);
    showItems(line, typed === undefined ? '[' : `${typed}(${length}) [`, length, ']', (index) =>
      showProperty(line, object, index, depth),
    );
  } else if (collection !== undefined) {
    showItems(line, `${collection.name}(${collection.size}) {`, collection.size, '}', (index) => {
      show(line, collection.entries[index]?.key, depth + 1);
      if (collection.name === 'Set') return;
      line.add(' => ');
      show(line, collection.entries[index]?.value, depth + 1);
    });
  } else {
    const names = keysOf(object);
    showItems(line, '{', names.length, '}', (index) => {
      line.add(`${shorten(names[index] as string)}: `);
      showProperty(line, object, names[index] as string, depth);
    });
  }
}

function show(line: TextBuilder, value: unknown, depth: number): void {
  const before = enter(150);
  if (typeof value === 'string') line.add(depth === 0 ? shorten(value) : stringify(shorten(value)));
  else if (typeof value === 'bigint') line.add(`${toPiece(value)}n`);
  else if (typeof value === 'symbol') line.add(symbolText(value));
  else if (typeof value === 'function') line.add('[Function]');
  else if (!isObject(value)) line.add(toPiece(value));
  else if (depth > MAX_DEPTH) line.add('[…]');
  else showObject(line, value, depth);
  leave(before);
}

function log(...values: unknown[]): void {
  const line = new TextBuilder();
  for (let index = 0; index < values.length; index++) {
    if (index > 0) line.add(' ');
    show(line, values[index], 0);
  }
  const text = flatten(line.finish());
  charge(text.length * 4);
  logged.length += text.length + 1;
  if (logged.length <= SANDBOX_LIMITS.logLength) push(logged.lines, text);
}

export function installConsole(): object {
  return defineMembers({}, {}, each('log info debug warn error', priced(1500, log)));
}
