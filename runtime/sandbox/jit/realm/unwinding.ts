// To find a frame's handler or its line, the engine reads its function's tables from the start. So large functions say
// when they are entered, and a throw or a new error pays for those on the stack. None says when it is left: one that has
// returned is counted until the stack is next seen below it, which errs on the dear side.
import { SANDBOX_LIMITS } from '../../limits.ts';
import { STACK } from '../prices.ts';
import { current } from './call-state.ts';
import { charge, meter } from './meter.ts';
import { max } from './natives.ts';
import { FRAMES } from './origins.ts';

const MOST_FRAMES = SANDBOX_LIMITS.stackBytes / STACK.frame + 1;
/** Any call may end with this much unwinding. */
const FREE_TICKS = 100_000;

/** For each large frame from 1 on, the stack's count with it, and the ticks to unwind it and all those below. */
const levels = new Int32Array(MOST_FRAMES + 1);
const totals = new Float64Array(MOST_FRAMES + 1);

/** Forgets the frames beyond a count of the stack, and returns how many are left. */
function framesUpTo(level: number): number {
  let count = current.call.largeFrames;
  while (count > 0 && (levels[count] as number) > level) count--;
  return (current.call.largeFrames = count);
}

/** Follows `enter`. The end of the gas unwinds the stack unpaid, so its greatest depth is paid for on the way down. */
export function largeFrame(ticks: number): void {
  const { call } = current;
  // Any that lie within this frame have returned.
  const below = framesUpTo(meter.stack - STACK.frame);
  const total = (totals[below] as number) + ticks;
  levels[below + 1] = meter.stack;
  totals[below + 1] = total;
  call.largeFrames = below + 1;
  const owed = total - FREE_TICKS - call.paidUnwinding;
  if (owed <= 0) return;
  call.paidUnwinding += owed;
  charge(owed);
}

/** What a throw took on its way to the frame at this count of the stack, that frame included. */
export function unwindingTicks(level: number): number {
  const all = totals[current.call.largeFrames] as number;
  const count = framesUpTo(level);
  return all - (totals[levels[count] === level && count > 0 ? count - 1 : count] as number);
}

/** What recording the innermost frames takes. */
export function tracingTicks(): number {
  const count = framesUpTo(meter.stack);
  return (totals[count] as number) - (totals[max(count - FRAMES, 0)] as number);
}

/** For when no function of the module is running. */
export function forgetFrames(): void {
  current.call.largeFrames = 0;
}
