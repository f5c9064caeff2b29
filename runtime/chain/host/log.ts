import type { Context } from '../../store/context.ts';
import { tracerOf } from '../trace/scope.ts';
import { shorten } from '../trace/tracer.ts';

const MAX_LOG_LINES = 200;
const MAX_LOG_LINE_LENGTH = 2000;

/** A line for a module's author, in the transaction's log and its trace. Consensus ignores both. */
export function logFor(context: Context, module: string, line: string): void {
  tracerOf(context)?.note('log', () => ({ name: shorten(line) }));
  if (context.scope.log.length < MAX_LOG_LINES)
    context.scope.print(`${module}: ${line.slice(0, MAX_LOG_LINE_LENGTH)}`);
}
