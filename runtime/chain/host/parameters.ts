// Everything that a guest sends is hostile. These turn it into typed values or a clear refusal.
import { asBuffer } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { decodeEntries, decodeScanned, scanParameters, type EncodedValue } from '../../codec/values.ts';
import { MAX_UINT64 } from '../../ibc/identifiers.ts';
import type { GasMeter } from '../../store/gas.ts';
import type { Key } from '../../store/types.ts';
import { checkAmount, checkDenom, type Amount } from '../bank/coins.ts';
import { MODULE_LIMITS } from '../modules/limits.ts';
import { CALL_PRICES } from './prices.ts';

function refuse(what: string, expected: string): never {
  return fail('INVALID_ARGUMENT', `${what} must be ${expected}`);
}

function chargeDecoding(gas: GasMeter, { count }: EncodedValue): void {
  gas.consume(count * CALL_PRICES.decodedValue, 'decoding a value', 'hostCalls');
}

export function decodeCharged(gas: GasMeter, value: EncodedValue): unknown {
  chargeDecoding(gas, value);
  return decodeScanned(value);
}

/** Most calls are given one short name in ASCII, such as a key. That needs no scan. */
function soleName(request: Uint8Array): string | undefined {
  const tag = request[1] as number;
  const start = tag === 0xd9 ? 3 : 2;
  const length = tag === 0xd9 ? request[2] : tag >> 5 === 0b101 ? tag & 0x1f : undefined;
  if (request[0] !== 0x91 || length !== request.length - start) return undefined;
  for (let index = start; index < request.length; index++)
    if ((request[index] as number) > 0x7f) return undefined;
  return asBuffer(request).toString('latin1', start);
}

/** The parameters of one host call, decoded only when they are asked for. */
export class Parameters {
  readonly #request: Uint8Array;
  readonly #name: string | undefined;
  #values: readonly EncodedValue[] | undefined;
  readonly #gas: GasMeter;

  constructor(request: Uint8Array, gas: GasMeter) {
    gas.consume(request.length * CALL_PRICES.scannedByte, 'reading a host call', 'hostCalls');
    this.#request = request;
    this.#name = soleName(request);
    this.#values = this.#name === undefined ? scanParameters(request) : undefined;
    this.#gas = gas;
  }

  /** Of the whole request, which stays in memory as long as any part of it does. */
  get size(): number {
    return this.#request.length;
  }

  encoded(position: number): EncodedValue {
    this.#values ??= scanParameters(this.#request);
    return (
      this.#values[position] ?? fail('INVALID_ARGUMENT', `the host call lacks parameter ${position + 1}`)
    );
  }

  at(position: number): unknown {
    if (position === 0 && this.#name !== undefined) return this.#name;
    return decodeCharged(this.#gas, this.encoded(position));
  }

  /** A string's UTF-8 bytes as they came, which is the form that the store wants. */
  key(position: number): Key {
    if (position === 0 && this.#name !== undefined) return this.#name;
    const { source, start, end } = this.encoded(position);
    const tag = source[start] as number;
    if (tag >= 0xa0 && tag < 0xc0) return source.toString('latin1', start + 1, end);
    if (tag >= 0xd9 && tag <= 0xdb) return source.toString('latin1', start + 1 + (1 << (tag - 0xd9)), end);
    return refuse('a store key', 'a string');
  }

  /** An object's members, in their order. A raw guest can give a key twice. */
  entries(position: number, what: string): [string, unknown][] {
    const value = this.encoded(position);
    chargeDecoding(this.#gas, value);
    return decodeEntries(value) ?? refuse(what, 'an object');
  }
}

export function asText(value: unknown, what: string): string {
  return typeof value === 'string' ? value : refuse(what, 'a string');
}

export function asBytes(value: unknown, what: string): Uint8Array {
  return value instanceof Uint8Array ? value : refuse(what, 'a Uint8Array');
}

export function asBoolean(value: unknown, what: string): boolean {
  return typeof value === 'boolean' ? value : refuse(what, 'true or false');
}

function asBigint(value: unknown, what: string): bigint {
  if (typeof value === 'bigint') return value;
  return Number.isSafeInteger(value) ? BigInt(value as number) : refuse(what, 'a bigint');
}

export function asUint64(value: unknown, what: string): bigint {
  const whole = asBigint(value, what);
  return whole >= 0n && whole <= MAX_UINT64 ? whole : refuse(what, 'from 0 to 2^64-1');
}

export function asList(value: unknown, what: string, maxLength: number): unknown[] {
  if (!Array.isArray(value)) refuse(what, 'an array');
  if (value.length > maxLength) fail('LIMIT', `${what} can have at most ${maxLength} items`);
  return value;
}

export function asRecord(value: unknown, what: string): Record<string, unknown> {
  const isPlain =
    typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
  return isPlain ? (value as Record<string, unknown>) : refuse(what, 'an object');
}

/**
 * A misspelt limit that was ignored would lend more than was meant, so unknown keys are refused.
 * `apart` are those that the author may give too, and that the SDK sends as parameters of their own.
 */
export function asFields<const Name extends string>(
  value: unknown,
  what: string,
  names: readonly Name[],
  apart: readonly string[] = [],
): Record<Name, unknown> {
  const record = asRecord(value, what);
  for (const key of Object.keys(record)) {
    if (!names.includes(key as Name))
      fail('INVALID_ARGUMENT', `${what} cannot have ${quote(key)}, only ${[...names, ...apart].join(', ')}`);
  }
  return record;
}

export function optional<Value>(
  value: unknown,
  what: string,
  read: (value: unknown, what: string) => Value,
): Value | undefined {
  return value === undefined ? undefined : read(value, what);
}

export function asDenom(value: unknown, what: string): string {
  const denom = asText(value, what);
  checkDenom(denom);
  return denom;
}

export function asAmount(value: unknown, what: string): bigint {
  const amount = asBigint(value, what);
  if (amount <= 0n) fail('INVALID_COINS', `${what} must be positive`);
  checkAmount(amount);
  return amount;
}

export function asCoin(value: unknown): Amount {
  const { denom, amount } = asFields(value, 'a coin', ['denom', 'amount']);
  return { denom: asDenom(denom, "a coin's denom"), amount: asAmount(amount, "a coin's amount") };
}

/** In the order of their denominations, as a transaction's are. */
export function asCoins(value: unknown, what: string): Amount[] {
  const coins = asList(value, what, MODULE_LIMITS.coinsPerCall).map(asCoin);
  if (new Set(coins.map((coin) => coin.denom)).size < coins.length)
    fail('INVALID_COINS', `${what} repeat a denomination`);
  return coins.sort((left, right) => (left.denom < right.denom ? -1 : 1));
}
