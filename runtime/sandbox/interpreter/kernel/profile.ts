// Gas by function, for authors. Whenever another function starts to run, what was spent goes to the one before.
import { PROFILED_FUNCTIONS } from '../../mailbox.ts';
import { TICKS_PER_GAS } from '../../prices.ts';
import { LINE_BIAS } from '../steps.ts';
import type { Frames } from './frames.ts';

interface Spender {
  /** Zero stands for all that runs outside the module's functions. */
  readonly line: number;
  readonly name: string;
  gas: number;
}

export class Profile {
  readonly #frames: Frames;
  readonly #outside: Spender = { line: 0, name: '', gas: 0 };
  readonly #spenders = new Map([[0, this.#outside]]);
  #left: number;

  constructor(frames: Frames, gas: number) {
    this.#frames = frames;
    this.#left = gas;
  }

  sample(left: number): void {
    const [frame] = this.#frames.capture(1);
    if (
      frame !== undefined &&
      !this.#spenders.has(frame.bytecode) &&
      this.#spenders.size < PROFILED_FUNCTIONS
    )
      this.#spenders.set(frame.bytecode, {
        line: this.#frames.firstLine(frame) + LINE_BIAS,
        name: this.#frames.name(frame),
        gas: 0,
      });
    (this.#spenders.get(frame?.bytecode ?? 0) ?? this.#outside).gas += this.#left - left;
    this.#left = left;
  }

  /** A line for each function: where it starts, its ticks and its name. */
  report(): string {
    return [...this.#spenders.values()]
      .map(({ line, name, gas }) => `${line} ${Math.round(gas * TICKS_PER_GAS)} ${name}\n`)
      .join('');
  }
}
