// The kinds of field that a form is made of, and which stands for each schema.
import type { MethodDescription, SchemaDescription } from '../../../codec/method-descriptions.ts';
import { quoted, word } from './notation.ts';

/** A schema that needs more fields, or more choices, is written as JSON. */
const MAX_FIELDS = 300;
const MAX_CHOICES = 3000;

export interface Bounds {
  readonly min?: number | string | undefined;
  readonly max?: number | string | undefined;
}

export interface Part {
  readonly name: string;
  readonly shape: Shape;
}

export type Shape =
  | { readonly type: 'address' | 'denom' | 'json' | 'handle' }
  | ({ readonly type: 'string' | 'bytes' | 'integer' | 'bigint' } & Bounds)
  | { readonly type: 'choice'; readonly values: readonly (string | number | boolean | null)[] }
  | { readonly type: 'optional'; readonly item: Shape }
  | ({ readonly type: 'list' | 'record'; readonly item: Shape } & Bounds)
  | { readonly type: 'union'; readonly options: readonly Part[] }
  | { readonly type: 'group'; readonly parts: readonly Part[] };

export const JSON_SHAPE: Shape = { type: 'json' };

const group = (parts: Readonly<Record<string, Shape>>): Shape => ({
  type: 'group',
  parts: Object.entries(parts).map(([name, shape]) => ({ name, shape })),
});

const coin = (denoms: readonly string[] | undefined, bounds: Bounds): Shape =>
  group({
    denom: denoms === undefined ? { type: 'denom' } : { type: 'choice', values: denoms },
    amount: { ...bounds, type: 'bigint' },
  });

/** By its literal field, if it has one. */
function nameOfOption(schema: SchemaDescription): string {
  if (schema.type === 'literal')
    return typeof schema.value === 'string' ? quoted(schema.value) : String(schema.value);
  if (schema.type !== 'object') return schema.type;
  const tag = schema.fields.find((field) => field.schema.type === 'literal');
  if (tag !== undefined) return `${word(tag.name)}: ${nameOfOption(tag.schema)}`;
  return `{ ${schema.fields
    .slice(0, 3)
    .map(({ name }) => word(name))
    .join(', ')}${schema.fields.length > 3 ? ', …' : ''} }`;
}

/** What a coin's schema says when its author has said nothing. */
const BANK_MAX = String(2n ** 256n - 1n);

function toShape(schema: SchemaDescription): Shape {
  switch (schema.type) {
    case 'address':
    case 'denom':
    case 'handle':
      return { type: schema.type };
    case 'string':
    case 'bytes':
    case 'integer':
    case 'bigint':
      return schema;
    case 'boolean':
      return { type: 'choice', values: [true, false] };
    case 'oneOf':
      return { type: 'choice', values: schema.choices };
    case 'literal':
      return { type: 'choice', values: [schema.value] };
    case 'coin':
      return coin(schema.denoms, { min: schema.min, max: schema.max === BANK_MAX ? undefined : schema.max });
    case 'optional':
      return { type: 'optional', item: toShape(schema.item) };
    case 'coins':
    case 'array':
      return { ...schema, type: 'list', item: toShape(schema.item) };
    case 'record': {
      const key = toShape(schema.key);
      const item = group({
        key: key.type === 'json' ? { type: 'string' } : key,
        value: toShape(schema.item),
      });
      return { type: 'record', item, min: schema.min, max: schema.max };
    }
    case 'union':
      return {
        type: 'union',
        options: schema.options.map((option) => ({ name: nameOfOption(option), shape: toShape(option) })),
      };
    case 'object': {
      // Of two fields with one name, only one could be sent.
      if (new Set(schema.fields.map(({ name }) => name)).size < schema.fields.length) return JSON_SHAPE;
      return {
        type: 'group',
        parts: schema.fields.map(({ name, schema }) => ({ name, shape: toShape(schema) })),
      };
    }
    default:
      return JSON_SHAPE;
  }
}

function everyShapeIn(shape: Shape): Shape[] {
  if ('item' in shape) return [shape, ...everyShapeIn(shape.item)];
  const parts = shape.type === 'group' ? shape.parts : shape.type === 'union' ? shape.options : [];
  return [shape, ...parts.flatMap((part) => everyShapeIn(part.shape))];
}

export function shapeOfArgument({ schema }: MethodDescription): Shape {
  const shape = schema === null ? JSON_SHAPE : toShape(schema);
  const all = everyShapeIn(shape);
  const choices = all.reduce((sum, each) => sum + (each.type === 'choice' ? each.values.length : 0), 0);
  return all.length > MAX_FIELDS || choices > MAX_CHOICES ? JSON_SHAPE : shape;
}

/** Undefined if it takes none. A rule that varies may take other coins from this sender than it has named. */
export function shapeOfFunds({ kind, funds, fundsVary }: MethodDescription): Shape | undefined {
  if (kind === 'query' || (funds.length === 0 && !fundsVary)) return undefined;
  const denoms = funds === 'any' || fundsVary ? undefined : [...new Set(funds)];
  return { type: 'list', item: coin(denoms, { min: 1 }), max: denoms?.length };
}
