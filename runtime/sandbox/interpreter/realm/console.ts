// `console` writes what it does on the other engine, for the same gas whether or not the host listens.
import type { Natives } from '../natives.ts';
import { dataOf } from './errors.ts';
import { define } from './members.ts';

const MAX_DEPTH = 4;
const MAX_ITEMS = 50;
const MAX_TEXT = 4096;
const { isError } = Error as unknown as { isError(value: unknown): boolean };

const shorten = (text: string): string => (text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text);

function showItems(open: string, count: number, close: string, showNext: (index: number) => string): string {
  const items = Array.from({ length: Math.min(count, MAX_ITEMS) }, (_, index) => showNext(index));
  if (count > MAX_ITEMS) items.push(`… ${count - MAX_ITEMS} more`);
  return count === 0 ? open + close : `${open} ${items.join(', ')} ${close}`;
}

function showObject(object: object, depth: number): string {
  function showProperty(key: PropertyKey): string {
    const descriptor = Object.getOwnPropertyDescriptor(object, key);
    return descriptor?.get === undefined ? show(descriptor?.value, depth + 1) : '[Getter]';
  }
  if (isError(object)) return `Error: ${show(dataOf(object, 'message') ?? '', 0)}`;
  if (Array.isArray(object)) return showItems('[', object.length, ']', showProperty);
  if (ArrayBuffer.isView(object) && !(object instanceof DataView)) {
    const { length, [Symbol.toStringTag]: name } = object as Uint8Array;
    return showItems(`${name}(${length}) [`, length, ']', showProperty);
  }
  if (object instanceof Map || object instanceof Set) {
    const entries = object.entries();
    return showItems(`${object instanceof Map ? 'Map' : 'Set'}(${object.size}) {`, object.size, '}', () => {
      const [key, value] = entries.next().value as [unknown, unknown];
      return show(key, depth + 1) + (object instanceof Map ? ` => ${show(value, depth + 1)}` : '');
    });
  }
  const names = Object.keys(object);
  return showItems(
    '{',
    names.length,
    '}',
    (index) => `${shorten(names[index] as string)}: ${showProperty(names[index] as string)}`,
  );
}

function show(value: unknown, depth: number): string {
  if (typeof value === 'string') return depth === 0 ? shorten(value) : JSON.stringify(shorten(value));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return '[Function]';
  if (typeof value !== 'object' || value === null) return String(value);
  return depth > MAX_DEPTH ? '[…]' : showObject(value, depth);
}

export function makeConsole({ log }: Natives): object {
  const console = {};
  for (const name of ['log', 'info', 'debug', 'warn', 'error'])
    define(console, {
      [name]: (...values: unknown[]) =>
        log(
          values
            .map((value) => show(value, 0))
            .join(' ')
            .toWellFormed(),
        ),
    });
  return console;
}
