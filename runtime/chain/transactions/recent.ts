import { hash } from 'node:crypto';

/** Twice what a mempool holds. */
const GENERATION = 10_000;

/** A string, to be a key of a map. `sha256` would make bytes of it first. */
export function fingerprintOf(transaction: Uint8Array): string {
  return hash('sha256', transaction, 'binary');
}

/**
 * The latest transactions whose signatures were found good, by fingerprint. With each are its signers' terms: all that
 * a verdict rests on beside the transaction's own bytes. No result of a block may depend on what is here.
 */
export class Recent {
  #newer = new Map<string, readonly string[]>();
  #older = new Map<string, readonly string[]>();

  add(fingerprint: string, terms: readonly string[]): void {
    if (this.#newer.size === GENERATION) [this.#older, this.#newer] = [this.#newer, new Map()];
    this.#newer.set(fingerprint, terms);
  }

  get(fingerprint: string): readonly string[] | undefined {
    return this.#newer.get(fingerprint) ?? this.#older.get(fingerprint);
  }
}
