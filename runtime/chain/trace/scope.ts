import { Scope, type BlockInfo, type Context } from '../../store/context.ts';
import { Profiler } from './profiler.ts';
import { Tracer } from './tracer.ts';

/** None of these changes gas, results or state. */
export interface DebugOptions {
  /** Records the tree of messages, calls, host calls and packets of each transaction and query. */
  readonly trace?: boolean | undefined;
  /** Records the gas of each function in the modules' source. */
  readonly profile?: boolean | undefined;
  /** Takes each line that a module writes with `console`, after the module's name. It must not throw. */
  readonly onLog?: ((line: string) => void) | undefined;
}

/** The scope of a transaction or a query, with those who watch it and change nothing in it. */
export class DebugScope extends Scope {
  readonly tracer: Tracer | undefined;
  readonly profiler: Profiler | undefined;
  readonly #onLog: DebugOptions['onLog'];

  constructor(
    block: BlockInfo,
    { trace, profile, onLog, isFree }: DebugOptions & { readonly isFree?: boolean },
    ...root: ConstructorParameters<typeof Tracer>
  ) {
    super(block, isFree);
    this.tracer = trace ? new Tracer(...root) : undefined;
    this.profiler = profile ? new Profiler() : undefined;
    this.#onLog = onLog;
  }

  override print(line: string): void {
    super.print(line);
    this.#onLog?.(line);
  }
}

export function tracerOf(context: Context): Tracer | undefined {
  return context.scope instanceof DebugScope ? context.scope.tracer : undefined;
}

export function profilerOf(context: Context): Profiler | undefined {
  return context.scope instanceof DebugScope ? context.scope.profiler : undefined;
}
