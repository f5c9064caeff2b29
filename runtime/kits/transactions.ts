// Messages and results as users of the test kit and of the client see them.
import { messageEvents, readFailure } from '../chain/results.ts';
import { parseCoinsText, toCoin } from '../chain/bank/coins.ts';
import { readDebugInfo, type DebugInfo } from '../chain/trace/info.ts';
import { ChainError, fail, quote } from '../codec/errors.ts';
import { findMessageType, type Field, type MessageType } from '../codec/protobuf.ts';
import type { Any, Coin } from '../codec/schemas/base.ts';
import { TxMsgData } from '../codec/schemas/tx.ts';
import type { ChainEvent } from '../store/context.ts';

/** `value` is the encoded message, or a plain object with CosmJS's field names. */
export interface Message {
  readonly typeUrl: string;
  readonly value: Uint8Array | object;
}

/** Text such as `100stake,5uatom`, or a list. */
export type Coins = string | readonly { readonly denom: string; readonly amount: bigint | string }[];

interface Outcome extends DebugInfo {
  readonly height: bigint;
  readonly gasUsed: bigint;
  /** What the messages emitted. Empty after a failure. */
  readonly events: readonly ChainEvent[];
  /** What modules logged. */
  readonly log: string;
}

export type TransactionResult<Value = unknown> = Outcome &
  (
    | { readonly ok: true; readonly value: Value; readonly error: undefined }
    | {
        readonly ok: false;
        readonly value: undefined;
        readonly error: { readonly code: string; readonly message: string };
      }
  );

/** Throws a failure with its `code`, its log as `detail`, and the whole `result`. */
export function requireSuccess<Result extends Pick<TransactionResult, 'error' | 'log'>>(
  result: Result,
  step?: string,
): Result & { ok: true } {
  if (result.error === undefined) return result as Result & { ok: true };
  const { code, message } = result.error;
  const text = step === undefined ? message : `${step} failed: ${message}`;
  const error = new ChainError({ code, codespace: '', number: 1 }, text, result.log || undefined);
  // Not enumerable, or an uncaught error would be printed with its whole trace.
  throw Object.defineProperty(error, 'result', { value: result });
}

/** With another value, if it succeeded. */
export function mapValue<Result extends TransactionResult, Value>(
  result: Result,
  convert: (value: (Result & { ok: true })['value']) => Value,
): Omit<Result, keyof TransactionResult> & TransactionResult<Value> {
  return (result.ok ? { ...result, value: convert(result.value) } : result) as never;
}

export function toCoins(coins: Coins = []): Coin[] {
  if (typeof coins === 'string') return parseCoinsText(coins).map(toCoin);
  return coins.map(({ denom, amount }) => ({ denom, amount: String(amount) }));
}

function isEmpty(value: unknown): boolean {
  return !value || (value as { length?: number }).length === 0;
}

function conformField({ type }: Field, value: unknown): unknown {
  if (typeof type !== 'string') return conform(type, value);
  const isWhole = Number.isSafeInteger(value) || (typeof value === 'string' && /^-?\d+$/.test(value));
  return type.endsWith('64') && isWhole ? BigInt(value as string) : value;
}

/** Lets a number stand for a 64-bit integer, as CosmJS does, but refuses a misspelt field, which CosmJS drops. */
export function conform(type: MessageType<unknown>, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([name, part]) => {
    const field = type.fields.find((each) => each.name === name);
    if (field === undefined)
      return isEmpty(part) ? [name] : fail('INVALID_ARGUMENT', `${type.name} has no field ${quote(name)}`);
    return [
      name,
      Array.isArray(part) ? part.map((item) => conformField(field, item)) : conformField(field, part),
    ];
  });
  return Object.fromEntries(entries);
}

export function packMessage({ typeUrl, value }: Message): Any {
  if (value instanceof Uint8Array) return { typeUrl, value };
  const type = findMessageType(typeUrl) ?? fail('UNKNOWN_REQUEST', `there is no message ${quote(typeUrl)}`);
  if (typeof value !== 'object' || value === null)
    fail('INVALID_ARGUMENT', `the value of ${typeUrl} must be an object or bytes`);
  return type.pack(conform(type, value) as never);
}

interface AbciResult {
  readonly code: number;
  readonly codespace?: string | undefined;
  readonly log?: string | undefined;
  readonly info?: string | undefined;
  readonly data?: Uint8Array | undefined;
  readonly gasUsed: bigint;
  readonly events: readonly ChainEvent[];
}

/** The value is the messages' responses, decoded. */
export function readResult(height: bigint, result: AbciResult): TransactionResult<unknown[]> {
  const { code, codespace = '', log = '', data = new Uint8Array(), gasUsed } = result;
  const events = messageEvents(result.events);
  const debug = readDebugInfo(result.info);
  if (code !== 0) {
    const failure = readFailure({ code, codespace, log });
    const error = { code: failure.error.code, message: failure.error.message };
    return { ok: false, value: undefined, error, gasUsed, events, log: failure.log, height, ...debug };
  }
  const value = TxMsgData.decode(data).msgResponses.map(
    (response) => findMessageType(response.typeUrl)?.decode(response.value) ?? response,
  );
  return { ok: true, value, error: undefined, gasUsed, events, log, height, ...debug };
}
