import { ChainError, fail, NodeFault } from '../codec/errors.ts';
import type { GasMeter } from '../store/gas.ts';
import { checkSize, compile, type Compiled } from './jit/compiler/compile.ts';
import { Guest } from './jit/guest.ts';
import { SANDBOX_LIMITS } from './limits.ts';
import { Pool } from './pool.ts';
import { HOST_PRICES, STACK } from './jit/prices.ts';
import { Run, type Allowance } from './run.ts';
import type { Host, Program, Runner } from './types.ts';

export interface SandboxOptions {
  /** The bundled source of the SDK's guest half. */
  readonly library: string;
  /** How many isolates stay warm. */
  readonly poolSize?: number;
  /** A new isolate for every call. */
  readonly freshIsolates?: boolean;
}

const DEFAULT_POOL_SIZE = 64;
const WHOLE: Allowance = { memory: SANDBOX_LIMITS.memoryBytes, stack: 0 };
/** Something that every call counts for, so that a leak too small to count is still found in the end. */
const LEAST_ALLOCATION = 1024;
/** Allocating this much may push other isolates out of the pool. */
const CROWDING_BYTES = 32 * 1024 * 1024;

/** The last of each, since a deployment checks a source and then runs it, and chains share a library. */
const recent: Partial<Record<'library' | 'module', { source: string; compiled: Compiled }>> = {};

function compileAs(role: 'library' | 'module', source: string, maxNesting?: number): Compiled {
  if (recent[role]?.source !== source) recent[role] = { source, compiled: compile(source, maxNesting) };
  return recent[role].compiled;
}

/**
 * A cold program is compiled on the host's stack of 984 KiB, on top of its callers, where a counted byte may take two.
 * Its syntax may nest only as deep as there is room for, and a warm one is held to the same.
 */
function nestingAbove(stack: number): number {
  return Math.min(Math.floor((STACK.compilingLimit - stack) / STACK.compilingLevel), SANDBOX_LIMITS.nesting);
}

function refuseNesting(gas: GasMeter): never {
  // A cold one was parsed and is not kept, so the next try has to pay for loading again.
  gas.crowd(1);
  return fail('LIMIT', 'calls are nested too deeply to load a module whose code is itself so deeply nested');
}

/** Runs programs, each in its own isolate and afresh for each call. */
export class Sandbox implements Runner {
  readonly #library: Compiled;
  readonly #pool: Pool;
  /** The innermost run, which is in a host call if another starts. */
  #current: Run | undefined;
  #isClosed = false;

  constructor({ library, poolSize = DEFAULT_POOL_SIZE, freshIsolates = false }: SandboxOptions) {
    if (!Number.isInteger(poolSize) || poolSize < 0) throw new RangeError('poolSize must be a whole number');
    this.#library = compileAs('library', library);
    this.#pool = new Pool(freshIsolates ? 0 : poolSize);
  }

  check(source: string, gas: GasMeter): void {
    checkSize(source);
    gas.consume(HOST_PRICES.check + Buffer.byteLength(source) * HOST_PRICES.checkByte, 'checking code');
    compileAs('module', source);
  }

  loadPrice(sourceLength: number): number {
    return HOST_PRICES.load + sourceLength * HOST_PRICES.loadByte;
  }

  run(program: Program, request: Uint8Array, host: Host, gas: GasMeter): Uint8Array {
    if (this.#isClosed) throw new NodeFault('the sandbox is closed');
    gas.consume(HOST_PRICES.run, 'starting a module');
    const outer = this.#current;
    const allowance =
      outer === undefined ? WHOLE : { ...outer.allowance, stack: outer.allowance.stack + STACK.host };
    const maxNesting = nestingAbove(allowance.stack);
    const lease = this.#pool.take(program) ?? this.#pool.add(program, this.#load(program, maxNesting, gas));
    if (lease.guest.nesting > maxNesting) {
      this.#pool.giveBack(lease, 0);
      refuseNesting(gas);
    }
    const run = (this.#current = new Run(lease.guest, host, gas, allowance));
    let isSound = true;
    try {
      return run.execute(request);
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

  #load(program: Program, maxNesting: number, gas: GasMeter): Guest {
    const source = program.source();
    let compiled: Compiled;
    try {
      compiled = compileAs('module', source, maxNesting);
    } catch (error) {
      // Stored code has been checked, so only the lower limit can refuse it.
      if (error instanceof ChainError && maxNesting < SANDBOX_LIMITS.nesting) refuseNesting(gas);
      throw error;
    }
    try {
      return new Guest(this.#library, compiled, source);
    } catch (cause) {
      throw new NodeFault(`an isolate could not be started: ${String(cause)}`, { cause });
    }
  }
}
