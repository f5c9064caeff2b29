// The host's side of one run. Every number and byte from the guest is hostile: the worst that a guest can do
// with them is to spend its own gas, to fail its own call, or to be thrown away with a NodeFault.
import { ChainError, errors, NodeFault, type ErrorKind } from '../codec/errors.ts';
import { copyPart } from '../codec/value-scan.ts';
import type { GasMeter } from '../store/gas.ts';
import { readDetail, readProfile } from './debugging.ts';
import type { Allowance, Mailbox } from './engine.ts';
import { SANDBOX_LIMITS } from './limits.ts';
import {
  Answer,
  Header,
  LOG_OPERATION,
  Outcome,
  PROFILE_OPERATION,
  SEPARATOR,
  VALUES,
  Wants,
} from './mailbox.ts';
import { HOST_PRICES } from './prices.ts';
import type { EngineName, Host } from './types.ts';

/** Up to here a loop copies faster than the engine can be called to. */
const SHORT_BYTES = 64;
const MAX_REPORT_BYTES = 32 * 1024;
const MAX_PROFILE_BYTES = 512 * 1024;
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const encoder = new TextEncoder();

/** Twenty times what the gas stands for. In powers of two, since each new length may cost a timer thread. */
function timeoutFor(gas: number): number {
  return 1 << (32 - Math.clz32(Math.min(10_000 + gas / 500, 2 ** 19 - 1)));
}

function exhaust(gas: GasMeter, engine: EngineName): unknown {
  try {
    return gas.consume(Infinity, 'a module', engine);
  } catch (error) {
    return error;
  }
}

export class Run {
  readonly #guest: Mailbox;
  readonly #host: Host;
  readonly #gas: GasMeter;
  /** The guest counts in its engine's own prices, and the meter applies the chain's multiplier. */
  readonly #engine: EngineName;
  readonly #start: Allowance;
  #allowance: Allowance;
  /** The failed host calls. An uncaught one is thrown again as it was, whatever the guest says of it. */
  readonly #failures: ChainError[] = [];
  #logged = 0;
  #isProfiled = false;
  /** What ends the run, once the guest has unwound. */
  #ending: { readonly error: unknown } | undefined;

  constructor(guest: Mailbox, host: Host, gas: GasMeter, allowance: Allowance, engine: EngineName) {
    this.#guest = guest;
    this.#host = host;
    this.#gas = gas;
    this.#engine = engine;
    this.#start = this.#allowance = allowance;
  }

  get allowance(): Allowance {
    return this.#allowance;
  }

  get allocated(): number {
    return this.#start.memory - this.#allowance.memory;
  }

  execute(request: Uint8Array): Uint8Array {
    const guest = this.#guest;
    this.#send(request);
    guest.header[Header.memory] = this.#start.memory;
    guest.header[Header.stack] = this.#start.stack;
    guest.header[Header.wants] =
      (this.#host.log === undefined ? 0 : Wants.log) + (this.#host.profile === undefined ? 0 : Wants.profile);
    guest.serve = (operation) => this.#serve(operation);
    let outcome: unknown;
    try {
      outcome = guest.run(timeoutFor(this.#gas.remaining));
    } catch (cause) {
      throw new NodeFault(
        `an isolate reached a backstop: ${cause instanceof Error ? cause.message : 'no reason given'}`,
      );
    } finally {
      guest.serve = undefined;
    }
    if (this.#ending !== undefined) throw this.#ending.error;
    this.#settle(this.#start.stack);
    if (outcome === Outcome.returned) return this.#receive(VALUES.bytes);
    throw this.#failure(outcome);
  }

  #number(place: number, least: number, most: number): number {
    const value = this.#guest.header[place] as number;
    if (!(Number.isInteger(value) && value >= least && value <= most))
      throw new NodeFault('a guest broke the mailbox protocol');
    return value;
  }

  /** Takes the gas and memory that the guest has used since it last had control. It can report no gain. */
  #settle(stack: number): void {
    const given = this.#gas.affordable(this.#engine);
    this.#gas.consume(given - this.#number(Header.gas, 0, given), 'a module', this.#engine);
    this.#allowance = { memory: this.#number(Header.memory, 0, this.#allowance.memory), stack };
  }

  #send(bytes: Uint8Array): void {
    if (bytes.length > VALUES.bytes) {
      throw new ChainError(
        errors.LIMIT,
        `a value of ${bytes.length} bytes is over the limit of ${VALUES.bytes}`,
      );
    }
    const { header, body } = this.#guest;
    if (bytes.length > SHORT_BYTES) body.set(bytes);
    else for (let index = 0; index < bytes.length; index++) body[index] = bytes[index] as number;
    header[Header.length] = bytes.length;
    header[Header.gas] = this.#gas.affordable(this.#engine);
  }

  #receive(most: number): Uint8Array {
    return copyPart(this.#guest.body, 0, this.#number(Header.length, 0, most));
  }

  /** No error of the host's may be thrown into the guest. */
  #serve(operation: unknown): number {
    try {
      if (operation === PROFILE_OPERATION) return this.#profile();
      if (this.#ending !== undefined) return Answer.stop;
      if (operation === LOG_OPERATION) return this.#log();
      if (!Number.isInteger(operation)) throw new NodeFault('a guest broke the mailbox protocol');
      this.#settle(this.#number(Header.stack, this.#start.stack, SANDBOX_LIMITS.stackBytesAtHostCall));
      this.#gas.consume(HOST_PRICES.hostCall, 'a host call', 'hostCalls');
      return this.#answer(operation as number, this.#receive(VALUES.bytes));
    } catch (error) {
      const isKnown = error instanceof ChainError || error instanceof NodeFault;
      this.#ending = {
        error: isKnown ? error : new NodeFault(`a host call failed: ${String(error)}`, { cause: error }),
      };
      return Answer.stop;
    }
  }

