// JSON. The engine parses, without recursion. Writing is ours, since its size is known only as it goes.
import { BYTES } from '../../prices.ts';
import { kindOf } from '../boxes.ts';
import { chargePropertyName, isObject, toInteger, toNumber, toPiece, toText } from '../coerce.ts';
import { append } from '../iteration.ts';
import { keysOf } from '../listing.ts';
import { allocate, charge, enter, leave } from '../meter.ts';
import {
  call,
  charCodeAt,
  isArray,
  mapGet,
  mapSet,
  max,
  min,
  NativeMap,
  sliceText,
  uncurry,
  type Callable,
  type Dynamic,
} from '../natives.ts';
import { against } from '../operators.ts';
import { createProperty, deletedKey } from '../properties.ts';
import { addProperties } from '../shapes.ts';
import { allocateText, flatten, TextBuilder } from '../text.ts';
import { matchNatively, noteWideNumbers } from './json-numbers.ts';
import { SourceReader, type Parsed } from './json-sources.ts';
import { defineMembers, KEEP, priced } from './table.ts';

const {
  parse: parseNatively,
  stringify: stringifyNatively,
  rawJSON,
  isRawJSON,
} = JSON as JSON & {
  rawJSON(text: string): object;
  isRawJSON(value: unknown): boolean;
};
const { is } = Object;
const objectPrototype = Object.prototype;
const numberPrototype = Number.prototype;
const stringPrototype = String.prototype;
const booleanPrototype = Boolean.prototype;
const bigintPrototype = BigInt.prototype;
const isWellFormed = uncurry(String.prototype.isWellFormed);
const includes = uncurry(String.prototype.includes);
const repeat = uncurry(String.prototype.repeat);

/** Calling the engine's matcher costs as much as looking at this many characters. */
const TINY_TEXT = 14;
const MAY_BE_ESCAPED = /[^ !#-[\]-\ud7ff]/;

function needsNoEscapes(text: string): boolean {
  if (text.length > TINY_TEXT) return matchNatively(MAY_BE_ESCAPED, text) === null;
  for (let index = 0; index < text.length; index++) {
    const unit = charCodeAt(text, index);
    if (unit < 0x20 || unit === 0x22 || unit === 0x5c || unit >= 0xd800) return false;
  }
  return true;
}

function quote(text: string): string {
  charge(30 + text.length * 5);
  if (needsNoEscapes(flatten(text))) return '"' + text + '"';
  charge(100 + text.length * 6);
  // The engine is slow to escape a lone surrogate.
  if (!isWellFormed(text)) charge(text.length * 100);
  return stringifyNatively(text);
}

/** What goes before the value of an object's first member, and of a later one. */
interface Label {
  readonly first: string;
  readonly later: string;
}

const labelFor = (quoted: string): Label => ({ first: '{' + quoted + ':', later: ',' + quoted + ':' });

/** For keys that were written lately. It outlives a call, and changes no price. */
let labels = new NativeMap<string, Label>();
let labelCount = 0;
const MAX_LABELS = 512;
const SHORT_KEY = 32;

function labelOf(key: string): Label {
  if (key.length > SHORT_KEY) return labelFor(quote(key));
  charge(90 + key.length * 10);
  let label = mapGet(labels, key);
  if (label !== undefined) return label;
  if (!needsNoEscapes(key)) return labelFor(quote(key));
  if (labelCount++ % MAX_LABELS === 0) labels = new NativeMap();
  mapSet(labels, key, (label = labelFor('"' + key + '"')));
  return label;
}

function unbox(value: Dynamic, prototype = kindOf(value)): unknown {
  if (prototype === objectPrototype) return value;
  if (prototype === numberPrototype) return toNumber(value);
  if (prototype === stringPrototype) return toText(value);
  return prototype === booleanPrototype || prototype === bigintPrototype
    ? call((prototype as object).valueOf, value)
    : value;
}

function primitiveText(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'number') return value - value === 0 ? toPiece(value) : 'null';
  if (typeof value === 'bigint') throw new TypeError('JSON cannot hold a bigint; write it as a string');
  return value === true ? 'true' : value === false ? 'false' : 'null';
}

class Writer {
  readonly output = new TextBuilder();
  readonly #open: object[] = [];
  #depth = 0;
  /** The last result of `JSON.rawJSON` that was prepared. */
  #raw: object | undefined;
  readonly #replace: Callable | undefined;
  readonly #only: string[] | undefined;
  readonly #gap: string;

  constructor(replacer: unknown, gap: string) {
    this.#replace = typeof replacer === 'function' ? (replacer as Callable) : undefined;
    this.#only = isArray(replacer) ? keysNamed(replacer) : undefined;
    this.#gap = gap;
  }

  /** The value that is to be written for a key, or undefined if it has no JSON. */
  prepare(holder: object, key: string | number): unknown {
    charge(80);
    const value = (holder as Dynamic)[key];
    const isFinal = typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
    return isFinal && this.#replace === undefined ? value : this.#convert(holder, key, value);
  }

  #convert(holder: object, key: string | number, given: unknown): unknown {
    let value = given;
    if (isObject(value) || typeof value === 'bigint') {
      const { toJSON } = value as Dynamic;
      if (typeof toJSON === 'function') value = call(toJSON, value, toPiece(key));
    }
    if (this.#replace !== undefined) value = call(this.#replace, holder, toPiece(key), value);
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (!isObject(value) || isArray(value)) return value;
    const prototype = kindOf(value);
    if (prototype === null && isRawJSON(value)) this.#raw = value;
    return unbox(value, prototype);
  }

