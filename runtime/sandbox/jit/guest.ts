import { fail } from '../../codec/errors.ts';
import type { GasMeter } from '../../store/gas.ts';
import { loadAsset } from '../assets.ts';
import type { Allowance, Guest } from '../engine.ts';
import type { Contents, Script } from '../fresh-isolate.ts';
import { Isolate } from '../isolate.ts';
import { JIT_LIMITS } from './limits.ts';
import { LineTable } from '../lines.ts';
import { TICKS_PER_GAS } from '../prices.ts';
import type { Compiled } from './compiler/compile.ts';
import { MODULE_FILE, REALM } from './helper-names.ts';
import { builtInsNamedIn, NAMED_BUILT_INS, type BuiltInName } from './named-built-ins.ts';
import { STACK, WARMING } from './prices.ts';

/**
 * A cold program is compiled on the host's stack of 984 KiB, on top of its callers, where a counted byte may take two.
 * Its syntax may nest only as deep as there is room for, and a warm one is held to the same.
 */
export function nestingAbove(stack: number): number {
  return Math.min(Math.floor((STACK.compilingLimit - stack) / STACK.compilingLevel), JIT_LIMITS.nesting);
}

export function refuseNesting(gas: GasMeter): never {
  // A cold one was parsed and is not kept, so the next try has to pay for loading again.
  gas.crowd(1);
  return fail('LIMIT', 'calls are nested too deeply to load a module whose code is itself so deeply nested');
}

export interface Loadable extends Compiled {
  readonly builtIns: readonly BuiltInName[];
}

/** Adds the built-ins that are made for this code, and their price. */
export function withBuiltIns(compiled: Compiled): Loadable {
  const builtIns = builtInsNamedIn(compiled.code);
  const loadTicks = builtIns.reduce((ticks, name) => ticks + NAMED_BUILT_INS[name], compiled.loadTicks);
  return { ...compiled, builtIns, loadTicks };
}

type Demands = Pick<Compiled, 'nesting' | 'loadTicks'>;

/**
 * All that a program is refused or charged before it runs, whether it has an isolate or not. What makes it slow to load for
 * its size is paid once in a transaction, like loading.
 */
export function admitProgram(
  key: string,
  { nesting, loadTicks }: Demands,
  stack: number,
  gas: GasMeter,
): void {
  if (nesting > nestingAbove(stack)) refuseNesting(gas);
  if (loadTicks === 0) return;
  try {
    gas.consumeOnce(`compiling ${key}`, loadTicks / TICKS_PER_GAS, 'loading a module', 0);
  } catch (error) {
    // As for a refusal. Calls with a small cap could otherwise have a cold one compiled again and again.
    gas.crowd(1);
    throw error;
  }
}

const LIBRARY = `${REALM}Library`;
/** A long text that is put together afresh has to be read through to be found among those that have bytecode. */
const libraryScripts = new WeakMap<Compiled, Script>();

function contentsOf(library: Loadable, isOfFirstRelease: boolean): Contents {
  if (!libraryScripts.has(library))
    libraryScripts.set(library, { filename: 'library', code: `const ${LIBRARY}=${library.code}` });
  return {
    scripts: [{ filename: 'realm', code: loadAsset('realm') }, libraryScripts.get(library) as Script],
    start: `(buffer,host)=>${REALM}.start(buffer,host,${LIBRARY},${JSON.stringify(library.builtIns)},${isOfFirstRelease})`,
  };
}

/** An isolate with the realm, the library and one metered program in it. */
export class JitGuest extends Isolate implements Guest {
  readonly sourceLength: number;
  readonly #key: string;
  readonly #demands: Demands;
  readonly #lines: readonly number[];
  readonly #table: LineTable;

  /** `key` tells this owner's program from all others. */
  constructor(library: Loadable, program: Loadable, source: string, key: string, isOfFirstRelease: boolean) {
    super(contentsOf(library, isOfFirstRelease), {
      filename: MODULE_FILE,
      code: `${REALM}.load(${program.code},${JSON.stringify(program.builtIns)});${REALM}.run`,
    });
    this.sourceLength = source.length;
    this.#key = key;
    this.#demands = { nesting: program.nesting, loadTicks: program.loadTicks };
    this.#lines = program.lines;
    this.#table = new LineTable(source);
  }

  admit({ stack }: Allowance, gas: GasMeter): void {
    admitProgram(this.#key, this.#demands, stack, gas);
  }

  conclude(allocated: number, gas: GasMeter): void {
    if (allocated > WARMING.bytes)
      gas.consumeOnce(`warming ${this.#key}`, WARMING.gas, 'loading a module', 0);
  }

  describeLine(line: number): string {
    return this.#table.describe(this.#lines[line] ?? 0);
  }
}
