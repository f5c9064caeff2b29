// QuickJS in WebAssembly, with every instruction counted. V8 compiles one fixed binary, and never a module's code.
import { ChainError, NodeFault } from '../../codec/errors.ts';
import type { GasMeter } from '../../store/gas.ts';
import { loadAsset } from '../assets.ts';
import { checkSize } from '../code-size.ts';
import type { Allowance, Engine, Guest } from '../engine.ts';
import { tableIn } from '../lines.ts';
import { SEPARATOR } from '../mailbox.ts';
import type { Host, Program } from '../types.ts';
import { requirePinned } from './binary.ts';
import { InterpreterGuest } from './guest.ts';
import { INTERPRETER_PRICES, PREPAID_GAS_PER_BYTE } from './prices.ts';
import { FIRST_RELEASE_MARK, Step } from './steps.ts';

let compiled: object | undefined;
/** The memory in which a module's top level starts, by the source of the library that is in it. */
const baseImages = { present: new Map<string, Uint8Array>(), firstRelease: new Map<string, Uint8Array>() };

function compileBinary(): object {
  const { WebAssembly } = globalThis as { WebAssembly?: { Module: new (bytes: Uint8Array) => object } };
  if (WebAssembly === undefined)
    throw new Error('the interpreter needs WebAssembly, which --jitless turns off');
  const bytes = Buffer.from(loadAsset('interpreter'), 'base64');
  requirePinned('instrumented', bytes);
  return new WebAssembly.Module(bytes);
}

function buildBaseImage(binary: object, library: string, isOfFirstRelease: boolean): Uint8Array {
  const realm =
    (isOfFirstRelease ? `globalThis.${FIRST_RELEASE_MARK} = true;` : '') + loadAsset('interpreterRealm');
  const guest = new InterpreterGuest(binary);
  try {
    return guest.prepare(Step.build, Buffer.from(realm + SEPARATOR + library));
  } finally {
    guest.dispose();
  }
}

function startGuest(library: string, isOfFirstRelease = false): InterpreterGuest {
  const images = baseImages[isOfFirstRelease ? 'firstRelease' : 'present'];
  try {
    compiled ??= compileBinary();
    if (!images.has(library)) images.set(library, buildBaseImage(compiled, library, isOfFirstRelease));
    return new InterpreterGuest(compiled, images.get(library));
  } catch (cause) {
    const detail = cause instanceof ChainError && cause.detail !== undefined ? `\n${cause.detail}` : '';
    throw new NodeFault(`an isolate could not be started: ${String(cause)}${detail}`, { cause });
  }
}

function prepaidFor(source: string): number {
  const [all, table] = [Buffer.byteLength(source), Buffer.byteLength(tableIn(source))];
  return Math.floor((all - table) * PREPAID_GAS_PER_BYTE.code + table * PREPAID_GAS_PER_BYTE.table);
}

export class Interpreter implements Engine {
  readonly #library: string;

  constructor(library: string) {
    this.#library = library;
  }

  /** Only QuickJS reads the source, when it is loaded. */
  check(source: string, gas: GasMeter): void {
    checkSize(source);
    gas.consume(
      INTERPRETER_PRICES.check + Buffer.byteLength(source) * INTERPRETER_PRICES.checkByte,
      'checking code',
      'loading',
    );
  }

  loadPrice(size: number): number {
    return INTERPRETER_PRICES.load + size * INTERPRETER_PRICES.loadByte;
  }

  start(program: Program, _allowance: Allowance, gas: GasMeter, host: Host): Guest {
    const source = program.source();
    const guest = startGuest(this.#library, program.isOfFirstRelease);
    try {
      const key = `top level of ${program.owner}/${program.hash}${program.isOfFirstRelease ? ' at first' : ''}`;
      guest.load(source, key, prepaidFor(source), gas, host);
      return guest;
    } catch (error) {
      guest.dispose();
      throw error;
    }
  }
}
