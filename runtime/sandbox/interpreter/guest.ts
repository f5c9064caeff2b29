// The host's side of an isolate that holds the interpreter.
import { ChainError, errors } from '../../codec/errors.ts';
import { GasMeter } from '../../store/gas.ts';
import { loadAsset } from '../assets.ts';
import type { Guest } from '../engine.ts';
import { Isolate } from '../isolate.ts';
import { SANDBOX_LIMITS } from '../limits.ts';
import { LineTable } from '../lines.ts';
import { Header } from '../mailbox.ts';
import { Run } from '../run.ts';
import type { Host } from '../types.ts';
import { KERNEL, LINE_BIAS, Step } from './steps.ts';

const LOADING = 'loading a module';
/** This much of loaded modules' memory may push others out of the pool. */
const CROWDING_BYTES = 256 * 1024 * 1024;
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
  readonly bytes: number;
}

function payForTopLevel(gas: GasMeter, { key, gas: price, bytes }: Loaded): void {
  try {
    gas.consumeOnce(key, price, LOADING, bytes / CROWDING_BYTES, 'interpreter');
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
  #resident = 0;

  constructor(binary: object) {
    super({
      shared: [{ filename: 'kernel', code: `${loadAsset('kernel')}${KERNEL}.start` }],
      binary,
      entry: { filename: 'entry', code: `${KERNEL}.run` },
    });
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
      if (meter.exhausted) payForTopLevel(gas, { key, gas: Infinity, bytes: 0 });
      gas.consume(Math.max(meter.used - prepaid, 0), LOADING, 'interpreter');
      gas.crowd(1);
      for (const line of lines) host.log?.(line);
      throw error.code === 'REJECTED_CODE' ? this.#locate(error) : error;
    }
    this.#loaded = { key, gas: Math.max(meter.used - prepaid, 0), bytes: this.#resident - base };
  }

  admit(_allowance: unknown, gas: GasMeter): void {
    payForTopLevel(gas, this.#loaded as Loaded);
  }

  override run(timeout: number): unknown {
    const outcome = super.run(timeout);
    this.#resident = Math.max(this.#resident, this.header[Header.resident] as number);
    return outcome;
  }

  override measureHeap(): number {
    return super.measureHeap() + this.#resident;
  }

  describeLine(line: number): string {
    return this.#table.describe(line - LINE_BIAS);
  }

  #locate({ message, detail }: ChainError): ChainError {
    const located = message.replace(/^\d+(?=: )/, (line) => this.describeLine(Number(line)));
    return new ChainError(errors.REJECTED_CODE, located.toWellFormed(), detail);
  }
}
