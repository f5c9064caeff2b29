// The kernel's side of the counters: gas as fuel, the heap's growth, and the ways in which a run is stopped.
import { SANDBOX_LIMITS } from '../../limits.ts';
import { Outcome } from '../../mailbox.ts';
import type { MeterApi } from '../api.ts';
import { WASM_PAGE } from '../layout.ts';
import { COMPILING_BYTES, fuelPerGas, GROWTH_GAS } from '../prices.ts';

/** More than any run can use before its backstop. It keeps fuel exact as a number. */
const MOST_GAS = 2 ** 36;

/** Ends a run for good. The binary has no instruction that catches, so no `catch` or `finally` runs on. */
export class Stop {
  readonly outcome: number;
  readonly message: string;
  readonly code: string;

  constructor(outcome: number, message = '', code = '') {
    this.outcome = outcome;
    this.message = message;
    this.code = code;
  }
}

export const OUT_OF_GAS = new Stop(Outcome.outOfGas);
export const TOO_DEEP = new Stop(
  Outcome.limit,
  `calls are nested too deeply: the stack is limited to ${SANDBOX_LIMITS.stackBytes} bytes`,
);
export const TOO_LARGE = new Stop(
  Outcome.limit,
  `a call may allocate at most ${SANDBOX_LIMITS.memoryBytes} bytes`,
);

export class Meter {
  /** Where the heap ends. QuickJS is told that memory ends there. */
  heapEnd = 0;
  /** Where it ends in the base image. */
  baseEnd = 0;
  /** How far this run may grow it. */
  heapLimit = 0;
  /** The furthest that it has reached before it shrank. */
  peak = 0;
  isCompiling = false;
  readonly #api: MeterApi;
  #fuelPerGas = 1;
  #reserve = 0;

  constructor(api: MeterApi) {
    this.#api = api;
  }

  /** With its fraction, and below zero once it has run out. */
  get exactGas(): number {
    return this.#reserve + this.#api.addFuel(0) / this.#fuelPerGas;
  }

  /** What is spent never depends on what was given: every fraction that is dropped is one of the former. */
  get gas(): number {
    const fuel = this.#api.addFuel(0);
    return fuel < 0 ? -1 : this.#reserve + (fuel - (fuel % this.#fuelPerGas)) / this.#fuelPerGas;
  }

  set gas(gas: number) {
    const given = Math.min(gas, MOST_GAS);
    this.#reserve = gas - given;
    this.#fuelPerGas = fuelPerGas(
      Math.min(this.heapEnd - this.baseEnd, this.isCompiling ? COMPILING_BYTES : Infinity),
    );
    this.#api.addFuel(given * this.#fuelPerGas - this.#api.addFuel(0));
  }

  /** Call before the work. */
  charge(fuel: number): void {
    if (!(fuel >= 0 && this.#api.addFuel(-fuel) >= 0)) throw OUT_OF_GAS;
  }

  /** For work that cannot be refused. Gives its price in gas. */
  chargeAfter(fuel: number): number {
    this.#api.addFuel(-fuel);
    return Math.ceil(fuel / this.#fuelPerGas);
  }

  /** Counts the kernel's own frames. A negative number gives them back. */
  descend(bytes: number): void {
    if (this.#api.addDepth(-bytes) < 0) throw TOO_DEEP;
  }

  /** Gives the number of pages before. */
  grow(pages: number): number {
    const before = this.heapEnd;
    if (pages * WASM_PAGE > this.heapLimit - before) throw TOO_LARGE;
    this.heapEnd += pages * WASM_PAGE;
    this.chargeMapping(pages);
    return before / WASM_PAGE;
  }

  /** The memory is that of the base image again. */
  shrink(): void {
    this.peak = this.heapEnd;
    this.heapEnd = this.baseEnd;
    this.chargeMapping(0);
  }

  /** It also brings the price of fuel up to date. */
  chargeMapping(pages: number): void {
    const left = this.gas - pages * GROWTH_GAS;
    if (left < 0) throw OUT_OF_GAS;
    this.gas = left;
  }

  /** Why the binary trapped, if it was for a counter. */
  explainTrap(): Stop | undefined {
    if (this.gas < 0) return OUT_OF_GAS;
    return this.#api.addDepth(0) < 0 || this.#api.isStackFull() ? TOO_DEEP : undefined;
  }
}
