// `console` writes what it does on the other engine, for the same gas whether or not the host listens.
import type { Natives } from '../natives.ts';
import { dataOf, isError } from './errors.ts';
import { define, getterOf } from './members.ts';

const MAX_DEPTH = 4;
const MAX_ITEMS = 50;
const MAX_TEXT = 4096;

const typedArray = Object.getPrototypeOf(Uint8Array.prototype) as object;
const typedName = getterOf<string | undefined>(typedArray, Symbol.toStringTag);
const typedLength = getterOf<number>(typedArray, 'length');

const COLLECTIONS = [Map, Set].map(({ name, prototype }) => {
  const read = getterOf<number>(prototype, 'size');
  function sizeOf(object: object): number | undefined {
    // Trying it on every object would cost an error each time.
    if (!Object.prototype.isPrototypeOf.call(prototype, object)) return undefined;
    try {
      return read(object);
    } catch {
      return undefined;
    }
  }
  return { name, sizeOf, entries: prototype.entries };
});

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
  const typed = typedName(object);
  if (typed !== undefined)
    return showItems(`${typed}(${typedLength(object)}) [`, typedLength(object), ']', showProperty);
  for (const { name, sizeOf, entries } of COLLECTIONS) {
    const size = sizeOf(object);
    if (size === undefined) continue;
    const iterator = Reflect.apply(entries, object, []) as Iterator<unknown[]>;
    return showItems(`${name}(${size}) {`, size, '}', () => {
      const [key, value] = iterator.next().value as unknown[];
      return show(key, depth + 1) + (name === 'Map' ? ` => ${show(value, depth + 1)}` : '');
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
