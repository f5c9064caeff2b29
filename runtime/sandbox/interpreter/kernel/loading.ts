// Compiling and running sources: the realm and the library once for the base image, and then each module.
import { Outcome } from '../../mailbox.ts';
import type { MeterApi, Value } from '../api.ts';
import { MEMORY } from '../layout.ts';
import { NATIVE_NAMES, ROOT_NAMES } from '../natives.ts';
import { KERNEL_FUEL } from '../prices.ts';
import { MODULE_FILE, SDK_NAME } from '../steps.ts';
import { Tag } from '../structures.ts';
import { Stop, TOO_DEEP, type Meter } from './meter.ts';
import { checked, lowOf, PENDING, RESULT, tagOf, type QuickJs } from './quickjs.ts';
import { PLAIN_PROPERTY } from './value-reader.ts';

/** JS_EVAL_TYPE_MODULE and JS_EVAL_FLAG_COMPILE_ONLY. */
const COMPILE_MODULE = 0x21;
/** JS_WRITE_OBJ_BYTECODE and JS_WRITE_OBJ_STRIP_SOURCE. */
const [BYTECODE, WITHOUT_SOURCE] = [0x01, 0x10];
/** JS_CFUNC_generic_magic. */
const WITH_MAGIC = 1;
const MOST_ARGUMENTS = 3;
const [FULFILLED, REJECTED] = [1, 2];
/** Room in the base image for a small module and its calls, which then never grow the heap. */
const SPARE_BYTES = 128 * 1024;
/** The base image starts with the runtime, the context and the roots. */
const HEAD_WORDS = 2 + ROOT_NAMES.length;

export const rejection = (message: string): Stop => new Stop(Outcome.hostError, message, 'REJECTED_CODE');
/** Thrown when QuickJS holds an exception that says what is wrong with the source. */
export const MALFORMED = Symbol('the source is malformed');

function wellFormed(value: Value): Value {
  if (tagOf(value) === Tag.exception) throw MALFORMED;
  return value;
}

export class Loader {
  readonly #engine: QuickJs;
  readonly #meter: Meter;
  readonly #controls: MeterApi;

  constructor(engine: QuickJs, meter: Meter, controls: MeterApi) {
    this.#engine = engine;
    this.#meter = meter;
    this.#controls = controls;
  }

