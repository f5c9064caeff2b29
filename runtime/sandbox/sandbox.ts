import { ChainError, NodeFault } from '../codec/errors.ts';
import type { GasMeter } from '../store/gas.ts';
import { TOP_LEVEL } from './debugging.ts';
import { WHOLE, type Allowance, type Engine, type Guest } from './engine.ts';
import { Interpreter } from './interpreter/engine.ts';
import { Jit } from './jit/engine.ts';
import { Pool, type Lease } from './pool.ts';
import { HOST_PRICES, HOST_STACK_BYTES } from './prices.ts';
import { rehearse } from './rehearsal.ts';
import { Run } from './run.ts';
import type { EngineName, Host, Program, Runner } from './types.ts';

export interface SandboxOptions {
  /** The bundled source of the SDK's guest half. */
  readonly library: string;
  /** How many isolates stay warm. */
  readonly poolSize?: number;
  /** A new isolate for every call. */
  readonly freshIsolates?: boolean;
}

const DEFAULT_POOL_SIZE = 64;
/** Something that every call counts for, so that a leak too small to count is still found in the end. */
const LEAST_ALLOCATION = 1024;
/** Allocating this much may push other isolates out of the pool. */
const CROWDING_BYTES = 32 * 1024 * 1024;

/** What an engine charges around a run belongs to no function of the module. */
function profileOutside(host: Host, gas: number): void {
  if (gas > 0) host.profile?.([{ ...TOP_LEVEL, gas }]);
}

function conclude(run: Run, guest: Guest, host: Host, gas: GasMeter): void {
  const before = gas.used;
  guest.conclude?.(run.allocated, gas);
  profileOutside(host, gas.used - before);
}

/** A fault is thrown as it is: no charge may turn it into a result. */
function execute(run: Run, guest: Guest, request: Uint8Array, host: Host, gas: GasMeter): Uint8Array {
  let result: Uint8Array;
  try {
    result = run.execute(request);
  } catch (error) {
    if (error instanceof ChainError && !gas.exhausted) conclude(run, guest, host, gas);
    throw error;
  }
  conclude(run, guest, host, gas);
  return result;
}

/** Runs programs, each in its own isolate and afresh for each call. */
export class Sandbox implements Runner {
  readonly #engines: Record<EngineName, Engine>;
  readonly #library: string;
  readonly #pool: Pool;
  /** The innermost run, which is in a host call if another starts. */
  #current: Run | undefined;
  #isClosed = false;

  constructor({ library, poolSize = DEFAULT_POOL_SIZE, freshIsolates = false }: SandboxOptions) {
    if (!Number.isInteger(poolSize) || poolSize < 0) throw new RangeError('poolSize must be a whole number');
    this.#engines = { interpreter: new Interpreter(library), jit: new Jit(library) };
    this.#library = library;
    this.#pool = new Pool(freshIsolates ? 0 : poolSize);
  }

  check(source: string, gas: GasMeter, engine: EngineName): void {
    this.#engines[engine].check(source, gas, this.#allowance());
  }

  loadPrice({ engine, size }: { engine: EngineName; size: number }): number {
    return this.#engines[engine].loadPrice(size);
  }

  run(program: Program, request: Uint8Array, host: Host, gas: GasMeter): Uint8Array {
    if (this.#isClosed) throw new NodeFault('the sandbox is closed');
    gas.consume(HOST_PRICES.run, 'starting a module', 'hostCalls');
    const outer = this.#current;
    const allowance = this.#allowance();
    const before = gas.used;
    const lease = this.#pool.take(program) ?? this.#start(program, allowance, gas, host);
    const run = (this.#current = new Run(lease.guest, host, gas, allowance, program.engine));
    let isSound = true;
    try {
      lease.guest.admit(allowance, gas);
      profileOutside(host, gas.used - before);
      return execute(run, lease.guest, request, host, gas);
    } catch (error) {
      isSound = error instanceof ChainError;
      throw error;
    } finally {
      this.#current = outer;
      gas.crowd(run.allocated / CROWDING_BYTES);
      if (isSound && !this.#isClosed) this.#pool.giveBack(lease, run.allocated + LEAST_ALLOCATION);
      else this.#pool.discard(lease);
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#pool.clear();
  }

  #start(program: Program, allowance: Allowance, gas: GasMeter, host: Host): Lease {
    const engine = this.#engines[program.engine];
    rehearse(engine, program.engine, this.#library);
    return this.#pool.add(program, engine.start(program, allowance, gas, host));
  }

  /** What the runs that are waiting have left. */
  #allowance(): Allowance {
    const left = this.#current?.allowance;
    return left === undefined ? WHOLE : { ...left, stack: left.stack + HOST_STACK_BYTES };
  }
}
