// Rewritten source on V8, metered by a table of prices.
import { ChainError, NodeFault } from '../../codec/errors.ts';
import type { GasMeter } from '../../store/gas.ts';
import { checkSize } from '../code-size.ts';
import type { Allowance, Engine, Guest } from '../engine.ts';
import { JIT_LIMITS } from './limits.ts';
import { prepareStack } from '../native-stack.ts';
import type { Program } from '../types.ts';
import { compile } from './compiler/compile.ts';
import { admitProgram, JitGuest, nestingAbove, refuseNesting, withBuiltIns, type Loadable } from './guest.ts';
import { FIRST_GLOBAL_NAMES } from './helper-names.ts';
import { JIT_PRICES } from './prices.ts';

/** A deployment checks a source and then runs it, and a process with several chains does that on each. */
const RECENT_SOURCES = 3;
/** By source, the latest last. */
const recent = { libraries: new Map<string, Loadable>(), modules: new Map<string, Loadable>() };

function compileInto(cache: Map<string, Loadable>, source: string, maxNesting?: number): Loadable {
  const compiled = cache.get(source) ?? withBuiltIns(compile(source, maxNesting));
  cache.delete(source);
  cache.set(source, compiled);
  if (cache.size > RECENT_SOURCES) cache.delete(cache.keys().next().value as string);
  return compiled;
}

export class Jit implements Engine {
  /** It is compiled with the first guest, since many processes never have one. */
  readonly #library: string;

  constructor(library: string) {
    // So that a node refuses to start, and does not wait for its first call.
    prepareStack();
    this.#library = library;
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
      ({ nesting } = compileInto(recent.modules, source, maxNesting));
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
    const { isOfFirstRelease = false } = program;
    const source = program.source();
    let compiled: Loadable;
    try {
      compiled = isOfFirstRelease
        ? withBuiltIns(compile(source, maxNesting, FIRST_GLOBAL_NAMES))
        : compileInto(recent.modules, source, maxNesting);
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      // Stored code has been checked, so it is the lower limit that refuses it, if there is one.
      if (maxNesting < JIT_LIMITS.nesting) refuseNesting(gas);
      // It was checked under other rules. No node keeps it, so every try has to pay for loading.
      gas.crowd(1);
      throw error;
    }
    const key = `${program.hash} ${program.owner}`;
    admitProgram(key, compiled, stack, gas);
    try {
      return new JitGuest(
        compileInto(recent.libraries, this.#library),
        compiled,
        source,
        key,
        isOfFirstRelease,
      );
    } catch (cause) {
      throw new NodeFault(`an isolate could not be started: ${String(cause)}`, { cause });
    }
  }
}
