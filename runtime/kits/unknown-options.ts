// Plain JavaScript can misspell an option. That is warned of and not refused, since a program may pass a wider object.
import { quote } from '../codec/errors.ts';

const warned = new Set<string>();

export function warnOnce(text: string): void {
  if (warned.has(text)) return;
  warned.add(text);
  console.warn(`portcullis: ${text}`);
}

/** Those in `unlisted` work too, but are not offered. */
export function warnOfUnknown(
  call: string,
  options: object,
  known: readonly string[],
  unlisted: readonly string[] = [],
): void {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(name) && !unlisted.includes(name))
      warnOnce(`${call} has no option ${quote(name)}, and passes over it; it takes ${known.join(', ')}`);
  }
}
