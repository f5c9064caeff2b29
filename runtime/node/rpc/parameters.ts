import { fromBase64, fromHex, toUtf8 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Client } from '../rate-limits.ts';

const DEFAULT_PAGE_SIZE = 30;
const MAX_PAGE_SIZE = 100;

/** The parameters of one call, from JSON or from a URL, where text is quoted and bytes are quoted or start with 0x. */
export class Parameters {
  readonly #values: Readonly<Record<string, unknown>>;
  readonly #isFromUrl: boolean;

  constructor(values: Readonly<Record<string, unknown>>, isFromUrl: boolean) {
    this.#values = values;
    this.#isFromUrl = isFromUrl;
  }

  text(name: string): string {
    const value = this.#values[name] ?? '';
    if (typeof value !== 'string') fail('INVALID_REQUEST', `${name} must be a string`);
    return this.#isFromUrl ? value.replace(/^"(.*)"$/s, '$1') : value;
  }

  /** Undefined if absent. */
  integer(name: string): number | undefined {
    const value = this.#values[name];
    const text = typeof value === 'number' ? String(value) : this.text(name);
    if (text === '') return undefined;
    return /^\d{1,15}$/.test(text)
      ? Number(text)
      : fail('INVALID_REQUEST', `${name} must be a whole number, not ${quote(text)}`);
  }

  flag(name: string): boolean {
    return this.#values[name] === true || this.#values[name] === 'true';
  }

  /** `encoding` is the one that this parameter has in JSON. */
  bytes(name: string, encoding: 'hex' | 'base64'): Uint8Array {
    const text = this.text(name);
    if (this.#isFromUrl) return /^0x/i.test(text) ? fromHex(text.slice(2)) : toUtf8(text);
    return encoding === 'hex' ? fromHex(text) : fromBase64(text);
  }

  pageSize(name: string): number {
    return Math.min(this.integer(name) || DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE);
  }

  /** The part of `items` that `page` and `per_page` ask for. */
  page<Item>(items: readonly Item[]): Item[] {
    const size = this.pageSize('per_page');
    const [page, pages] = [this.integer('page') ?? 1, Math.max(Math.ceil(items.length / size), 1)];
    if (page < 1 || page > pages)
      fail('INVALID_REQUEST', `page should be within [1, ${pages}] range, given ${page}`);
    return items.slice((page - 1) * size, page * size);
  }
}

export interface Method {
  /** In the order that a call with an array of parameters gives them. */
  readonly names: readonly string[];
  call(parameters: Parameters, client: Client): unknown;
}

export type Methods = Readonly<Record<string, Method>>;

export const method = (names: string, call: Method['call']): Method => ({ names: names.split(' '), call });
