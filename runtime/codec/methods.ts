// What a module says of its methods, made into bounded plain data of a known shape, whatever was given.
import { DESCRIPTION_LIMITS } from '../../sdk/contract/description.ts';
import { HANDLE_KINDS } from '../../sdk/contract/protocol.ts';
import { fail } from './errors.ts';
import { KINDS, type Bounds, type MethodDescription, type SchemaDescription } from './method-descriptions.ts';
import type { Method } from './schemas/module.ts';

export type { MethodDescription, SchemaDescription };

const MAX_METHODS = 1000;
/** Of choices, denominations, options or fields. */
const MAX_LIST = 1000;
/** Of a name, a choice or a literal. */
const MAX_TEXT = 256;
const MAX_DIGITS = 100;
const BEYOND_BOUNDS = 10n ** BigInt(MAX_DIGITS);
const DECIMAL = new RegExp(`^-?\\d{1,${MAX_DIGITS}}$`);

type Given = Readonly<Record<string, unknown>>;

const CUSTOM = { type: 'custom' } as const;

const fieldsOf = (value: unknown): Given =>
  typeof value === 'object' && value !== null ? (value as Given) : {};
const isText = (value: unknown): value is string => typeof value === 'string' && value.length <= MAX_TEXT;
const isList = (value: unknown): value is unknown[] => Array.isArray(value) && value.length <= MAX_LIST;
const isTexts = (value: unknown): value is string[] => isList(value) && value.every(isText);

function toDecimal(bound: unknown): string | undefined {
  if (typeof bound === 'bigint')
    return -BEYOND_BOUNDS < bound && bound < BEYOND_BOUNDS ? String(bound) : undefined;
  if (Number.isSafeInteger(bound)) return String(bound);
  return typeof bound === 'string' && DECIMAL.test(bound) ? bound : undefined;
}

function toNumber(bound: unknown): number | undefined {
  const number = typeof bound === 'bigint' ? Number(bound) : bound;
  return Number.isFinite(number) ? (number as number) : undefined;
}

function readBounds<Bound>(given: Given, read: (bound: unknown) => Bound | undefined): Bounds<Bound> {
  const [min, max] = [read(given.min), read(given.max)];
  return { ...(min !== undefined && { min }), ...(max !== undefined && { max }) };
}

function readSchema(value: unknown, depth: number, room: { parts: number }): SchemaDescription {
  const given = fieldsOf(value);
  const { type, choices, denoms, options, fields } = given;
  if (type === 'custom' || depth > DESCRIPTION_LIMITS.depth || room.parts-- <= 0) return CUSTOM;
  const inner = (part: unknown): SchemaDescription => readSchema(part, depth + 1, room);
  switch (type) {
    case 'boolean':
    case 'address':
    case 'denom':
    case 'unknown':
      return { type };
    case 'string':
    case 'bytes':
    case 'integer':
      return { type, ...readBounds(given, toNumber) };
    case 'bigint':
      return { type, ...readBounds(given, toDecimal) };
    case 'coin':
      return { type, ...(isTexts(denoms) && { denoms }), ...readBounds(given, toDecimal) };
    case 'oneOf':
      return isTexts(choices) ? { type, choices } : CUSTOM;
    case 'literal': {
      const only = given.value;
      const isPlain = only === null || typeof only === 'boolean' || Number.isFinite(only) || isText(only);
      return isPlain ? { type, value: only as string } : CUSTOM;
    }
    case 'handle':
      return HANDLE_KINDS.includes(given.kind as never) ? { type, kind: given.kind as string } : CUSTOM;
    case 'optional':
    case 'coins':
      return { type, item: inner(given.item) };
    case 'array':
      return { type, item: inner(given.item), ...readBounds(given, toNumber) };
    case 'record':
      return { type, item: inner(given.item), key: inner(given.key), ...readBounds(given, toNumber) };
    case 'union':
      return isList(options) && options.length > 0 ? { type, options: options.map(inner) } : CUSTOM;
    case 'object': {
      const listed = isList(fields) ? fields.map(fieldsOf) : undefined;
      const names = listed?.map(({ name }) => name);
      if (listed === undefined || !isTexts(names) || names.includes('__proto__')) return CUSTOM;
      return {
        type,
        fields: listed.map(({ name, schema }) => ({ name: name as string, schema: inner(schema) })),
      };
    }
    default:
      return CUSTOM;
  }
}

/** Takes what the guest half of the SDK answers with. */
export function readMethods(value: unknown): MethodDescription[] {
  if (!Array.isArray(value)) fail('INVALID_ENCODING', 'the methods of a module must be a list');
  if (value.length > MAX_METHODS)
    fail('LIMIT', `the module has ${value.length} methods, and at most ${MAX_METHODS} can be listed`);
  return value.map(fieldsOf).flatMap(({ kind, name, schema, funds, fundsVary }) => {
    if (!KINDS.includes(kind as never) || !isText(name)) return [];
    return {
      kind: kind as MethodDescription['kind'],
      name,
      schema: schema === null ? null : readSchema(schema, 1, { parts: DESCRIPTION_LIMITS.parts }),
      funds: funds === 'any' ? funds : Array.isArray(funds) ? funds.filter(isText).slice(0, MAX_LIST) : [],
      fundsVary: fundsVary === true,
    };
  });
}

export function methodToWire({ schema, funds, ...rest }: MethodDescription): Method {
  const anyFunds = funds === 'any';
  return {
    ...rest,
    schema: schema === null ? '' : JSON.stringify(schema),
    anyFunds,
    denoms: anyFunds ? [] : [...funds],
  };
}

function parseSchema(text: string): unknown {
  try {
    return text === '' ? null : JSON.parse(text);
  } catch {
    return CUSTOM;
  }
}

/** A node is trusted no more than a module. */
export function methodsFromWire(methods: readonly Method[]): MethodDescription[] {
  return readMethods(
    methods.map((method) => ({
      ...method,
      schema: parseSchema(method.schema),
      funds: method.anyFunds ? 'any' : method.denoms,
    })),
  );
}
