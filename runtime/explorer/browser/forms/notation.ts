// Values as TypeScript writes them, so that no two that differ look alike.
import { INVISIBLE } from '../../reveal.ts';

/** Also the spaces that pass for a plain one, and runs of them, which could lay text out as another field. */
const UNCLEAR = new RegExp(`${INVISIBLE.source}|(?! )\\p{Zs}|(?<=  ) `, 'gu');

export const quoted = (text: string): string =>
  JSON.stringify(text).replace(UNCLEAR, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

/** A name of the module's choosing, which must not pass for another or for the page's own words. */
export const word = (text: string): string => (/^[\w$./-]+$/.test(text) ? text : quoted(text));

function* pieces(value: unknown, indent: string): Generator<string> {
  if (typeof value === 'string') return yield quoted(value);
  if (typeof value === 'bigint') return yield `${value}n`;
  if (typeof value !== 'object' || value === null) return yield String(value);
  if (value instanceof Uint8Array) {
    yield 'bytes 0x';
    for (const byte of value) yield byte.toString(16).padStart(2, '0');
    return;
  }
  const isList = Array.isArray(value);
  let isEmpty = true;
  yield isList ? '[' : '{';
  for (const [key, item] of isList ? value.entries() : Object.entries(value)) {
    yield `${isEmpty ? '' : ','}\n${indent}  ${isList ? '' : `${word(String(key))}: `}`;
    yield* pieces(item, `${indent}  `);
    isEmpty = false;
  }
  yield `${isEmpty ? '' : `\n${indent}`}${isList ? ']' : '}'}`;
}

/** Whole, unless `most` characters are too few. */
export function notation(value: unknown, most = Infinity): string {
  let text = '';
  for (const piece of pieces(value, '')) {
    text += piece;
    if (text.length > most) return `${text.slice(0, most).toWellFormed()}… (the rest is not shown)`;
  }
  return text;
}
