// Rewritten source on V8, metered by a table of prices.
import { ChainError, NodeFault } from '../../codec/errors.ts';
import type { GasMeter } from '../../store/gas.ts';
import { checkSize } from '../code-size.ts';
import type { Allowance, Engine, Guest } from '../engine.ts';
import { JIT_LIMITS } from './limits.ts';
import { prepareStack } from '../native-stack.ts';
import type { Program } from '../types.ts';
import { compile, type Compiled } from './compiler/compile.ts';
import { JitGuest, nestingAbove, payToCompile, refuseNesting } from './guest.ts';
import { FIRST_GLOBAL_NAMES } from './helper-names.ts';
import { JIT_PRICES } from './prices.ts';

/** The last of each, since a deployment checks a source and then runs it, and chains share a library. */
const recent: Partial<Record<'library' | 'module', { source: string; compiled: Compiled }>> = {};

function compileAs(role: 'library' | 'module', source: string, maxNesting?: number): Compiled {
  if (recent[role]?.source !== source) recent[role] = { source, compiled: compile(source, maxNesting) };
  return recent[role].compiled;
}

export class Jit implements Engine {
  readonly #library: Compiled;

  constructor(library: string) {
    // So that a node refuses to start, and does not wait for its first call.
    prepareStack();
    this.#library = compileAs('library', library);
  }

  check(source: string, gas: GasMeter, { stack }: Allowance): void {
    checkSize(source);
    gas.consume(
      JIT_PRICES.check + Buffer.byteLength(source) * JIT_PRICES.checkByte,
      'checking code',
      'loading',
    );
    // A module can upload code too, and then it is compiled on top of that module's stack.
    const maxNesting = nestingAbove(stack);
    let nesting: number;
    try {
      ({ nesting } = compileAs('module', source, maxNesting));
    } catch (error) {
      if (!(error instanceof ChainError) || maxNesting === JIT_LIMITS.nesting) throw error;
      nesting = Infinity;
    }
    if (nesting > maxNesting) refuseNesting(gas);
  }

  loadPrice(size: number): number {
    return JIT_PRICES.load + size * JIT_PRICES.loadByte;
  }

  start(program: Program, { stack }: Allowance, gas: GasMeter): Guest {
    const maxNesting = nestingAbove(stack);
    const { isOfFirstRelease } = program;
    const source = program.source();
    let compiled: Compiled;
    try {
      compiled = isOfFirstRelease
        ? compile(source, maxNesting, FIRST_GLOBAL_NAMES)
        : compileAs('module', source, maxNesting);
    } catch (error) {
      // Stored code has been checked, so only the lower limit can refuse it.
      if (error instanceof ChainError && maxNesting < JIT_LIMITS.nesting) refuseNesting(gas);
      throw error;
    }
    const key = `${program.hash} ${program.owner}`;
    payToCompile(key, compiled.loadTicks, gas);
    try {
      return new JitGuest(this.#library, compiled, source, key, isOfFirstRelease);
    } catch (cause) {
      throw new NodeFault(`an isolate could not be started: ${String(cause)}`, { cause });
    }
  }
}
