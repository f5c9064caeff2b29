// Reads QuickJS's stack, for logs and profiles alone. It writes nothing and runs nothing there, so it changes no result.
import { BYTECODE_CLASSES, FIELDS, Tag } from '../structures.ts';
import type { QuickJs } from './quickjs.ts';

/** How many frames are looked at, the realm's and the built-ins' among them. */
const FRAMES = 16;
const MAX_NAME_LENGTH = 100;
/** What QuickJS calls a module's top level. */
export const TOP_LEVEL = '<eval>';

/** A call of one of the module's own functions. Each number is an address. */
export interface Frame {
  readonly bytecode: number;
  readonly position: number;
  readonly name: number;
}

export class Frames {
  /** The atom that names the module's source. */
  file = 0;
  /** How many bytes of line tables may still be read. No gas pays for it, so it is kept in step with the gas. */
  budget = 0;
  readonly #engine: QuickJs;
  #at = 0;

  constructor(engine: QuickJs) {
    this.#engine = engine;
  }

  /** The innermost first. */
  capture(most = FRAMES): Frame[] {
    const frames: Frame[] = [];
    let frame = this.#word(this.#engine.runtime + FIELDS.runtime.frame);
    for (let seen = 0; frame !== 0 && seen < FRAMES && frames.length < most; seen++) {
      const callee = this.#word(frame + FIELDS.frame.callee);
      const bytecode = this.#word(callee + FIELDS.object.bytecode);
      const hasBytecode = BYTECODE_CLASSES.includes(this.#word(callee + FIELDS.object.flags) >>> 16);
      if (hasBytecode && this.#word(bytecode + FIELDS.bytecode.file) === this.file)
        frames.push({
          bytecode,
          position: this.#word(frame + FIELDS.frame.position),
          name: this.#nameOf(callee, bytecode),
        });
      frame = this.#word(frame + FIELDS.frame.previous);
    }
    return frames;
  }

  /** Printable ASCII, or else empty. */
  name({ name }: Frame): string {
    const { bytes } = this.#engine.memory;
    const length = this.#word(name + FIELDS.string.length);
    const start = name + FIELDS.string.text;
    const text =
      length > MAX_NAME_LENGTH ? '' : String.fromCharCode(...bytes.subarray(start, start + length));
    return /^[ -~]*$/.test(text) ? text : '';
  }

  firstLine({ bytecode }: Frame): number {
    return this.#word(bytecode + FIELDS.bytecode.line);
  }

  /** The table is a list of steps: how far the position moves, the line, and the column. */
  line(frame: Frame): number {
    const { bytecode, position } = frame;
    let line = this.firstLine(frame);
    let left = position - this.#word(bytecode + FIELDS.bytecode.start) - 1;
    this.#at = this.#word(bytecode + FIELDS.bytecode.lines);
    const end = this.#at + this.#word(bytecode + FIELDS.bytecode.linesLength);
    while (this.#at < end) {
      const packed = this.#byte() - 1;
      left -= packed < 0 ? this.#number() : Math.floor(packed / 5);
      const step = packed < 0 ? this.#number() : 0;
      this.#number();
      if (this.budget < 0) return this.firstLine(frame);
      if (left < 0) break;
      line += packed < 0 ? (step >>> 1) ^ -(step & 1) : (packed % 5) - 1;
    }
    return line;
  }

  /** A function's second property is its name, which a method gets only when it is defined. */
  #nameOf(callee: number, bytecode: number): number {
    const second = this.#word(callee + FIELDS.object.properties) + 8;
    if ((this.#word(second + 4) | 0) === Tag.string) return this.#word(second);
    const atoms = this.#word(this.#engine.runtime + FIELDS.runtime.atoms);
    return this.#word(atoms + 4 * this.#word(bytecode + FIELDS.bytecode.name));
  }

  /** Zero out of bounds: a throw from here could end a call that is profiled, and not one that is not. */
  #word(address: number): number {
    const { memory } = this.#engine;
    return address + 4 <= memory.bytes.length ? memory.word(address) : 0;
  }

  #byte(): number {
    this.budget--;
    return this.#engine.memory.bytes[this.#at++] ?? 0;
  }

  #number(): number {
    let value = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80 && shift < 32; shift += 7)
      value |= ((byte = this.#byte()) & 0x7f) << shift;
    return value;
  }
}
