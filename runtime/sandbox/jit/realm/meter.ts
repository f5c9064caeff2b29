// Counts a call's gas, memory and stack. Compiled code works on `meter` directly.
import { SANDBOX_LIMITS } from '../../limits.ts';
import { Outcome } from '../../mailbox.ts';
import { TICKS_PER_GAS } from '../../prices.ts';
import { BYTES_PER_TICK, READ_SURCHARGES, STACK } from '../prices.ts';
import { ceil, floor, freeze, max, min } from './natives.ts';
import { captureOrigin } from './origins.ts';
import type { Profile } from './profile.ts';

/** Fuel is handed out in portions that stay small integers for the engine. */
const PORTION = 2 ** 29;
const MAX_STACK = SANDBOX_LIMITS.stackBytes;
const FRAME = STACK.frame;
const TICK_SHIFT = 31 - Math.clz32(BYTES_PER_TICK);
const TICK_ROUNDING = BYTES_PER_TICK - 1;

export const meter = {
  /** In ticks. Whoever takes it below zero calls `refuel`. */
  fuel: 0,
  stack: 0,
  /** The stack as it was when the innermost generator was resumed. */
  resumedAt: 0,
  memory: 0,
  /** Once `memory` is below this, the surcharge rises. */
  memoryMark: 0,
  /** In ticks, on each read by index, call and lookup. Compiled code adds it to their price. */
  surcharge: 0,
  /** No bigint of the call has more words than this, once they are more than a few. See bigints.ts. */
  bigintWords: 0,
};

/** What the surcharge is worked out from. */
const reads = { forChains: 0, startingMemory: 0 };

interface Stop {
  readonly outcome: number;
  readonly message: string;
  readonly origin: object;
}

/** A tick of fuel stands for `rate` ticks of the reserve. */
const state = {
  reserve: 0,
  rate: 1,
  stop: undefined as Stop | undefined,
  profile: undefined as Profile | undefined,
};

/** What unwinds the stack. It carries nothing: `state.stop` is what makes a stop final. */
const STOPPING = freeze({});

const ticksLeft = (): number => state.reserve + meter.fuel * state.rate;

export function stopped(): Stop | undefined {
  return state.stop;
}

/** Ends the call for good. Every later charge throws again, so no `catch` or `finally` can run on. */
export function stop(outcome: number, message: string): never {
  if (state.stop === undefined) {
    state.stop = { outcome, message, origin: captureOrigin() };
    state.reserve = outcome === Outcome.outOfGas ? 0 : ticksLeft();
    state.profile?.sample(state.reserve);
  }
  meter.fuel = -1;
  throw STOPPING;
}

export function exceed(message: string): never {
  return stop(Outcome.limit, message);
}

function handOut(ticks: number): void {
  const portion = min(ticks, PORTION, state.profile === undefined ? PORTION : state.profile.sample(ticks));
  meter.fuel = (portion / state.rate) | 0;
  state.reserve = ticks - meter.fuel * state.rate;
}

export function setGas(gas: number): void {
  handOut(gas * TICKS_PER_GAS);
}

export function gasLeft(): number {
  const ticks = state.stop === undefined ? ticksLeft() : state.reserve;
  return ticks > 0 ? floor(ticks / TICKS_PER_GAS) : 0;
}

export function startMeter(gas: number, memory: number, stack: number, profile?: Profile): void {
  state.stop = undefined;
  state.profile = profile;
  state.rate = 1;
  setGas(gas);
  meter.memory = memory | 0;
  meter.stack = stack | 0;
  meter.bigintWords = 0;
  reads.startingMemory = meter.memory;
  reads.forChains = 0;
  setSurcharge();
}

function setSurcharge(): void {
  const steps = READ_SURCHARGES.memory;
  let forMemory = 0;
  meter.memoryMark = 0;
  for (let index = steps.length - 1; index >= 0 && forMemory === 0; index--) {
    const { bytes, ticks } = steps[index] as (typeof steps)[number];
    const mark = reads.startingMemory - bytes;
    if (meter.memory < mark) forMemory = ticks;
    else meter.memoryMark = max(mark, 0) | 0;
  }
  meter.surcharge = forMemory + reads.forChains;
}

/** For the rest of the call, a read may have to go a slow way along a prototype chain. */
export function slowReads(ticks: number): void {
  if (ticks <= reads.forChains) return;
  reads.forChains = ticks;
  setSurcharge();
}

/** Multiplies every price for the rest of the call. */
export function raiseRate(rate: number): void {
  if (rate <= state.rate) return;
  refuel();
  const left = ticksLeft();
  state.rate = rate;
  handOut(left);
}

function chargeReserve(ticks: number): void {
  const left = ticksLeft() - ceil(ticks) * state.rate;
  if (state.stop !== undefined || !(left >= 0)) stop(Outcome.outOfGas, '');
  handOut(left);
}

export function refuel(): void {
  chargeReserve(0);
}

/** Call before the work. A fraction is rounded up. It must be exact in binary, or the two ways would round apart. */
export function charge(ticks: number): void {
  if (ticks <= meter.fuel) meter.fuel = (meter.fuel - ticks) | 0;
  else chargeReserve(ticks);
}

function exceedMemory(): never {
  return exceed(`a call may allocate at most ${SANDBOX_LIMITS.memoryBytes} bytes`);
}

/** Call before allocating. It charges for the time as well. */
export function allocate(bytes: number): void {
  if (!(bytes <= meter.memory)) exceedMemory();
  // Kept to small integers, since this is inlined nearly everywhere.
  const whole = ceil(bytes) | 0;
  if ((meter.memory -= whole) < meter.memoryMark) setSurcharge();
  if ((meter.fuel -= (whole + TICK_ROUNDING) >> TICK_SHIFT) < 0) refuel();
}

function checkEntry(): void {
  refuel();
  if (meter.stack > MAX_STACK)
    exceed(`calls are nested too deeply: the stack is limited to ${MAX_STACK} bytes`);
}

/**
 * Counts a frame and returns what to give to `leave`. A throw may skip `leave`: the count then stays
 * too high until a `catch` sets it right. Both arguments are small whole numbers.
 */
export function enter(ticks = 0, bytes: number = FRAME): number {
  const before = meter.stack;
  meter.stack = before + bytes;
  if ((meter.fuel -= ticks) < 0 || before + bytes > MAX_STACK) checkEntry();
  return before;
}

export function leave<Result>(before: number, result?: Result): Result {
  meter.stack = before;
  return result as Result;
}