  #answer(operation: number, request: Uint8Array): number {
    let failure: ChainError | undefined;
    try {
      this.#send(this.#host.call(operation, request));
    } catch (error) {
      if (!(error instanceof ChainError) || this.#gas.exhausted) throw error;
      failure = error;
    }
    // A host that swallowed the end of the gas has not undone it.
    this.#gas.consume(0, 'a host call');
    if (failure === undefined) return Answer.value;
    this.#send(
      encoder.encode(failure.code + SEPARATOR + failure.message.slice(0, SANDBOX_LIMITS.messageLength)),
    );
    this.#guest.header[Header.failure] = this.#failures.push(failure) - 1;
    return Answer.error;
  }

  #log(): number {
    const line = decoder.decode(this.#receive(3 * SANDBOX_LIMITS.logLength));
    this.#logged += line.length + 1;
    if (this.#logged > SANDBOX_LIMITS.logLength) throw new NodeFault('a guest broke the mailbox protocol');
    this.#host.log?.(line);
    return Answer.value;
  }

  #profile(): number {
    if (this.#isProfiled || this.#host.profile === undefined)
      throw new NodeFault('a guest broke the mailbox protocol');
    this.#isProfiled = true;
    const text = decoder.decode(this.#receive(MAX_PROFILE_BYTES));
    this.#host.profile(readProfile(text, (line) => this.#guest.describeLine(line)));
    return Answer.value;
  }

  #failure(outcome: unknown): Error {
    const [code = '', origin = '', ...rest] = decoder
      .decode(this.#receive(MAX_REPORT_BYTES))
      .split(SEPARATOR);
    const message = rest.join(SEPARATOR).slice(0, SANDBOX_LIMITS.messageLength).toWellFormed();
    const detail = readDetail(origin, (line) => this.#guest.describeLine(line));
    if (outcome === Outcome.threw) return new ChainError(errors.MODULE_ERROR, message, detail);
    if (outcome === Outcome.limit) return new ChainError(errors.LIMIT, message, detail);
    if (outcome === Outcome.hostError) return this.#hostError(code, message, detail);
    if (outcome !== Outcome.outOfGas) return new NodeFault(`an isolate reached a backstop: ${message}`);
    return Object.assign(exhaust(this.#gas, this.#engine) as ChainError, { detail });
  }

  #hostError(code: string, message: string, detail: string | undefined): ChainError {
    const original = this.#failures[this.#number(Header.failure, -1, this.#failures.length - 1)];
    if (original !== undefined) {
      const details = [original.detail, detail].filter((part) => part !== undefined);
      return new ChainError(
        original.kind,
        original.message,
        details.length === 0 ? undefined : details.join('\n'),
      );
    }
    const isShared = Object.hasOwn(errors, code) && code !== 'OUT_OF_GAS';
    const kind: ErrorKind = isShared ? errors[code as keyof typeof errors] : errors.MODULE_ERROR;
    return new ChainError(kind, message, detail);
  }
}
