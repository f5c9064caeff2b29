import { parsePattern } from './parser.ts';
import { BadPattern } from './scanner.ts';

/** For the compiler, on the host: why a literal cannot be used, if it cannot. */
export function checkPattern(source: string, flags: string): string | undefined {
  try {
    parsePattern(source, flags);
    return undefined;
  } catch (error) {
    if (error instanceof BadPattern) return error.reason;
    throw error;
  }
}