  /** Writes the base image over the sources, and gives its length. */
  build(body: Uint8Array, length: number): number {
    const engine = this.#engine;
    const { api, memory } = engine;
    api._initialize();
    const runtime = (engine.runtime = api.JS_NewRuntime());
    api.JS_SetMaxStackSize(runtime, 0);
    api.JS_SetModuleLoaderFunc(runtime, this.#controls.importSlot(), 0, 0);
    const context = (engine.context = api.JS_NewContext(runtime));
    const natives = api.JS_NewObject(context);
    NATIVE_NAMES.forEach((name, magic) => {
      const native = api.JS_NewCFunction2(
        context,
        this.#controls.nativeSlot(),
        engine.place(name),
        MOST_ARGUMENTS,
        WITH_MAGIC,
        magic,
      );
      api.JS_DefinePropertyValue(context, natives, engine.atom(name), native, PLAIN_PROPERTY);
    });
    const split = body.indexOf(0);
    const startRealm = this.start(this.#compile(body.subarray(0, split), 'realm'));
    const finishRealm = engine.call(startRealm, natives);
    const roots = engine.call(
      finishRealm,
      this.start(this.#compile(body.subarray(split + 1, length), 'library')),
    );
    const sdk = engine.textOf(engine.property(roots, 'sdkSource'));
    this.#evaluate(this.#compile(memory.bytes.slice(sdk, sdk + memory.word(RESULT)), SDK_NAME));
    const head = [
      BigInt(runtime),
      BigInt(context),
      ...ROOT_NAMES.map((name) => engine.property(roots, name)),
    ];
    api.JS_RunGC(runtime);
    api.free(api.malloc(SPARE_BYTES));
    body.set(new Uint8Array(BigInt64Array.from(head).buffer));
    body.set(memory.bytes.subarray(MEMORY.data, this.#meter.heapEnd), 8 * HEAD_WORDS);
    return 8 * HEAD_WORDS + this.#meter.heapEnd - MEMORY.data;
  }

  /** Gives where the heap ends. */
  adopt(body: Uint8Array, length: number): number {
    const engine = this.#engine;
    const [runtime, context, ...roots] = new BigInt64Array(body.slice(0, 8 * HEAD_WORDS).buffer);
    [engine.runtime, engine.context] = [Number(runtime), Number(context)];
    ROOT_NAMES.forEach((name, index) => (engine.roots[name] = roots[index] as Value));
    engine.memory.write(MEMORY.data, body, 8 * HEAD_WORDS, length - 8 * HEAD_WORDS);
    const heapEnd = MEMORY.data + length - 8 * HEAD_WORDS;
    engine.memory.keep(heapEnd);
    return heapEnd;
  }

  /**
   * Compiling takes many times the memory that its outcome does, and gas goes by the size of the heap. So the bytecode is
   * taken out, without the source's text, and put into the base image afresh.
   */
  compileModule(source: Uint8Array): Value {
    const { api, context, memory } = this.#engine;
    const meter = this.#meter;
    meter.isCompiling = true;
    const address = api.JS_WriteObject(
      context,
      RESULT,
      this.#compile(source, MODULE_FILE),
      BYTECODE + WITHOUT_SOURCE,
    );
    if (address === 0) throw MALFORMED;
    const length = memory.word(RESULT);
    meter.charge(length * KERNEL_FUEL.scannedByte);
    const bytecode = memory.bytes.slice(address >>> 0, (address >>> 0) + length);
    meter.charge(memory.restore(meter.heapEnd) * KERNEL_FUEL.page);
    meter.shrink();
    const start = MEMORY.stackStart - bytecode.length;
    memory.write(start, bytecode, 0, bytecode.length);
    const compiled = wellFormed(api.JS_ReadObject(context, start, bytecode.length, BYTECODE));
    if (api.JS_ResolveModule(context, compiled) < 0) throw MALFORMED;
    meter.isCompiling = false;
    meter.chargeMapping(0);
    return compiled;
  }

  /** Runs a top level, and gives its default export. */
  start(compiled: Value): Value {
    const { api, context } = this.#engine;
    const namespace = this.#evaluate(compiled);
    if (api.JS_HasProperty(context, namespace, this.#engine.atom('default')) > 0)
      return this.#engine.property(namespace, 'default');
    throw rejection('the module has no default export; end it with export default defineModule({ … })');
  }

  /** Every source that was ever compiled has a name, by which QuickJS would let a module import it. */
  checkImport(name: number): number {
    const { api, context, memory } = this.#engine;
    const bytes = memory.bytes.subarray(name >>> 0, (name >>> 0) + 100);
    const text = String.fromCharCode(...bytes)
      .split('\0', 1)
      .join('');
    this.#meter.charge(KERNEL_FUEL.error);
    if (text === SDK_NAME) return api.js_strdup(context, name);
    throw rejection(
      `only ${SDK_NAME} can be imported, not "${text.replace(/[^ -~]/g, '?')}"; bundle the module first`,
    );
  }

  #compile(source: Uint8Array, file: string): Value {
    const { api, context, memory } = this.#engine;
    this.#meter.charge(source.length * KERNEL_FUEL.byte);
    memory.write(MEMORY.text, source, 0, source.length);
    memory.bytes[MEMORY.text + source.length] = 0;
    try {
      return wellFormed(
        api.JS_Eval(context, MEMORY.text, source.length, this.#engine.place(file), COMPILE_MODULE),
      );
    } catch (error) {
      throw this.#meter.explainTrap() === TOO_DEEP ? rejection('the code is nested too deeply') : error;
    }
  }

  /** Gives the namespace. */
  #evaluate(compiled: Value): Value {
    const { api, context } = this.#engine;
    const promise = wellFormed(api.JS_EvalFunction(context, compiled));
    const state = api.JS_PromiseState(context, promise);
    if (state === FULFILLED) return checked(api.JS_GetModuleNamespace(context, lowOf(compiled)));
    if (state !== REJECTED) throw rejection('a module cannot await at its top level');
    api.JS_Throw(context, api.JS_PromiseResult(context, promise));
    throw PENDING;
  }
}
