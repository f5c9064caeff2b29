import { fail } from '../codec/errors.ts';

/** The prices that a chain can raise together. A charge that names no group is the same on every chain. */
export const PRICE_GROUPS = [
  'interpreter',
  'jit',
  'loading',
  'hostCalls',
  'crypto',
  'storeAccess',
  'storedBytes',
] as const;
export type PriceGroup = (typeof PRICE_GROUPS)[number];
/** In hundredths. */
export type Multipliers = Readonly<Record<PriceGroup, number>>;
export const UNCHANGED = 100;

/** Counts whole gas, one being about 100 ns of typical work. Limits stay far below 2^53. */
export class GasMeter {
  readonly limit: number;
  #used = 0;
  #exhausted = false;
  #paid: Set<string> | undefined;
  #crowding = 0;
  readonly #parent: GasMeter | undefined;
  readonly #multipliers: Multipliers | undefined;

  /** `parent` is the meter of the work that this one is a capped part of. */
  constructor(limit: number, parent?: GasMeter, multipliers?: Multipliers) {
    this.limit = limit;
    this.#parent = parent;
    this.#multipliers = parent === undefined ? multipliers : parent.#multipliers;
  }

  get used(): number {
    return this.#used;
  }

  get remaining(): number {
    return this.limit - this.#used;
  }

  /** @internal The most that could still be charged in a group, before its multiplier. */
  affordable(group: PriceGroup): number {
    const multipliers = this.#multipliers;
    return multipliers === undefined
      ? this.remaining
      : Math.floor((this.remaining * UNCHANGED) / multipliers[group]);
  }

  /** Whether a charge was refused. Trust this and never an error's code, which a module can make up. */
  get exhausted(): boolean {
    return this.#exhausted;
  }

  /** Call before the work. A fraction is rounded up. Running out uses all that is left, and is final. */
  consume(amount: number, purpose: string, group?: PriceGroup): void {
    let price = Math.ceil(amount);
    if (this.#multipliers !== undefined && group !== undefined)
      price = Math.ceil((price * this.#multipliers[group]) / UNCHANGED);
    const used = this.#used + price;
    if (this.#exhausted || !(amount >= 0 && used <= this.limit)) {
      this.#used = this.limit;
      this.#exhausted = true;
      fail('OUT_OF_GAS', `out of gas in ${purpose}; the limit is ${this.limit}`);
    }
    this.#used = used;
  }

  /** @internal For loading something that the node then keeps at hand, where it takes `share` of the room. */
  consumeOnce(
    key: string,
    amount: number,
    purpose: string,
    share: number,
    group: PriceGroup = 'loading',
  ): void {
    if ((this.#paid ??= new Set()).has(key)) return;
    this.consume(amount, purpose, group);
    this.crowd(share);
    this.#paid.add(key);
  }

  /** @internal */
  hasPaid(key: string): boolean {
    return this.#paid?.has(key) ?? false;
  }

  /** @internal Once the room is full, a node may have dropped what was paid for, so it is paid for again. */
  crowd(share: number): void {
    this.#parent?.crowd(share);
    this.#crowding += share;
    if (this.#crowding <= 1) return;
    this.#crowding = share;
    this.#paid?.clear();
  }
}
