// Checks arguments at run time, and gives them their types.
import { Operation, type HandleKind } from './contract/protocol.ts';
import { ask } from './guest/host.ts';
import { isHandle } from './guest/opaque.ts';
import type { Coin, HandleOfKind } from './handles.ts';
import { formOf, withForm, type Bounds, type Literal } from './schema-forms.ts';

/** Returns the value, or throws an error that names `path`. Any such function can serve. */
export type Schema<Value> = (value: unknown, path?: string) => Value;

type Shape = Readonly<Record<string, Schema<unknown>>>;
type OptionalKeys<Fields extends Shape> = {
  [Key in keyof Fields]: undefined extends ReturnType<Fields[Key]> ? Key : never;
}[keyof Fields];
type ObjectOf<Fields extends Shape> = {
  [Key in Exclude<keyof Fields, OptionalKeys<Fields>>]: ReturnType<Fields[Key]>;
} & { [Key in OptionalKeys<Fields>]?: ReturnType<Fields[Key]> };

interface CoinOptions extends Bounds<bigint> {
  /** The only ones to take. */
  readonly denoms?: readonly string[];
}

const MAX_AMOUNT = 2n ** 256n - 1n;
const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const DENOM_CHARACTERS = `${LETTERS}0123456789/:._-`;

function refuse(path: string | undefined, expected: string): never {
  throw new TypeError(`${path ?? 'args'} must be ${expected}`);
}

function checkBounds<Bound>(
  size: Bound,
  bounds: Bounds<Bound> | undefined,
  path: string | undefined,
  unit = '',
): void {
  if (bounds?.min !== undefined && size < (bounds.min as Bound))
    refuse(path, `at least ${bounds.min}${unit}`);
  if (bounds?.max !== undefined && size > (bounds.max as Bound)) refuse(path, `at most ${bounds.max}${unit}`);
}

function isWholeNumberText(text: string): boolean {
  const start = text.startsWith('-') ? 1 : 0;
  for (let index = start; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 48 || code > 57) return false;
  }
  return text.length > start;
}

/** The bank's rule. */
function isDenom(text: unknown): text is string {
  if (typeof text !== 'string' || text.length < 3 || text.length > 128) return false;
  for (const character of text) if (!DENOM_CHARACTERS.includes(character)) return false;
  return LETTERS.includes(text[0] as string);
}

