// Object literals.
import type { Literal, ObjectExpression, Property, SpreadElement } from 'acorn';
import { BYTES, LOAD_TICKS, SYNTAX_TICKS } from '../prices.ts';
import { guardedKey, keyText, mayBeIndex, memberKey } from './classes.ts';
import type { Emitter } from './emitter.ts';
import { expression, fieldValue } from './expressions.ts';
import { methodCode } from './functions.ts';
import { mayBeWide } from './kinds.ts';
import { helper, joined, quoted } from './names.ts';

type Member = Property | SpreadElement;

/** From this many properties on, the engine makes a literal a hash table, which is slower to copy. */
const TABLE_PROPERTIES = 128;
const TABLE_TICKS = 40;
const DELETION_TICKS = 8;
/** So few indices are quick to copy, however often the engine does. */
const FEW_INDICES = 32;
/** So few properties have too few shapes to count. */
const FEW_ADDED = 4;

function isPrototypeKey({ computed, key }: Property): boolean {
  return !computed && (key.type === 'Identifier' ? key.name : (key as Literal).value) === '__proto__';
}

/** The key is held for the guard on its value. */
function computedNumber(emitter: Emitter, node: Property, filling: string | undefined): string {
  const { temporaries } = emitter.frame;
  const key = emitter.temporary();
  const code = `[${key}=${guardedKey(emitter, node, filling)}]:${fieldValue(expression(emitter, node.value), key)}`;
  emitter.frame.temporaries = temporaries;
  return code;
}

/** `filling` names the realm's count of the literal's indices, if it has one. */
function property(emitter: Emitter, node: Member, filling: string | undefined): string {
  if (node.type === 'SpreadElement')
    return `...${helper('copyable')}(${expression(emitter, node.argument)}${filling ? `,0,${filling}` : ''})`;
  if (isPrototypeKey(node) && node.kind === 'init' && !node.method) {
    emitter.cost.add(SYNTAX_TICKS.definition, 4 * BYTES.object);
    const value = expression(emitter, node.value);
    return node.shorthand ? `["__proto__"]:${value}` : `__proto__:${helper('literalPrototype')}(${value})`;
  }
  if (node.computed && mayBeWide(node.value)) return computedNumber(emitter, node, filling);
  const key = memberKey(emitter, node, filling);
  if (node.kind !== 'init')
    emitter.cost.add(SYNTAX_TICKS.definition + SYNTAX_TICKS.newProperty, BYTES.keyedProperty);
  if (node.kind !== 'init' || node.method) return methodCode(emitter, node.kind, key, node.value);
  const value = expression(emitter, node.value);
  return `${key}:${node.computed ? value : fieldValue(value, quoted(keyText(node.key)), node.value)}`;
}

function mayGetManyIndices(properties: readonly Member[]): boolean {
  const sources = properties.filter((item) => item.type === 'SpreadElement' || mayBeIndex(item));
  return sources.length > (sources.some(({ type }) => type === 'SpreadElement') ? 1 : FEW_INDICES);
}

/** The literal's own shapes are made once, and again for each property that comes to hold a wide number. */
function chargeShapes(emitter: Emitter, properties: readonly Member[]): void {
  const { length } = properties;
  if (length >= TABLE_PROPERTIES) return emitter.cost.add(length * TABLE_TICKS);
  // A deletion makes a hash table of it.
  emitter.cost.add(Math.max(length - LOAD_TICKS.fewProperties, 0) * DELETION_TICKS);
  const wide = properties.filter((item) => item.type === 'Property' && mayBeWide(item.value)).length;
  emitter.loadTicks += wide * Math.max(length - LOAD_TICKS.fewProperties, 0) * LOAD_TICKS.literalPair;
}

export function object(emitter: Emitter, { properties }: ObjectExpression): string {
  const { length } = properties;
  emitter.cost.add(SYNTAX_TICKS.literal, BYTES.object + length * BYTES.slot);
  chargeShapes(emitter, properties);
  // From the first spread, computed key or prototype on, the engine adds properties one at a time.
  const firstDynamic = properties.findIndex(
    (item) => item.type === 'SpreadElement' || item.computed || isPrototypeKey(item),
  );
  if (firstDynamic >= 0) emitter.cost.add((length - firstDynamic) * SYNTAX_TICKS.newProperty);
  const isCounted = length > (firstDynamic >= 0 ? FEW_ADDED : LOAD_TICKS.fewProperties);
  const steps = isCounted ? [`${helper('addProperties')}(${length})`] : [];
  const filling = mayGetManyIndices(properties) ? emitter.temporary() : undefined;
  if (filling !== undefined) steps.push(`${filling}=${helper('filling')}()`);
  const code = `{${joined(properties.map((item) => property(emitter, item, filling)))}}`;
  return steps.length === 0 ? code : `(${joined([...steps, code])})`;
}
