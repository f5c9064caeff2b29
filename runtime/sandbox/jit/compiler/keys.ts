// Computed keys. An index into an array is tested for in place: the engine inlines only so many helpers into one
// function, and a hash function has hundreds of such reads and stores.
import type { AnyNode } from 'acorn';
import type { Emitter } from './emitter.ts';
import { expression, unnamed } from './expressions.ts';
import { isNeverNumber, isShortText } from './kinds.ts';
import { helper } from './names.ts';

function isIndexLiteral(node: AnyNode): boolean {
  return node.type === 'Literal' && typeof node.value === 'number' && node.value >>> 0 === node.value;
}

const isFree = (node: AnyNode): boolean =>
  isIndexLiteral(node) || (node.type === 'Literal' && isShortText(node));

/** Converted and paid for. */
export function keyCode(emitter: Emitter, node: AnyNode): string {
  if (isFree(node)) return expression(emitter, node);
  if (isNeverNumber(node)) return `${helper('toKey')}(${expression(emitter, node)})`;
  const key = node.type === 'Identifier' ? expression(emitter, node) : emitter.temporary();
  const first = node.type === 'Identifier' ? key : `(${key}=${unnamed(emitter, node)})`;
  return `(typeof ${first}=="number"&&(${key}|0)===${key}&&${key}>=0?${key}:${helper('toKey')}(${key}))`;
}

/** The base of `base[key]`. */
export function readableBase(emitter: Emitter, code: string): string {
  // The length comes first, since a test would copy long code once for each link of a chain.
  const isName = code.length <= 64 && /^[\w$]+$/.test(code);
  const base = isName ? code : emitter.temporary();
  return `(typeof ${isName ? base : `(${base}=${code})`}=="string"?${helper('readable')}(${base}):${base})`;
}

/** What `base[key] = value` is to store, paid for. All three are names, and the key is converted already. */
export function storedValue(base: string, key: string, value: string, isSuper: boolean): string {
  // A DataView passes too, but none can take new properties.
  const fitsView = `typeof ${value}=="number"&&${value}===${value}`;
  const fitsArray = `${helper('isArray')}(${base})&&${key}<${base}.length`;
  const isFree = `typeof ${key}=="number"&&(${helper('isView')}(${base})?${fitsView}:${fitsArray})`;
  return `${isFree}?${value}:${helper('prepareStore')}(${base},${key},${value}${isSuper ? ',false' : ''})`;
}
