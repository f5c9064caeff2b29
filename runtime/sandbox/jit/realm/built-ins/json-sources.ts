// A second pass over a text that the engine has parsed: for what a reviver is told of it, and for keys with escapes.
import { BYTES } from '../../prices.ts';
import { isObject } from '../coerce.ts';
import { append } from '../iteration.ts';
import { allocate, charge, enter, leave } from '../meter.ts';
import { charCodeAt, create, hasOwn, isArray, sliceText, type Dynamic } from '../natives.ts';
import { createProperty } from '../properties.ts';

const { parse } = JSON;
const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const SPACE = 0x20;

/** A value as it was before any reviver ran, with its text if it is a primitive and else with its parts. */
export interface Parsed {
  readonly value: unknown;
  readonly source: string | undefined;
  readonly parts: Record<PropertyKey, Parsed | undefined> | undefined;
}

const isOpening = (unit: number): boolean => unit === 0x5b || unit === 0x7b;
const isClosing = (unit: number): boolean => unit === 0x5d || unit === 0x7d;

/** Walks a text that the engine has found valid, beside the value that the engine made of it. */
export class SourceReader {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  read(value: unknown): Parsed {
    allocate(BYTES.object + BYTES.text);
    const first = this.#peek();
    if (!isOpening(first)) return { value, source: this.#primitive(), parts: undefined };
    const before = enter(40);
    allocate(4 * BYTES.object);
    const parts = create(null);
    this.#at++;
    for (let index = 0; !isClosing(this.#peek()); index++) {
      const key = first === 0x5b ? index : this.#key();
      // Of keys that are alike the last one counts, and an earlier one may have no value here.
      createProperty(parts, key, this.read(isObject(value) && hasOwn(value, key) ? value[key] : undefined));
      if (this.#peek() === COMMA) this.#at++;
    }
    this.#at++;
    return leave(before, { value, source: undefined, parts });
  }

  /** The value of a text that starts an object or an array. Nesting is not limited, so it keeps a list. */
  rebuild(): unknown {
    const root: unknown[] = [];
    const open: object[] = [root];
    let depth = 0;
    do {
      const next = this.#peek();
      if (next === COMMA || isClosing(next)) {
        this.#at++;
        if (next !== COMMA) depth--;
        continue;
      }
      charge(100);
      const holder = open[depth] as object;
      const key = isArray(holder) ? undefined : this.#key();
      const first = this.#peek();
      const value: unknown = first === 0x5b ? [] : first === 0x7b ? {} : parse(this.#primitive());
      if (key === undefined) append(holder as unknown[], value);
      else createProperty(holder, key, value);
      if (!isOpening(first)) continue;
      this.#at++;
      open[++depth] = value as object;
    } while (depth > 0);
    return root[0];
  }

  #peek(): number {
    while (charCodeAt(this.#text, this.#at) <= SPACE) this.#at++;
    return charCodeAt(this.#text, this.#at);
  }

  /** Takes the colon too. */
  #key(): keyof Dynamic {
    charge(100);
    const key = parse(this.#primitive()) as string;
    this.#peek();
    this.#at++;
    return key;
  }

  #primitive(): string {
    const text = this.#text;
    const start = this.#at;
    let at = start + 1;
    if (charCodeAt(text, start) === QUOTE) {
      while (charCodeAt(text, at) !== QUOTE) at += charCodeAt(text, at) === BACKSLASH ? 2 : 1;
      at++;
    } else {
      for (let unit; (unit = charCodeAt(text, at)) > SPACE && unit !== COMMA && !isClosing(unit);) at++;
    }
    return sliceText(text, start, (this.#at = at));
  }
}
