// The engine's wording would tie results to its version, so a module sees fixed words. The engine's own go to the log, with
// the place where the error was made.
import { ENGINE_WORDS } from '../../engine-words.ts';
import { Outcome } from '../../mailbox.ts';
import { KERNEL_FUEL } from '../prices.ts';
import { LINE_BIAS } from '../steps.ts';
import { FIELDS } from '../structures.ts';
import { TOP_LEVEL, type Frame, type Frames } from './frames.ts';
import { Stop, type Meter } from './meter.ts';
import { SHORT_TEXT, type QuickJs } from './quickjs.ts';

/** By JSErrorEnum. QuickJS makes one of no other kind, but an InternalError at a limit of its own. */
const KINDS = [undefined, 'RangeError', 'ReferenceError', 'SyntaxError', 'TypeError', 'URIError'] as const;
const INTERNAL = new Stop(
  Outcome.limit,
  'a string, a function or a buffer is larger than the interpreter can hold',
);
const MAX_WORDS = 256;
/** An error that is thrown after this many newer ones were made has no stack. */
const REMEMBERED = 64;

export interface Origin {
  readonly frames: readonly Frame[];
  /** The engine's own, or empty. Each character is a byte of UTF-8. */
  readonly words: string;
  /** Of a mistake in a source, or zero. */
  readonly line: number;
}

export class Errors {
  readonly #engine: QuickJs;
  readonly #meter: Meter;
  readonly #frames: Frames;
  /** A ring, with each error's address. */
  readonly #origins: { readonly error: number; readonly origin: Origin }[] = [];
  #noted = 0;
  #words = '';

  constructor(engine: QuickJs, meter: Meter, frames: Frames) {
    this.#engine = engine;
    this.#meter = meter;
    this.#frames = frames;
  }

  forget(): void {
    this.#noted = 0;
    this.#words = '';
  }

  word(kind: number, format: number, parameters: number): number {
    const { api, memory } = this.#engine;
    this.#meter.charge(KERNEL_FUEL.error);
    const length = Math.min(
      api.vsnprintf(SHORT_TEXT.address, MAX_WORDS, format, parameters) >>> 0,
      MAX_WORDS - 1,
    );
    this.#meter.charge(length * 4 * KERNEL_FUEL.scannedByte);
    const name = KINDS[kind];
    const words = Reflect.apply(
      String.fromCharCode,
      undefined,
      memory.bytes.subarray(SHORT_TEXT.address, SHORT_TEXT.address + length),
    );
    this.#words = `${name ?? 'InternalError'}: ${words}`;
    if (name === undefined) throw INTERNAL;
    return this.#engine.place(ENGINE_WORDS[name]);
  }

  note(error: number, line: number): void {
    this.#meter.charge(KERNEL_FUEL.error);
    const origin = this.here(line);
    const first = this.#isShared(error) ? this.originOf(error) : undefined;
    this.#origins[this.#noted++ % REMEMBERED] = { error, origin: first ?? origin };
  }

  /** QuickJS tells of an error again when it is thrown on from a `catch`. Only a new one has a single reference. */
  #isShared(error: number): boolean {
    const { memory } = this.#engine;
    const address = error + FIELDS.object.references;
    // Any value can be thrown, so this need not be an address.
    return address >= 0 && address + 4 <= memory.bytes.length && memory.word(address) > 1;
  }

  /** For what stops the run where it is. */
  here(line = 0): Origin {
    const words = this.#words;
    this.#words = '';
    return { frames: this.#frames.capture(), words, line };
  }

  originOf(error: number): Origin | undefined {
    // An address is used again once its error is freed, so the latest counts.
    for (let age = 1; age <= Math.min(this.#noted, REMEMBERED); age++) {
      const entry = this.#origins[(this.#noted - age) % REMEMBERED];
      if (entry?.error === error) return entry.origin;
    }
    return undefined;
  }

  /** The engine's words, and then a line for each frame: its line number, a space, and the function's name. */
  describe({ words, frames }: Origin): string {
    const lines = frames.map((frame) => {
      const name = this.#frames.name(frame);
      return `\n${this.#frames.line(frame) + LINE_BIAS} ${name === TOP_LEVEL ? '' : name}`;
    });
    return words.replace(/[\0\n]/g, '?') + lines.join('');
  }
}
