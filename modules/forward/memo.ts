// The memo of ibc-go's packet-forward-middleware. What either its v10 or its v11 takes is taken.
import { parseDuration } from './duration.ts';
import { membersOf } from './json-members.ts';

export interface Hop {
  /** A channel, or a client for IBC v2. */
  readonly channel: string;
  readonly receiver: string;
  /** For the onward packet. */
  readonly memo: string;
  /** Nanoseconds from each attempt. */
  readonly timeout: bigint;
  readonly retries: number;
  readonly encoding: string | undefined;
}

const DEFAULT_TIMEOUT = 600_000_000_000n;
/** A Go duration is a signed 64-bit number. */
const MAX_TIMEOUT = (1n << 63n) - 1n;
const MAX_RETRIES = 255;

function refuse(field: string, expected: string): never {
  throw new Error(`memo.forward.${field} must be ${expected}`);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function textOf(field: string, value: unknown): string {
  return typeof value === 'string' && value !== '' ? value : refuse(field, 'a string that is not empty');
}

function timeoutOf(value: unknown): bigint {
  let timeout: bigint | undefined;
  if (typeof value === 'string') timeout = parseDuration(value);
  else if (Number.isFinite(value)) timeout = BigInt(Math.trunc(value as number));
  if (timeout === undefined || timeout > MAX_TIMEOUT)
    refuse('timeout', 'a number of nanoseconds or a duration such as "10m", of under 292 years');
  return timeout > 0n ? timeout : DEFAULT_TIMEOUT;
}

function retriesOf(value: unknown): number {
  if (typeof value !== 'number' || value < 0 || value > MAX_RETRIES)
    refuse('retries', `a number from 0 to ${MAX_RETRIES}`);
  return Math.trunc(value);
}

function nextOf(source: string): string {
  if (source === 'null') return '';
  if (!source.startsWith('"')) return source;
  const memo = JSON.parse(source) as string;
  // The next chain would take it for plain text, and leave the tokens with a receiver that was only a placeholder.
  if (memo.trimStart().startsWith('{') && !isJson(memo))
    refuse('next', 'valid JSON if it starts as an object');
  return memo;
}

export function readHop(memo: string): Hop {
  // As in Go, the last of two equal keys counts.
  const source = isJson(memo) && memo.trimStart().startsWith('{') && new Map(membersOf(memo)).get('forward');
  if (!source || !source.startsWith('{')) throw new Error('memo.forward must be an object');
  // v10 reads these keys in any case, and a `Next` that was passed over would end the journey early.
  const given = new Map(membersOf(source).map(([key, value]) => [key.toLowerCase(), value]));
  const field = (name: string): unknown => JSON.parse(given.get(name) ?? 'null');

  if (field('port') !== 'transfer') refuse('port', '"transfer"');
  const encoding = field('encoding');
  return {
    channel: textOf('channel', field('channel')),
    receiver: textOf('receiver', field('receiver')),
    memo: nextOf(given.get('next') ?? 'null'),
    timeout: timeoutOf(field('timeout') ?? 0),
    retries: retriesOf(field('retries') ?? 0),
    encoding: encoding === null ? undefined : textOf('encoding', encoding),
  };
}
