// The host's side of an isolate that holds the interpreter.
import { ChainError, errors } from '../../codec/errors.ts';
import { GasMeter } from '../../store/gas.ts';
import { loadAsset } from '../assets.ts';
import type { Guest } from '../engine.ts';
import { Isolate } from '../isolate.ts';
import { SANDBOX_LIMITS } from '../limits.ts';
import { LineTable } from '../lines.ts';
import { Header } from '../mailbox.ts';
import { heapLimitFor } from '../pool.ts';
import { Run } from '../run.ts';
import type { Host } from '../types.ts';
import { INTERPRETER_PRICES } from './prices.ts';
import { KERNEL, LINE_BIAS, Step } from './steps.ts';

const LOADING = 'loading a module';
/** This much of loaded modules' memory may push others out of the pool. */
const CROWDING_BYTES = 256 * 1024 * 1024;
/** The most that a table of lines takes in the host, for each character of the source. */
const TABLE_BYTES = 12;
const ANY_GAS = 2 ** 40;
const NO_HOST: Host = {
  call() {
    throw new Error('there is no host yet');
  },
};

/** What is known of a module once its top level has run. */
interface Loaded {
  /** By which a meter knows that it has paid. */
  readonly key: string;
  /** Beyond what the price of loading covers. */
  readonly gas: number;
  /** Of the pool's room. */
  readonly share: number;
}

function payForTopLevel(gas: GasMeter, { key, gas: price, share }: Loaded): void {
  try {
    gas.consumeOnce(key, price, LOADING, share, 'interpreter');
  } catch (error) {
    // A node that was cold has nothing to keep, so the next try has to pay for the isolate again.
    gas.crowd(1);
    throw error;
  }
}

export class InterpreterGuest extends Isolate implements Guest {
  sourceLength = 0;
  #table = new LineTable('');
  #loaded: Loaded | undefined;
  /** The most linear memory that has been in use. The system keeps it mapped. */
  #resident: number;
  /** Of the call that was admitted last. */
  #gas: GasMeter | undefined;

  /** Without the base image, it can only build one. */
  constructor(binary: object, image?: Uint8Array) {
    super(
      {
        scripts: [{ filename: 'kernel', code: loadAsset('kernel') }],
        start: `${KERNEL}.start`,
        binary,
        image,
      },
      { filename: 'entry', code: `${KERNEL}.run` },
    );
    this.#resident = this.header[Header.resident] as number;
  }

  /** Runs one of the steps that come before any call. They start from an empty stack, whoever is waiting for them. */
  prepare(step: number, request: Uint8Array, gas = new GasMeter(ANY_GAS), host = NO_HOST): Uint8Array {
    this.header[Header.step] = step;
    try {
      return new Run(
        this,
        host,
        gas,
        { memory: SANDBOX_LIMITS.memoryBytes, stack: 0 },
        'interpreter',
      ).execute(request);
    } finally {
      this.header[Header.step] = Step.call;
    }
  }

  /**
   * Runs the top level, and keeps the memory after it. That is only a cache: this charges and throws just what `admit` would
   * for a warm guest, and a top level that fails is never kept.
   */
  load(source: string, key: string, prepaid: number, gas: GasMeter, host: Host): void {
    this.sourceLength = source.length;
    this.#table = new LineTable(source);
    const base = this.#resident;
    const meter = new GasMeter(gas.hasPaid(key) ? ANY_GAS : gas.affordable('interpreter') + prepaid);
    const lines: string[] = [];
    try {
      this.prepare(Step.load, Buffer.from(source), meter, { ...NO_HOST, log: (line) => lines.push(line) });
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      if (meter.exhausted) payForTopLevel(gas, { key, gas: Infinity, share: 0 });
      gas.consume(Math.max(meter.used - prepaid, 0), LOADING, 'interpreter');
      gas.crowd(1);
      for (const line of lines) host.log?.(line);
      throw error.code === 'REJECTED_CODE' ? this.#locate(error) : error;
    }
    const bytes = this.#resident - base;
    // The pool may drop so large a guest after every call, so it takes more than all the room, and every call pays.
    const share = bytes > heapLimitFor(this) / 2 ? 2 : bytes / CROWDING_BYTES;
    this.#loaded = { key, gas: Math.max(meter.used - prepaid, 0), share };
  }

  admit(_allowance: unknown, gas: GasMeter): void {
    this.#gas = gas;
    payForTopLevel(gas, this.#loaded as Loaded);
  }

  override run(timeout: number): unknown {
    const outcome = super.run(timeout);
    this.#resident = Math.max(this.#resident, this.header[Header.resident] as number);
    // A cap cannot be exceeded, so the caller pays for this by loading again that much sooner.
    const unpaid = this.header[Header.unpaid] as number;
    if (unpaid > 0) this.#gas?.crowd(unpaid / INTERPRETER_PRICES.load);
    return outcome;
  }

  override measureHeap(): number {
    return super.measureHeap() + this.#resident + this.sourceLength * TABLE_BYTES;
  }

  describeLine(line: number): string {
    return this.#table.describe(line - LINE_BIAS);
  }

  #locate({ message, detail }: ChainError): ChainError {
    const located = message.replace(/^\d+(?=: )/, (line) => this.describeLine(Number(line)));
    return new ChainError(errors.REJECTED_CODE, located.toWellFormed(), detail);
  }
}
