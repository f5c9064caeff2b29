// One instance of QuickJS, with one module in it. The kernel is the only JavaScript that V8 runs for the interpreter.
import { NO_ASYNC } from '../../engine-words.ts';
import { SANDBOX_LIMITS } from '../../limits.ts';
import { Header, Outcome, PROFILE_OPERATION, SEPARATOR, Wants } from '../../mailbox.ts';
import type { KernelImports, MeterApi, QuickJsApi, Value } from '../api.ts';
import { KEPT_BYTES, MARKS, MEMORY, WASM_PAGE } from '../layout.ts';
import { KERNEL_FUEL } from '../prices.ts';
import { MODULE_FILE, Step } from '../steps.ts';
import { Channel } from './channel.ts';
import { Errors } from './errors.ts';
import { Frames } from './frames.ts';
import { Loader } from './loading.ts';
import { Memory } from './memory.ts';
import { Meter, OUT_OF_GAS, Stop } from './meter.ts';
import { makeNatives, type Native } from './natives.ts';
import { Profile } from './profile.ts';
import { EXCEPTION, PENDING, QuickJs, UNDEFINED } from './quickjs.ts';
import { Reporter, type Report } from './reports.ts';

declare const WebAssembly: {
  Instance: new (binary: object, imports: { kernel: KernelImports }) => { exports: QuickJsApi & MeterApi };
};

/** What QuickJS was linked to find when it starts. */
const FIRST_HEAP_END = 18 * WASM_PAGE;
/** Collecting cycles walks the whole heap, so a call does it only after it has allocated this much, or half as much again. */
const GARBAGE_BYTES = 1024 * 1024;

export class Kernel {
  readonly #api: QuickJsApi & MeterApi;
  readonly #memory: Memory;
  readonly #meter: Meter;
  readonly #engine: QuickJs;
  readonly #frames: Frames;
  readonly #errors: Errors;
  readonly #channel: Channel;
  readonly #loader: Loader;
  readonly #reporter: Reporter;
  readonly #natives: readonly Native[];
  #profile: Profile | undefined;
  #depthGiven = 0;
  /** The most that writes beyond the heap can have made the system map. */
  #strayBytes = 0;
  /** What each call starts from. */
  #loaded = { heapEnd: FIRST_HEAP_END, definition: UNDEFINED, lines: [] as readonly Uint8Array[] };

