import { existsSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { ChainError, quote } from '../codec/errors.ts';
import { jsonToValue, parseJson } from '../codec/json.ts';
import { readTextFile } from '../codec/text-file.ts';
import { SECOND } from '../codec/time.ts';
import { asUsage, UsageError } from './output.ts';

/** Bytes take twice their size as hexadecimal, and a file may be UTF-16 as well. */
const MAX_ARGUMENT_FILE_BYTES = 8 * 1024 * 1024;

/** A module's argument, given as JSON or as `@file`. */
export function readArgument(given: string | undefined, what = 'the argument'): unknown {
  if (given === undefined) return undefined;
  const path = given.startsWith('@') ? given.slice(1) : undefined;
  const text = path === undefined ? given : asUsage(() => readTextFile(path, MAX_ARGUMENT_FILE_BYTES));
  return asUsage(() => jsonToValue(parseJson(text, path ?? what), path ?? what));
}

/** For `catch`. A schema's refusal, such as "args must be an object", does not say that `args` was left out, or whose it is. */
export function explainMissing(
  args: unknown,
  whose: string,
  how = 'after the other arguments',
): (error: unknown) => never {
  return (error) => {
    if (args === undefined && error instanceof ChainError && error.message.startsWith('args must be '))
      error.message += `, but ${whose} was given none; give it as JSON ${how}`;
    throw error;
  };
}

/** What a command's `<file>` names: a file, or else stored code by its hash. */
export function readCodeArgument(given: string): { path: string } | { codeHash: string } {
  return /^[\da-f]{64}$/i.test(given) && !existsSync(given)
    ? { codeHash: given.toLowerCase() }
    : { path: given };
}

/** What a module is called unless it is given a name. */
export function nameOfFile(path: string): string {
  const stem = basename(path, extname(path));
  return stem === 'index' ? basename(dirname(resolve(path))) : stem;
}

export function readWholeNumber(option: string, text: string, bits = 64): bigint {
  if (!/^\d{1,20}$/.test(text))
    throw new UsageError(`${option} takes a whole number, not ${JSON.stringify(text)}`);
  if (BigInt(text) >> BigInt(bits) > 0n) throw new UsageError(`${option} must be below 2^${bits}`);
  return BigInt(text);
}

const UNITS = { s: SECOND, m: 60n * SECOND, h: 3600n * SECOND, d: 86_400n * SECOND };

/** In nanoseconds. */
export function readDuration(option: string, text: string): bigint {
  if (!/^(\d{1,10}[smhd])+$/.test(text)) {
    throw new UsageError(`${option} takes a duration such as 30s, 5m, 336h or 14d, not ${quote(text)}`);
  }
  return [...text.matchAll(/(\d+)(\D)/g)].reduce(
    (sum, [, count, unit]) => sum + BigInt(count as string) * UNITS[unit as keyof typeof UNITS],
    0n,
  );
}

/** Items with commas between them. It may be given more than once. */
export function readList(text: string, earlier: readonly string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes('')) throw new UsageError(`the list ${quote(text)} has an empty item`);
  return [...earlier, ...items];
}
