// One line for each event, on standard error: JSON, or `key=value` text when a person is watching.
import { printable } from '../codec/printable.ts';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'none'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

type Fields = Readonly<Record<string, string | number | bigint | boolean | undefined>>;
export type Log = Record<Exclude<LogLevel, 'none'>, (message: string, fields?: Fields) => void>;

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Modules choose some of the text that is logged, so nothing that could steer a terminal is written as it is. */
function toJson(value: unknown): string {
  return printable(
    JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item)),
  );
}

function format(level: LogLevel, message: string, fields: Fields): string {
  const time = new Date().toISOString();
  if (!process.stderr.isTTY) return toJson({ time, level, message, ...fields });
  const pairs = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}=${toJson(value).replace(/^"([\w.:/-]+)"$/, '$1')}`);
  return `${time.slice(11, 23)} ${level.padEnd(5)} ${message}${pairs.join('')}`;
}

function ignore(): void {}

export function createLog(least: LogLevel, shared: Fields = {}): Log {
  // A full disk or a closed pipe loses log lines, and must not stop the chain.
  process.stderr.off('error', ignore).on('error', ignore);
  const writer = (level: LogLevel): Log['info'] =>
    LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(least)
      ? ignore
      : (message, fields) =>
          void process.stderr.write(`${format(level, message, { ...shared, ...fields })}\n`);
  return { debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') };
}
