import { ChainError } from '../codec/errors.ts';
import { valueToJson } from '../codec/json.ts';
import { printable } from '../codec/printable.ts';

export const EXIT_FAILURE = 1;
export const EXIT_USAGE = 2;

/** The command line itself is wrong. */
export class UsageError extends Error {
  readonly code = 'USAGE';
}

/** Input that cannot be read is a mistake in the command, and not a verdict on what it was to check. */
export function asUsage<Result>(work: () => Result, prefix = ''): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ChainError ? new UsageError(prefix + error.message) : error;
  }
}

export function print(text = ''): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printError(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** One line. A bigint is written as a string of digits, and bytes as `{"$bytes": hex}`. */
export function printJson(value: unknown): void {
  print(JSON.stringify(valueToJson(value)));
}

/** In columns. A cell may be a stranger's text, so it cannot start a row of its own. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  for (const row of rows)
    print(
      row
        .map((cell, column) => cell.replace(/\s/g, ' ').padEnd(widths[column]!))
        .join('  ')
        .trimEnd(),
    );
}
