import { freeze } from '../codec/frozen.ts';
import type { Context } from './context.ts';
import { chargeKeyRead, chargeValueRead } from './metered.ts';
import { fromKey, type Key } from './types.ts';

const MOST_RECORDS = 4096;
const MOST_BYTES = 2048;

interface Known<Value> {
  readonly key: Key;
  /** The record's bytes, or undefined if there was none. */
  readonly stored: string | undefined;
  readonly value: Value | undefined;
  /** The last era in which the store was seen to hold that. */
  era: number;
}

/**
 * Reads records that many transactions need and few change, at the price of any other read. A record is decoded again
 * only if its bytes have changed, and looked up again only if its store has. So values are shared, and frozen.
 */
export class DecodedRecords<Value> {
  readonly #store: string;
  readonly #decode: (bytes: Uint8Array) => Value;
  readonly #keyOf: (name: string) => Key | undefined;
  readonly #known = new Map<string, Known<Value>>();
  /** An era lasts while the store has one stamp. Records hold its number, since a stamp keeps a tree in memory. */
  #stamp: unknown;
  #era = 0;

  /** `keyOf` gives undefined for a name that no record can have. */
  constructor(
    store: string,
    decode: (bytes: Uint8Array) => Value,
    keyOf = (name: string): Key | undefined => name,
  ) {
    this.#store = store;
    this.#decode = decode;
    this.#keyOf = keyOf;
  }

  get(context: Context, name: string): Value | undefined {
    const known = this.#known.get(name);
    const key = known?.key ?? this.#keyOf(name);
    if (key === undefined) return undefined;
    chargeKeyRead(context.gas, key);
    const stamp = context.stampOf(this.#store);
    const isCurrent = known?.era === this.#era && stamp === this.#stamp;
    const stored = isCurrent ? known.stored : context.peek(this.#store, key);
    if (stored !== undefined) chargeValueRead(context.gas, stored);
    if (isCurrent) return known.value;

    const isSame = known !== undefined && known.stored === stored;
    const value = isSame
      ? known.value
      : stored === undefined
        ? undefined
        : freeze(this.#decode(fromKey(stored)));
    if (context.scope.isFree || name.length + (stored?.length ?? 0) > MOST_BYTES) return value;
    if (stamp !== this.#stamp) this.#era++;
    this.#stamp = stamp;
    if (isSame) known.era = this.#era;
    else this.#remember(name, { key, stored, value, era: this.#era });
    return value;
  }

  #remember(name: string, known: Known<Value>): void {
    if (this.#known.size >= MOST_RECORDS) this.#known.clear();
    this.#known.set(name, known);
  }
}
