// A request's parameters, and the ways in which they page a list.
import { fromHex, toHex } from '../codec/bytes.ts';
import { fail, quote } from '../codec/errors.ts';
import type { PageResponse } from '../codec/schemas/base.ts';
import type { Page } from './answers.ts';

/** None of these lets a quote through, so each is safe inside a search of the index. */
const FORMS = {
  height: [/^[1-9]\d{0,14}$/, 'a height'],
  sequence: [/^[1-9]\d{0,18}$/, 'a sequence'],
  offset: [/^\d{1,9}$/, 'a place in a list'],
  position: [/^\d{1,15}(\.\d{1,9}){2}$/, 'a place in a list'],
  key: [/^([\da-f]{2}){1,1024}$/, 'a place in a list'],
  hash: [/^[\da-f]{64}$/i, 'a hash of 64 hexadecimal digits'],
  identifier: [/^[\w.+#[\]<>-]{1,128}$/, 'a name or an identifier'],
  module: [/^[\w./-]{1,200}$/, 'a name of a module'],
  direction: [/^(sent|received)$/, '"sent" or "received"'],
  text: [/^.{1,4096}$/su, 'text of at most 4096 characters'],
} as const;
type Form = keyof typeof FORMS;

export const hasForm = (text: string, form: Form): boolean => FORMS[form][0].test(text);

export interface Pagination {
  readonly key: Uint8Array;
  readonly limit: bigint;
}

export class Request {
  readonly #values: URLSearchParams;

  constructor(values: URLSearchParams) {
    this.#values = values;
  }

  optional(name: string, form: Form): string | undefined {
    const text = this.#values.get(name) ?? '';
    if (text === '') return undefined;
    return hasForm(text, form) ? text : fail('INVALID_REQUEST', `${quote(text)} is not ${FORMS[form][1]}`);
  }

  required(name: string, form: Form): string {
    return this.optional(name, form) ?? fail('INVALID_REQUEST', `the address lacks its "${name}"`);
  }

  /** For a query of the application. `storePage` gives the cursor back. */
  pagination(size: number): Pagination {
    return { key: fromHex(this.optional('cursor', 'key') ?? ''), limit: BigInt(size) };
  }

  /** One page of a list that is all in memory. Only that page is converted. */
  slice<Given, Item>(
    all: readonly Given[],
    size: number,
    convert: (given: Given, index: number) => Item,
  ): Page<Item> {
    const start = Number(this.optional('cursor', 'offset') ?? 0);
    return {
      items: all.slice(start, start + size).map((given, index) => convert(given, start + index)),
      next: start + size < all.length ? String(start + size) : undefined,
    };
  }
}

export function storePage<Item>(items: readonly Item[], pagination: PageResponse | undefined): Page<Item> {
  return { items, next: pagination?.nextKey.length ? toHex(pagination.nextKey) : undefined };
}