  constructor(buffer: SharedArrayBuffer, cross: () => number, binary: object) {
    const api = (this.#api = new WebAssembly.Instance(binary, { kernel: this.#imports() }).exports);
    this.#memory = new Memory(api);
    const meter = (this.#meter = new Meter(api));
    const engine = (this.#engine = new QuickJs(api, this.#memory));
    this.#frames = new Frames(engine);
    this.#errors = new Errors(engine, meter, this.#frames);
    this.#channel = new Channel(buffer, cross, engine, meter, api);
    this.#loader = new Loader(engine, meter, api);
    this.#reporter = new Reporter(engine, meter, this.#errors, this.#channel);
    this.#natives = makeNatives(engine, meter, this.#channel);
  }

  /** Takes the base image, if the mailbox has one. */
  adopt(): void {
    const { header, body } = this.#channel;
    const length = header[Header.length] as number;
    if (length === 0) return;
    this.#loaded.heapEnd = this.#meter.heapEnd = this.#meter.baseEnd = this.#loader.adopt(body, length);
    header[Header.resident] = this.#residentBytes();
  }

  /** Serves the request in the mailbox, and returns an Outcome. */
  run(): number {
    const channel = this.#channel;
    const { header } = channel;
    const step = header[Header.step] as number;
    const gas = header[Header.gas] as number;
    this.#begin(step, gas);
    let report: Report | undefined;
    try {
      if (step === Step.call) this.#call();
      else this.#prepare(step, header[Header.length] as number);
      this.#meter.charge(0);
    } catch (thrown) {
      report = this.#reporter.explain(thrown);
    }
    const detail = report === undefined ? '' : this.#describe(report, gas);
    this.#sample(report);
    if (step === Step.call) report = this.#clearUp(report);
    if (report !== undefined || this.#profile !== undefined || channel.lines.length > 0)
      this.#conclude(report, detail);
    this.#errors.forget();
    channel.settle();
    this.#strayBytes += this.#api.countStrays() << MARKS.pageShift;
    header[Header.resident] = this.#residentBytes();
    return report?.outcome ?? Outcome.returned;
  }

  #residentBytes(): number {
    const { peak, heapEnd } = this.#meter;
    return Math.max(peak, heapEnd) + this.#loaded.heapEnd - 2 * MEMORY.data + this.#strayBytes;
  }

  #begin(step: number, gas: number): void {
    const { header } = this.#channel;
    const meter = this.#meter;
    const wants = header[Header.wants] as number;
    const { heapEnd } = this.#loaded;
    this.#profile = (wants & Wants.profile) === 0 ? undefined : new Profile(this.#frames, gas);
    this.#depthGiven = SANDBOX_LIMITS.stackBytes - (header[Header.stack] as number);
    this.#api.begin(this.#depthGiven, wants & Wants.profile);
    header[Header.unpaid] = 0;
    meter.heapEnd = heapEnd;
    meter.heapLimit = Math.min(heapEnd, meter.baseEnd + KEPT_BYTES) + (header[Header.memory] as number);
    meter.gas = gas;
    this.#channel.open(step === Step.call, (wants & Wants.log) !== 0);
  }

  #call(): void {
    const channel = this.#channel;
    const engine = this.#engine;
    const { definition, lines } = this.#loaded;
    this.#meter.grow(0);
    // The top level seems to run in every call, as it does on the other engine.
    for (const line of lines) channel.log(line);
    channel.writeResult(engine.call(engine.roots.enter, definition, channel.readRequest()));
    this.#refuseJobs();
  }

  #prepare(step: number, length: number): void {
    const { header, body } = this.#channel;
    const meter = this.#meter;
    header[Header.length] = step === Step.build ? this.#loader.build(body, length) : 0;
    if (step !== Step.load) return;
    const compiled = this.#loader.compileModule(body.subarray(0, length));
    this.#frames.file = this.#engine.atom(MODULE_FILE);
    const definition = this.#loader.start(compiled);
    this.#refuseJobs();
    const size = meter.heapEnd - MEMORY.data;
    this.#api.JS_SetGCThreshold(this.#engine.runtime, size + Math.max(size / 2, GARBAGE_BYTES));
    // Taking the copy maps as much memory again.
    meter.chargeMapping((meter.heapEnd - meter.baseEnd) / WASM_PAGE);
    this.#memory.keep(meter.heapEnd);
    this.#loaded = {
      heapEnd: meter.heapEnd,
      definition,
      lines: this.#channel.lines.splice(0).map((line) => line.slice()),
    };
    header[Header.length] = 0;
  }

  /** Only `import()` can leave one, and none is ever run. */
  #refuseJobs(): void {
    if (this.#api.JS_IsJobPending(this.#engine.runtime)) throw new Stop(Outcome.threw, NO_ASYNC);
  }

  /** The engine's words and the stack, while the memory that they name is still there. */
  #describe({ origin }: Report, gasGiven: number): string {
    this.#frames.budget = 4096 + 8 * (gasGiven - Math.max(this.#meter.gas, 0));
    return origin === undefined ? '' : this.#errors.describe(origin);
  }

  /** A call pays for the pages that it changed, and for the stack that it left if it was stopped. */
  #clearUp(report: Report | undefined): Report | undefined {
    const meter = this.#meter;
    const pages = this.#memory.restore(meter.heapEnd);
    const price = meter.chargeAfter(
      pages * KERNEL_FUEL.page +
        this.#api.countStrays() * KERNEL_FUEL.strayPage +
        Math.max(this.#depthGiven - this.#api.addDepth(0), 0) * KERNEL_FUEL.stackByte,
    );
    meter.heapLimit -= this.#api.countStrays() << MARKS.pageShift;
    // A fault comes before gas: a stack overflow must not become OUT_OF_GAS on one node.
    const isFinal = report?.outcome === Outcome.outOfGas || report?.outcome === Outcome.fault;
    if (meter.gas >= 0 && !isFinal) return report;
    this.#channel.header[Header.unpaid] = price;
    return isFinal ? report : this.#reporter.explain(OUT_OF_GAS);
  }

  #sample(report: Report | undefined): void {
    this.#profile?.sample(report?.outcome === Outcome.outOfGas ? 0 : this.#meter.exactGas);
  }

  /** Sends the last lines and the profile, and leaves the result or the report in the mailbox. */
  #conclude(report: Report | undefined, detail: string): void {
    const channel = this.#channel;
    const { header, body } = channel;
    const result = body.slice(0, report === undefined ? header[Header.length] : 0);
    channel.flushLog();
    if (this.#profile !== undefined) {
      this.#sample(report);
      channel.write([this.#profile.report()]);
      channel.callHost(PROFILE_OPERATION);
    }
    if (report === undefined) return channel.write([result]);
    header[Header.failure] = report.failure;
    channel.write([report.code, SEPARATOR, detail, SEPARATOR, report.message]);
  }

  #imports(): KernelImports {
    return {
      heapPages: () => this.#meter.heapEnd / WASM_PAGE,
      growHeap: (pages) => this.#meter.grow(pages >>> 0),
      wordError: (kind, format, parameters) => this.#errors.word(kind, format, parameters),
      noteError: (error, line) => this.#errors.note(error, line),
      checkImport: (name) => this.#loader.checkImport(name),
      refuseAsync: () => this.#serve(() => this.#engine.call(this.#engine.roots.refuseAsync), 0),
      native: (which, parameters) => this.#serve(this.#natives[which] as Native, parameters),
      leaveFunction: () => this.#profile?.sample(this.#meter.exactGas),
    };
  }

  #serve(native: Native, parameters: number): Value {
    try {
      return native(parameters);
    } catch (error) {
      if (error !== PENDING) throw error;
      this.#meter.charge(KERNEL_FUEL.refusal);
      return EXCEPTION;
    }
  }
}
