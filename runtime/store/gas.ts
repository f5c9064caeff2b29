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
  /** A cap counts gas before multipliers, so that it buys the same work whatever they are. */
  #cap: number;
  #usedOfCap = 0;
  /** How things stood when a charge was first refused. */
  #refusal: { used: number; usedOfCap: number; group: PriceGroup | undefined } | undefined;
  /** Few, since each load takes a share of the room. */
  #paid: string[] | undefined;
  #crowding = 0;
  readonly #parent: GasMeter | undefined;
  readonly #multipliers: Multipliers | undefined;

  /** `parent` is the meter of the work that this one is a capped part of. */
  constructor(limit: number, parent?: GasMeter, multipliers?: Multipliers) {
    this.limit = this.#cap = limit;
    this.#parent = parent;
    this.#multipliers = parent === undefined ? multipliers : parent.#multipliers;
  }

  get used(): number {
    return this.#used;
  }

  get remaining(): number {
    return Math.min(this.limit - this.#used, this.#cap - this.#usedOfCap);
  }

  /** @internal The most that could still be charged in a group, before its multiplier. */
  affordable(group: PriceGroup): number {
    const multipliers = this.#multipliers;
    if (multipliers === undefined) return this.remaining;
    return Math.min(this.remaining, Math.floor(((this.limit - this.#used) * UNCHANGED) / multipliers[group]));
  }

  /** Whether a charge was refused. Trust this and never an error's code, which a module can make up. */
  get exhausted(): boolean {
    return this.#refusal !== undefined;
  }

  /** Call before the work. A fraction is rounded up. Running out uses all that is left, and is final. */
  consume(amount: number, purpose: string, group?: PriceGroup): void {
    const whole = Math.ceil(amount);
    const used = this.#used + this.#priceOf(whole, group);
    const usedOfCap = this.#usedOfCap + whole;
    if (this.#refusal !== undefined || !(amount >= 0 && used <= this.limit && usedOfCap <= this.#cap))
      this.#runOut(purpose, group);
    this.#used = used;
    this.#usedOfCap = usedOfCap;
  }

  /**
   * @internal Work that runs out pays for the rest of its cap, at the prices of the charge that was refused. So if it
   * was this meter's gas that ran short and not the cap, this meter runs out too.
   */
  withCap<Result>(cap: number, work: (gas: GasMeter) => Result): Result {
    const part = new GasMeter(this.limit - this.#used, this);
    part.#cap = Math.min(cap, this.#cap - this.#usedOfCap);
    try {
      return work(part);
    } finally {
      const refusal = part.#refusal;
      this.#used += refusal?.used ?? part.#used;
      this.#usedOfCap += refusal?.usedOfCap ?? part.#usedOfCap;
      this.consume(refusal ? cap - refusal.usedOfCap : 0, 'a capped call', refusal?.group);
    }
  }

  #priceOf(whole: number, group: PriceGroup | undefined): number {
    const multipliers = this.#multipliers;
    if (multipliers === undefined || group === undefined) return whole;
    return Math.ceil((whole * multipliers[group]) / UNCHANGED);
  }

  #runOut(purpose: string, group: PriceGroup | undefined): never {
    this.#refusal ??= { used: this.#used, usedOfCap: this.#usedOfCap, group };
    this.#used = Math.min(this.limit, this.#used + this.#priceOf(this.#cap - this.#usedOfCap, group));
    this.#usedOfCap = this.#cap;
    return fail('OUT_OF_GAS', `out of gas in ${purpose}; the limit is ${Math.min(this.limit, this.#cap)}`);
  }

  /** @internal For loading something that the node then keeps at hand, where it takes `share` of the room. */
  consumeOnce(
    key: string,
    amount: number,
    purpose: string,
    share: number,
    group: PriceGroup = 'loading',
  ): void {
    if (this.hasPaid(key)) return;
    this.consume(amount, purpose, group);
    this.crowd(share);
    if (this.#paid === undefined) this.#paid = [key];
    else this.#paid.push(key);
  }

  /** @internal */
  hasPaid(key: string): boolean {
    return this.#paid?.includes(key) ?? false;
  }

  /** @internal Once the room is full, a node may have dropped what was paid for, so it is paid for again. */
  crowd(share: number): void {
    this.#parent?.crowd(share);
    this.#crowding += share;
    if (this.#crowding <= 1) return;
    this.#crowding = share;
    this.#paid = undefined;
  }
}
