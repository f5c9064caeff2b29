// What a transaction or a query did, for people. Nothing here is part of consensus, and no module can read it.
import { ChainError } from '../../codec/errors.ts';
import type { GasMeter } from '../../store/gas.ts';

/** What a handle named. It is a description, and gives no authority. */
export interface TracedHandle {
  /** The capability's identifier. */
  readonly id: string;
  readonly kind: string;
  /** Such as `port/ping/channel-0`. Empty if the capability is gone. */
  readonly resource: string;
}

export interface TraceStep {
  kind: 'transaction' | 'query' | 'message' | 'packet' | 'flow' | 'call' | 'load' | 'host' | 'log';
  /** A type URL, `module.method`, `module.flow #id`, a module, a host call, what became of a packet, or the line that was logged. */
  name: string;
  /** With that of its children. */
  gas: number;
  /** The arguments or a packet's data, shortened. */
  input?: string;
  /** The result or a packet's ack, shortened. */
  output?: string;
  /** Those that went in or came out. */
  handles?: TracedHandle[];
  /** Each end is `port/channel`. */
  packet?: { readonly sequence: string; readonly source: string; readonly destination: string };
  /** Why it failed, or why a received packet got an error ack. */
  error?: { readonly code: string; readonly message: string };
  /** Its effects were discarded. */
  rolledBack?: true;
  /** How many steps under it did not fit in the trace. */
  omitted?: number;
  children: TraceStep[];
}

export type StepDetails = Partial<Omit<TraceStep, 'kind' | 'gas' | 'children'>>;

/** Host calls and log lines may fill only half, so that a busy loop cannot crowd out the calls after it. */
export const TRACE_LIMITS = { steps: 1000, characters: 256 * 1024, text: 200 } as const;

export function shorten(text: string): string {
  const { text: most } = TRACE_LIMITS;
  return (text.length > most ? `${text.slice(0, most - 1)}…` : text).toWellFormed();
}

export function rollBack(step: TraceStep): void {
  if (step.rolledBack) return;
  step.rolledBack = true;
  step.children.forEach(rollBack);
}

export function markFailed(step: TraceStep, { code, message }: ChainError): void {
  step.error = { code, message: shorten(message) };
  rollBack(step);
}

/** Builds one bounded tree. It asks for a step's details only if the step fits. */
export class Tracer {
  readonly root: TraceStep;
  #parent: TraceStep;
  #steps = 1;
  #characters = 0;

  constructor(kind: 'transaction' | 'query', name = '') {
    this.root = this.#parent = { kind, name: shorten(name), gas: 0, children: [] };
  }

  /** Adds a step that takes no time. */
  note(kind: TraceStep['kind'], describe: () => StepDetails): TraceStep | undefined {
    const share = kind === 'host' || kind === 'log' ? 0.5 : 1;
    if (this.#steps >= TRACE_LIMITS.steps * share || this.#characters >= TRACE_LIMITS.characters * share) {
      this.#parent.omitted = (this.#parent.omitted ?? 0) + 1;
      return undefined;
    }
    const step: TraceStep = { kind, name: '', gas: 0, ...describe(), children: [] };
    this.#steps++;
    this.#count(step);
    this.#parent.children.push(step);
    return step;
  }

  /** Runs `work` as a step. What it notes meanwhile goes under that step, and so does what `conclude` notes. */
  span<Result>(
    kind: TraceStep['kind'],
    gas: GasMeter,
    describe: () => StepDetails,
    work: () => Result,
    conclude?: (result: Result, step: TraceStep) => StepDetails,
  ): Result {
    const step = this.note(kind, describe);
    if (step === undefined) return work();
    const parent = this.#parent;
    const before = gas.used;
    this.#parent = step;
    try {
      const result = work();
      Object.assign(step, this.#count(conclude?.(result, step) ?? {}));
      return result;
    } catch (error) {
      if (error instanceof ChainError) markFailed(step, error);
      this.#count(step.error ?? {});
      throw error;
    } finally {
      step.gas = gas.used - before;
      this.#parent = parent;
    }
  }

  #count<Part extends object>(part: Part): Part {
    this.#characters += JSON.stringify(part).length;
    return part;
  }
}
