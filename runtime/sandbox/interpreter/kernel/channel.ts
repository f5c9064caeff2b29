// The kernel's side of the mailbox: host calls, the log, and reports. Only the kernel writes there, never QuickJS.
import { SANDBOX_LIMITS } from '../../limits.ts';
import { Answer, Header, hostBehind, LOG_OPERATION, openMailbox, Outcome } from '../../mailbox.ts';
import type { MeterApi, Value } from '../api.ts';
import { KERNEL_FUEL } from '../prices.ts';
import { OUT_OF_GAS, Stop, type Meter } from './meter.ts';
import { EXCEPTION, fromNumber, PENDING, RESULT, type QuickJs } from './quickjs.ts';
import { ValueReader } from './value-reader.ts';
import { ValueWriter } from './value-writer.ts';

const TOO_DEEP_TO_CALL = new Stop(
  Outcome.limit,
  `calls are nested too deeply: a host call may be made ${SANDBOX_LIMITS.stackBytesAtHostCall} bytes into the stack`,
);

export class Channel {
  readonly header: Float64Array;
  readonly body: Uint8Array;
  readonly callHost: (operation: number) => number;
  /** Lines wait here until the mailbox is free. */
  lines: Uint8Array[] = [];
  /** How many of this run's host calls have failed. */
  failures = 0;
  /** False while a module's top level runs, which must come out the same for every call. */
  #mayCall = false;
  #isHeard = false;
  /** While a value is in the mailbox. A getter, or a bug in QuickJS, must not start another. */
  #isBusy = false;
  /** The lines' bytes. V8 would let tens of MiB of copies wait to be collected, and the pool would drop the isolate. */
  #log: Uint8Array | undefined;
  #logged = 0;
  #stackAtStart = 0;
  readonly #reader: ValueReader;
  readonly #writer: ValueWriter;
  readonly #engine: QuickJs;
  readonly #meter: Meter;
  readonly #controls: MeterApi;

  constructor(
    buffer: SharedArrayBuffer,
    cross: () => number,
    engine: QuickJs,
    meter: Meter,
    controls: MeterApi,
  ) {
    ({ header: this.header, body: this.body } = openMailbox(buffer));
    this.callHost = hostBehind(this.header, cross);
    this.#reader = new ValueReader(engine, meter, this.body);
    this.#writer = new ValueWriter(engine, meter, this.body);
    this.#engine = engine;
    this.#meter = meter;
    this.#controls = controls;
  }

  open(mayCall: boolean, isHeard: boolean): void {
    this.#mayCall = mayCall;
    this.#isHeard = isHeard;
    this.#isBusy = false;
    this.#writer.forget();
    this.#logged = this.failures = 0;
    this.#stackAtStart = this.header[Header.stack] as number;
    if (this.lines.length > 0) this.lines = [];
  }

  /** Tells the host what is left. */
  settle(): void {
    this.header[Header.gas] = Math.max(this.#meter.gas, 0);
    this.header[Header.memory] = Math.max(this.#meter.heapLimit - this.#meter.heapEnd, 0);
  }

  readRequest(): Value {
    this.#isBusy = true;
    const request = this.#reader.read(this.header[Header.length] as number);
    this.#isBusy = false;
    return request;
  }

  writeResult(result: Value): void {
    this.flushLog();
    this.#isBusy = true;
    this.header[Header.length] = this.#writer.write(result, 0);
  }

  call(operation: number, parameters: Value): Value {
    const engine = this.#engine;
    const stack = Math.max(SANDBOX_LIMITS.stackBytes - this.#controls.addDepth(0), this.#stackAtStart);
    if (stack > SANDBOX_LIMITS.stackBytesAtHostCall) throw TOO_DEEP_TO_CALL;
    if (this.#isBusy) engine.refuse('INVALID_ARGUMENT', 'a getter in a value cannot call the host');
    // Operations below zero are the kernel's own.
    if (!this.#mayCall || operation < 0)
      engine.refuse('NOT_PERMITTED', "a module's top level cannot call the host");
    this.#isBusy = true;
    let answer = EXCEPTION;
    try {
      answer = this.#exchange(operation, parameters, stack);
    } catch (error) {
      if (error !== PENDING) throw error;
      this.#meter.charge(KERNEL_FUEL.refusal);
      this.#writer.release();
    }
    this.#isBusy = false;
    return answer;
  }

  #exchange(operation: number, parameters: Value, stack: number): Value {
    const { header } = this;
    const reader = this.#reader;
    this.flushLog();
    header[Header.length] = this.#writer.write(parameters, -1);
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
    const [code, message] = [reader.text(0, split), reader.text(split + 1, length - split - 1)];
    return this.#engine.throwHostError(code, message, failure);
  }

  /** Lends `use` a value's text, or its start. */
  #withText<Result>(value: Value, most: number, use: (bytes: Uint8Array) => Result): Result {
    const { api, context, memory } = this.#engine;
    const address = this.#engine.textOf(value) >>> 0;
    const length = Math.min(memory.word(RESULT), most);
    this.#meter.charge(KERNEL_FUEL.value + length * KERNEL_FUEL.byte);
    const result = use(memory.bytes.subarray(address, address + length));
    api.JS_FreeCString(context, address);
    return result;
  }

  copyText(value: Value, most: number): Uint8Array {
    return this.#withText(value, most, (bytes) => bytes.slice());
  }

  logText(value: Value): void {
    this.#withText(value, SANDBOX_LIMITS.logLength, (bytes) => this.log(bytes));
  }

  /** It costs the same whether or not the host listens. */
  log(line: Uint8Array): void {
    this.#meter.charge(KERNEL_FUEL.line + line.length * KERNEL_FUEL.lineByte);
    const start = this.#logged;
    this.#logged += line.length + 1;
    if (this.#logged > SANDBOX_LIMITS.logLength) return;
    (this.#log ??= new Uint8Array(SANDBOX_LIMITS.logLength)).set(line, start);
    this.lines.push(this.#log.subarray(start, start + line.length));
  }

  flushLog(): void {
    if (this.lines.length === 0) return;
    for (const line of this.#isHeard ? this.lines : []) {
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
