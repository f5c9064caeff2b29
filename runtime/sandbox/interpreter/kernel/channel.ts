// The kernel's side of the mailbox: host calls, the log, and reports. Only the kernel writes there, never QuickJS.
import { SANDBOX_LIMITS } from '../../limits.ts';
import { Answer, Header, LOG_OPERATION, openMailbox, Outcome } from '../../mailbox.ts';
import type { MeterApi, Value } from '../api.ts';
import { KERNEL_FUEL } from '../prices.ts';
import { OUT_OF_GAS, Stop, type Meter } from './meter.ts';
import { fromNumber, RESULT, type QuickJs } from './quickjs.ts';
import { ValueReader } from './value-reader.ts';
import { ValueWriter } from './value-writer.ts';

const TOO_DEEP_TO_CALL = new Stop(
  Outcome.limit,
  `calls are nested too deeply: a host call may be made ${SANDBOX_LIMITS.stackBytesAtHostCall} bytes into the stack`,
);

export class Channel {
  readonly header: Float64Array;
  readonly body: Uint8Array;
  readonly reader: ValueReader;
  readonly writer: ValueWriter;
  readonly callHost: (operation: number) => number;
  /** Lines wait here until the mailbox is free. */
  lines: Uint8Array[] = [];
  /** False while a module's top level runs, which must come out the same for every call. */
  mayCall = false;
  isHeard = false;
  /** How many of this run's host calls have failed. */
  failures = 0;
  #logged = 0;
  #stackAtStart = 0;
  readonly #engine: QuickJs;
  readonly #meter: Meter;
  readonly #controls: MeterApi;

  constructor(
    buffer: SharedArrayBuffer,
    callHost: (operation: number) => number,
    engine: QuickJs,
    meter: Meter,
    controls: MeterApi,
  ) {
    ({ header: this.header, body: this.body } = openMailbox(buffer));
    this.callHost = callHost;
    this.reader = new ValueReader(engine, meter, this.body);
    this.writer = new ValueWriter(engine, meter, this.body);
    this.#engine = engine;
    this.#meter = meter;
    this.#controls = controls;
  }

  open(mayCall: boolean, isHeard: boolean): void {
    this.mayCall = mayCall;
    this.isHeard = isHeard;
    this.#logged = this.failures = 0;
    this.#stackAtStart = this.header[Header.stack] as number;
    if (this.lines.length > 0) this.lines = [];
  }

  /** Tells the host what is left. */
  settle(): void {
    this.header[Header.gas] = Math.max(this.#meter.gas, 0);
    this.header[Header.memory] = Math.max(this.#meter.heapLimit - this.#meter.heapEnd, 0);
  }

  call(operation: number, parameters: Value): Value {
    const { header, reader } = this;
    const engine = this.#engine;
    const stack = Math.max(SANDBOX_LIMITS.stackBytes - this.#controls.addDepth(0), this.#stackAtStart);
    if (stack > SANDBOX_LIMITS.stackBytesAtHostCall) throw TOO_DEEP_TO_CALL;
    if (this.writer.isWriting) engine.refuse('INVALID_ARGUMENT', 'a getter in a value cannot call the host');
    // Operations below zero are the kernel's own.
    if (!this.mayCall || operation < 0)
      engine.refuse('NOT_PERMITTED', "a module's top level cannot call the host");
    this.flushLog();
    header[Header.length] = this.writer.write(parameters, -1);
    this.#meter.charge(0);
    this.settle();
    header[Header.stack] = stack;
    const answer = this.callHost(operation);
    // The host knows why.
    if (answer === Answer.stop) throw OUT_OF_GAS;
    this.#meter.gas = header[Header.gas] as number;
    const length = header[Header.length] as number;
    if (answer === Answer.value) return reader.read(length);
    const split = this.body.indexOf(0);
    const failure = fromNumber(header[Header.failure] as number);
    this.failures = (header[Header.failure] as number) + 1;
    return engine.throwHostError(reader.text(0, split), reader.text(split + 1, length - split - 1), failure);
  }

  /** A private copy of a value's text, or of its start. */
  copyText(value: Value, most: number): Uint8Array {
    const { api, context, memory } = this.#engine;
    const address = this.#engine.textOf(value) >>> 0;
    const length = Math.min(memory.word(RESULT), most);
    this.#meter.charge(KERNEL_FUEL.value + length * KERNEL_FUEL.byte);
    const copy = memory.bytes.slice(address, address + length);
    api.JS_FreeCString(context, address);
    return copy;
  }

  /** It costs the same whether or not the host listens. */
  log(line: Uint8Array): void {
    this.#meter.charge(KERNEL_FUEL.line + line.length * KERNEL_FUEL.lineByte);
    this.#logged += line.length + 1;
    if (this.#logged <= SANDBOX_LIMITS.logLength) this.lines.push(line);
  }

  flushLog(): void {
    if (this.lines.length === 0) return;
    for (const line of this.isHeard ? this.lines : []) {
      this.write([line]);
      this.callHost(LOG_OPERATION);
    }
    this.lines = [];
  }

  /** Each character of a text is a byte. */
  write(parts: readonly (Uint8Array | string)[]): void {
    let at = 0;
    for (const part of parts) {
      if (typeof part !== 'string') this.body.set(part, at);
      else for (let index = 0; index < part.length; index++) this.body[at + index] = part.charCodeAt(index);
      at += part.length;
    }
    this.header[Header.length] = at;
  }
}