function isAddress(text: unknown): text is string {
  if (typeof text !== 'string') return false;
  // Outside a module there is no chain to ask.
  if (ask === undefined) return /^[a-z][a-z\d]*1[ac-hj-np-z02-9]{38,58}$/.test(text);
  return text.isWellFormed() && ask<boolean>(Operation.isAddress, text);
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** The literal field by which an object's schema rules this value out, as a key and what it must be. */
function mismatch(option: Schema<unknown>, value: Record<string, unknown>): [string, Literal] | undefined {
  const form = formOf(option);
  if (form?.type !== 'object') return undefined;
  for (const key of Object.keys(form.fields)) {
    const field = formOf(form.fields[key]);
    if (field?.type === 'literal' && value[key] !== field.value) return [key, field.value];
  }
  return undefined;
}

/** Those that the value's tags leave open, so that an error speaks of the option that was meant. */
function candidates(options: readonly Schema<unknown>[], value: unknown, path: string): typeof options {
  if (!isPlain(value)) return options;
  const open = options.filter((option) => mismatch(option, value) === undefined);
  if (open.length > 0) return open;
  const tags = options.map((option) => mismatch(option, value) as [string, Literal]);
  const key = tags[0]?.[0];
  if (key === undefined || tags.some((tag) => tag[0] !== key)) return options;
  return refuse(`${path}.${key}`, `one of ${tags.map((tag) => JSON.stringify(tag[1])).join(', ')}`);
}

function firstMatch(options: readonly Schema<unknown>[], value: unknown, path: string): unknown {
  const reasons: string[] = [];
  for (const option of options) {
    try {
      return option(value, path);
    } catch (error) {
      // A failed host call says nothing of the value, and must not make it pass as another option.
      if (options.length === 1 || !(error instanceof Error) || 'code' in error) throw error;
      if (!reasons.includes(error.message)) reasons.push(error.message);
    }
  }
  throw new TypeError(reasons.join(', or '));
}

export const schema = {
  /** The bounds are of its length. */
  string: (bounds?: Bounds<number>): Schema<string> =>
    withForm({ type: 'string', bounds }, (value, path) => {
      if (typeof value !== 'string') refuse(path, 'a string');
      checkBounds(value.length, bounds, path, ' characters long');
      return value;
    }),

  integer: (bounds?: Bounds<number>): Schema<number> =>
    withForm({ type: 'integer', bounds }, (value, path) => {
      if (!Number.isSafeInteger(value)) refuse(path, 'a whole number');
      checkBounds(value as number, bounds, path);
      return value as number;
    }),

  /** Also takes a safe integer or decimal text, which is all that JSON can bring. */
  bigint: (bounds?: Bounds<bigint>): Schema<bigint> =>
    withForm({ type: 'bigint', bounds }, (value, path) => {
      const isText = typeof value === 'string' && isWholeNumberText(value);
      if (typeof value !== 'bigint' && !isText && !Number.isSafeInteger(value))
        refuse(path, 'a whole number');
      const whole = BigInt(value as bigint | number | string);
      checkBounds(whole, bounds, path);
      return whole;
    }),

  boolean: (): Schema<boolean> =>
    withForm({ type: 'boolean' }, (value, path) =>
      typeof value === 'boolean' ? value : refuse(path, 'true or false'),
    ),

  bytes: (bounds?: Bounds<number>): Schema<Uint8Array> =>
    withForm({ type: 'bytes', bounds }, (value, path) => {
      if (!(value instanceof Uint8Array)) refuse(path, 'a Uint8Array');
      checkBounds(value.length, bounds, path, ' bytes long');
      return value;
    }),

  oneOf: <const Choice extends string>(...choices: Choice[]): Schema<Choice> =>
    withForm({ type: 'oneOf', choices }, (value, path) =>
      choices.includes(value as Choice) ? (value as Choice) : refuse(path, `one of ${choices.join(', ')}`),
    ),

  literal: <const Value extends Literal>(only: Value): Schema<Value> =>
    withForm({ type: 'literal', value: only }, (value, path) =>
      value === only ? only : refuse(path, JSON.stringify(only)),
    ),

  /** Takes anything, for a value that is only passed on. */
  unknown: (): Schema<unknown> => withForm({ type: 'unknown' }, (value) => value),

  /** Of this chain. One of another chain is just a string. */
  address: (): Schema<string> =>
    withForm({ type: 'address' }, (value, path) =>
      isAddress(value) ? value : refuse(path, 'an address of this chain'),
    ),

  denom: (): Schema<string> =>
    withForm({ type: 'denom' }, (value, path) =>
      isDenom(value)
        ? value
        : refuse(path, 'a denomination: a letter, then 2 to 127 letters, digits or /:._-'),
    ),

  /** The bounds are of its amount, and by default those of the bank: from 1 to 2^256-1. */
  coin: ({ denoms, min = 1n, max = MAX_AMOUNT }: CoinOptions = {}): Schema<Coin> =>
    withForm({ type: 'coin', bounds: { min, max }, denoms }, (value, path) => {
      const denom = denoms === undefined ? schema.denom() : schema.oneOf(...denoms);
      return schema.object({ denom, amount: schema.bigint({ min, max }) })(value, path);
    }),

  /** A list in which each denomination comes once. The options are those of each coin. */
  coins: (options?: CoinOptions): Schema<Coin[]> => {
    const item = schema.coin(options);
    return withForm({ type: 'coins', item }, (value, path = 'args') => {
      const coins = schema.array(item)(value, path);
      const seen = new Set<string>();
      coins.forEach(({ denom }, index) => {
        if (seen.has(denom)) throw new TypeError(`${path}[${index}].denom repeats ${denom}`);
        seen.add(denom);
      });
      return coins;
    });
  },

  handle: <Kind extends HandleKind>(kind: Kind): Schema<HandleOfKind<Kind>> =>
    withForm({ type: 'handle', kind }, (value, path) =>
      isHandle(value) && value.kind === kind ? (value as never) : refuse(path, `a ${kind} handle`),
    ),

  /** Null counts as absent. */
  optional: <Value>(inner: Schema<Value>): Schema<Value | undefined> =>
    withForm({ type: 'optional', item: inner }, (value, path) =>
      value === undefined || value === null ? undefined : inner(value, path),
    ),

  /** The first option that takes the value. Give objects a `literal` field to tell them apart. */
  union: <Options extends readonly [Schema<unknown>, ...Schema<unknown>[]]>(
    ...options: Options
  ): Schema<ReturnType<Options[number]>> =>
    withForm(
      { type: 'union', options },
      (value, path = 'args') => firstMatch(candidates(options, value, path), value, path) as never,
    ),

  array: <Item>(item: Schema<Item>, bounds?: Bounds<number>): Schema<Item[]> =>
    withForm({ type: 'array', item, bounds }, (value, path = 'args') => {
      if (!Array.isArray(value)) refuse(path, 'an array');
      checkBounds(value.length, bounds, path, ' items long');
      return value.map((each, index) => item(each, `${path}[${index}]`));
    }),

  /** An object with any keys that `key` takes. The bounds are of their number. */
  record: <Item>(
    key: Schema<string>,
    item: Schema<Item>,
    bounds?: Bounds<number>,
  ): Schema<Record<string, Item>> =>
    withForm({ type: 'record', key, item, bounds }, (value, path = 'args') => {
      if (!isPlain(value)) refuse(path, 'an object');
      const names = Object.keys(value);
      checkBounds(names.length, bounds, path, ' entries long');
      const result: Record<string, Item> = {};
      for (const name of names) {
        const quoted = JSON.stringify(name);
        const taken = key(name, `the key ${quoted} of ${path}`);
        // JSON.parse can make the first, and a key's own schema the second.
        if (taken === '__proto__' || Object.hasOwn(result, taken))
          throw new TypeError(`${path} cannot have the key ${quoted}`);
        result[taken] = item(value[name], `${path}[${quoted}]`);
      }
      return result;
    }),

  /** Refuses keys that it does not know, so that a misspelt one is not ignored. */
  object: <Fields extends Shape>(fields: Fields): Schema<ObjectOf<Fields>> =>
    withForm({ type: 'object', fields }, (value, path = 'args') => {
      if (!isPlain(value)) refuse(path, 'an object');
      for (const key of Object.keys(value)) {
        if (!Object.hasOwn(fields, key))
          throw new TypeError(`${path} has an unknown key ${JSON.stringify(key)}`);
      }
      const result: Record<string, unknown> = {};
      for (const key of Object.keys(fields)) {
        const given = Object.hasOwn(value, key) ? value[key] : undefined;
        const field = (fields[key] as Schema<unknown>)(given, `${path}.${key}`);
        if (field !== undefined) result[key] = field;
      }
      return result as ObjectOf<Fields>;
    }),
};

/** A method whose argument is checked before `handler` runs. */
export function checked<Given, Args, Result>(
  argument: Schema<Args>,
  handler: (ctx: Given, args: Args) => Result,
): (ctx: Given, args: Args) => Result {
  const method = (ctx: Given, args: Args): Result => handler(ctx, argument(args));
  method.schema = argument;
  return method;
}
