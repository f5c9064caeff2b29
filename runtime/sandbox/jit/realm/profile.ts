// Gas by function, for authors. The meter is made to come back for fuel early, and what was spent since the last
// time goes to the function that is running. So the module's code is the same, and so is its gas.
import { MODULE_FILE } from '../helper-names.ts';
import { PROFILED_FUNCTIONS } from '../../mailbox.ts';
import { floor, mapGet, mapSet, NativeMap, push } from './natives.ts';
import { runningFunction } from './origins.ts';

/** Every charge is seen at first. Later, a sample stands for this share of what has been spent. */
const SAMPLED_SHARE = 1 / 2000;
const EXACT_TICKS = 200_000;
/** Line 0 stands for all that runs outside the module's functions. */
const OUTSIDE = { line: 0, column: 0, name: '' };

interface Spender {
  readonly line: number;
  readonly name: string;
  ticks: number;
}

export class Profile {
  readonly #byPlace = new NativeMap<string, Spender>();
  readonly #spenders: Spender[] = [];
  #left: number;
  #spent = 0;

  constructor(ticks: number) {
    this.#left = ticks;
  }

  /** Notes that `left` ticks are left, and returns how many may be spent before the next sample. */
  sample(left: number): number {
    const ticks = this.#left - left;
    this.#left = left;
    this.#spent += ticks;
    if (ticks > 0) this.#spender().ticks += ticks;
    return this.#spent < EXACT_TICKS ? 0 : floor(this.#spent * SAMPLED_SHARE);
  }

  /** A line for each function: where it starts, its ticks and its name. */
  report(): string {
    let text = '';
    for (let index = 0; index < this.#spenders.length; index++) {
      const { line, ticks, name } = this.#spenders[index] as Spender;
      text += `${line} ${ticks} ${name}\n`;
    }
    return text;
  }

  #spender(): Spender {
    const isFull = this.#spenders.length >= PROFILED_FUNCTIONS - 1;
    const running = runningFunction(MODULE_FILE) ?? OUTSIDE;
    const known = mapGet(this.#byPlace, `${running.line}:${running.column}`);
    if (known !== undefined) return known;
    const { line, column, name } = isFull ? OUTSIDE : running;
    let spender = mapGet(this.#byPlace, `${line}:${column}`);
    if (spender === undefined) {
      spender = { line, name, ticks: 0 };
      mapSet(this.#byPlace, `${line}:${column}`, spender);
      push(this.#spenders, spender);
    }
    return spender;
  }
}
