import type { GasMeter } from './gas.ts';
import type { Entry, Key, KeyValueStore, Range } from './types.ts';

/** A write pays for hashing and saving its path of the tree at commit, and for the space it keeps. */
export const STORE_PRICES = {
  read: 100,
  readByte: 0.05,
  write: 1500,
  writeByte: 4,
  delete: 1500,
  seek: 300,
  step: 40,
} as const;

export function chargeKeyRead(gas: GasMeter, key: Key): void {
  gas.consume(STORE_PRICES.read + key.length * STORE_PRICES.readByte, 'a store read', 'storeAccess');
}

export function chargeValueRead(gas: GasMeter, value: Uint8Array | string): void {
  gas.consume(value.length * STORE_PRICES.readByte, 'a store read', 'storeAccess');
}

export class MeteredStore implements KeyValueStore {
  readonly #store: KeyValueStore;
  readonly #gas: GasMeter;

  constructor(store: KeyValueStore, gas: GasMeter) {
    this.#store = store;
    this.#gas = gas;
  }

  get(key: Key): Uint8Array | undefined {
    chargeKeyRead(this.#gas, key);
    const value = this.#store.get(key);
    if (value !== undefined) chargeValueRead(this.#gas, value);
    return value;
  }

  set(key: Key, value: Uint8Array): void {
    this.#gas.consume(STORE_PRICES.write, 'a store write', 'storeAccess');
    this.#gas.consume((key.length + value.length) * STORE_PRICES.writeByte, 'a store write', 'storedBytes');
    this.#store.set(key, value);
  }

  delete(key: Key): void {
    this.#gas.consume(
      STORE_PRICES.delete + key.length * STORE_PRICES.readByte,
      'a store delete',
      'storeAccess',
    );
    this.#store.delete(key);
  }

  *range(range: Range): Iterable<Entry> {
    this.#gas.consume(STORE_PRICES.seek, 'a store range', 'storeAccess');
    for (const entry of this.#store.range(range)) {
      const size = entry[0].length + entry[1].length;
      this.#gas.consume(STORE_PRICES.step + size * STORE_PRICES.readByte, 'a store range', 'storeAccess');
      yield entry;
    }
  }
}
