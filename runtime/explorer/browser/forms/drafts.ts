// What has been typed into a form, and the value that it stands for.
import { word } from './notation.ts';
import type { Bounds, Shape } from './shapes.ts';

/** Of one field. All is unset at first, so a module cannot fill anything in, or make a form grow by itself. */
export interface Draft {
  readonly text?: string;
  /** The place of the choice or the option. Bytes are text if it is 1, and what is optional is given. */
  readonly chosen?: number | undefined;
  readonly items?: readonly (Draft | undefined)[];
}

export type ReadJson = (text: string, what: string) => unknown;

/** With only one there is nothing to choose. */
export const chosenIn = <Item>(all: readonly Item[], { chosen }: Draft): Item | undefined =>
  all[all.length === 1 ? 0 : (chosen ?? -1)];

function refuse(path: string, expected: string): never {
  throw new Error(`${path} must be ${expected}`);
}

function checkBounds(size: number | bigint, { min, max }: Bounds, path: string, unit = ''): void {
  const exactly = (bound: number | string): number | bigint =>
    typeof bound === 'string' ? BigInt(bound) : bound;
  if (min !== undefined && size < exactly(min)) refuse(path, `at least ${min}${unit}`);
  if (max !== undefined && size > exactly(max)) refuse(path, `at most ${max}${unit}`);
}

function readBytes({ text = '', chosen }: Draft, path: string): Uint8Array {
  if (chosen === 1) return new TextEncoder().encode(text);
  const digits = text.replace(/\s/g, '').replace(/^0x/i, '');
  if (digits.length % 2 !== 0 || /[^\da-f]/i.test(digits)) refuse(path, 'hexadecimal digits in pairs');
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

function toRecord(entries: readonly unknown[], path: string): unknown {
  const record = new Map<string, unknown>();
  for (const { key, value } of entries as { key: unknown; value: unknown }[]) {
    if (typeof key !== 'string') refuse(`each key of ${path}`, 'text');
    if (key === '__proto__' || record.has(key))
      throw new Error(`${path} cannot have the key ${word(key)}${record.has(key) ? ' twice' : ''}`);
    record.set(key, value);
  }
  return Object.fromEntries(record);
}

/** Throws an error that names the field that is wrong. */
export function valueOf(shape: Shape, draft: Draft = {}, path: string, readJson: ReadJson): unknown {
  const { text = '', items = [] } = draft;
  switch (shape.type) {
    case 'string':
      checkBounds(text.length, shape, path, ' characters long');
      return text;
    case 'address':
    case 'denom':
      return text.trim() || refuse(path, 'filled in');
    case 'integer':
    case 'bigint': {
      if (!/^-?\d+$/.test(text.trim())) refuse(path, 'a whole number, in digits alone');
      const whole = BigInt(text);
      checkBounds(whole, shape, path);
      if (shape.type === 'bigint') return whole;
      return Number.isSafeInteger(Number(whole)) ? Number(whole) : refuse(path, 'nearer to zero than 2^53');
    }
    case 'bytes': {
      const bytes = readBytes(draft, path);
      checkBounds(bytes.length, shape, path, ' bytes long');
      return bytes;
    }
    case 'choice': {
      const value = chosenIn(shape.values, draft);
      return value === undefined ? refuse(path, 'chosen') : value;
    }
    case 'json':
      return text.trim() === '' ? undefined : readJson(text, path);
    case 'handle':
      return refuse(path, 'a handle, which only a module can give');
    case 'optional':
      return draft.chosen === 1 ? valueOf(shape.item, items[0], path, readJson) : undefined;
    case 'union':
      return valueOf(
        (chosenIn(shape.options, draft) ?? refuse(path, 'chosen')).shape,
        items[0],
        path,
        readJson,
      );
    case 'list':
    case 'record': {
      checkBounds(items.length, shape, path, ' items long');
      const values = items.map((item, index) => valueOf(shape.item, item, `${path}[${index}]`, readJson));
      return shape.type === 'list' ? values : toRecord(values, path);
    }
    case 'group': {
      const entries = shape.parts.map(
        ({ name, shape }, index) =>
          [name, valueOf(shape, items[index], `${path}.${word(name)}`, readJson)] as const,
      );
      return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    }
  }
}