  /** `head` is what goes before the value. */
  write(head: string, value: unknown, indent: string): void {
    if (typeof value !== 'object' || value === null) return this.output.add(head + primitiveText(value));
    if (value === this.#raw) return this.output.add(head + ((value as Dynamic).rawJSON as string));
    if (head !== '') this.output.add(head);
    this.#container(value as Dynamic, indent);
  }

  #container(value: Dynamic, outer: string): void {
    const before = enter(20 + this.#depth);
    for (let index = 0; index < this.#depth; index++) {
      if (this.#open[index] === value) throw new TypeError('JSON cannot hold a circular structure');
    }
    this.#open[this.#depth++] = value;
    const inner = this.#gap === '' ? '' : outer + this.#gap;
    if (isArray(value)) this.#elements(value, outer, inner);
    else this.#members(value, outer, inner);
    this.#depth--;
    leave(before);
  }

  #elements(list: unknown[], outer: string, inner: string): void {
    const { length } = list;
    for (let index = 0; index < length; index++)
      this.write((index === 0 ? '[' : ',') + inner, this.prepare(list, index), inner);
    this.output.add(length === 0 ? '[]' : outer + ']');
  }

  #members(object: Dynamic, outer: string, inner: string): void {
    const names = this.#only ?? keysOf(object);
    let isEmpty = true;
    for (let index = 0; index < names.length; index++) {
      const name = names[index] as string;
      const item = this.prepare(object, name);
      if (item === undefined) continue;
      if (inner !== '') this.write((isEmpty ? '{' : ',') + inner + quote(name) + ': ', item, inner);
      else this.write(isEmpty ? labelOf(name).first : labelOf(name).later, item, inner);
      isEmpty = false;
    }
    this.output.add(isEmpty ? '{}' : outer + '}');
  }
}

function keysNamed(list: unknown[]): string[] {
  const names: string[] = [];
  for (let index = 0; index < list.length; index++) {
    charge(20 + names.length * 3);
    const item = isObject(list[index]) ? unbox(list[index] as Dynamic) : list[index];
    if (typeof item !== 'string' && typeof item !== 'number') continue;
    const name = chargePropertyName(toText(item));
    let at = 0;
    while (at < names.length && names[at] !== against(names[at], name)) at++;
    if (at === names.length) append(names, name);
  }
  return names;
}

function stringify(value: unknown, replacer: unknown, givenSpace: unknown): string | undefined {
  const space = isObject(givenSpace) ? unbox(givenSpace) : givenSpace;
  let gap = typeof space === 'string' ? sliceText(flatten(space), 0, 10) : '';
  if (typeof space === 'number') gap = repeat(' ', min(max(toInteger(space), 0), 10));
  const writer = new Writer(replacer, gap);
  const prepared = writer.prepare({ '': value }, '');
  if (prepared === undefined) return undefined;
  writer.write('', prepared, gap === '' ? '' : '\n');
  return writer.output.finish();
}

function revive(holder: Dynamic, key: string, reviver: Callable, given: Parsed | undefined): unknown {
  const before = enter(40);
  const value = holder[key];
  // An earlier call of the reviver may have put something else here.
  const parsed = given !== undefined && is(given.value, against(given.value, value)) ? given : undefined;
  if (isObject(value)) {
    const names = isArray(value) ? undefined : keysOf(value);
    const count = (names ?? (value as unknown as unknown[])).length;
    for (let index = 0; index < count; index++) {
      const name = names?.[index] ?? toPiece(index);
      const revived = revive(value, name, reviver, parsed?.parts?.[name]);
      charge(100);
      if (revived === undefined) delete value[deletedKey(value, name)];
      else createProperty(value, name, revived);
    }
  }
  allocate(BYTES.object + BYTES.slot);
  const context = parsed?.source === undefined ? {} : { source: parsed.source };
  return leave(before, call(reviver, holder, key, value, context));
}

function chargeParsing(given: unknown): string {
  const text = toText(given);
  charge(text.length * 44);
  // At worst every three characters are an object.
  allocate(BYTES.object + text.length * 12);
  allocateText(text.length);
  return text;
}

/** The last escape of a key, with the rest of that key and its colon. It is found in linear time. */
const ESCAPED_KEY = /\\[^][^"\\]*"[\t\n\r ]*:/;

/**
 * The engine compares a key's text, escapes and all, with the keys of shapes that it has made, and may take `"\n"` for a
 * backslash. Which shapes it has depends on earlier calls, so the value of a text with such a key is built again.
 */
function valueOf(text: string): unknown {
  const value: unknown = parseNatively(text);
  if (isObject(value) && includes(text, '\\') && matchNatively(ESCAPED_KEY, text) !== null)
    return new SourceReader(text).rebuild();
  noteWideNumbers(text, value);
  return value;
}

function parse(given: unknown, reviver: unknown): unknown {
  const text = chargeParsing(given);
  addProperties(text.length >> 3);
  const value = valueOf(text);
  if (typeof reviver !== 'function') return value;
  allocate(BYTES.object);
  return revive({ '': value }, '', reviver as Callable, new SourceReader(text).read(value));
}

export function installJson(): object {
  return defineMembers({}, JSON, {
    isRawJSON: priced(20),
    parse: priced(150, parse),
    rawJSON: priced(600, (text: unknown) => rawJSON(chargeParsing(text))),
    stringify: priced(60, stringify),
    [Symbol.toStringTag]: KEEP,
  });
}
