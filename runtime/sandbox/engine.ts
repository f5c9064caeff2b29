// What the sandbox needs of an engine. Nothing else in this folder knows how a program is run.
import type { GasMeter } from '../store/gas.ts';
import { SANDBOX_LIMITS } from './limits.ts';
import type { Host, Program } from './types.ts';

/** What a run may use, and at a host call, what it has left for a run inside it. */
export interface Allowance {
  readonly memory: number;
  /** How much of the stack is in use. */
  readonly stack: number;
}

/** That of a run which is inside no other. */
export const WHOLE: Allowance = { memory: SANDBOX_LIMITS.memoryBytes, stack: 0 };

/** A guest, as one run sees it. */
export interface Mailbox {
  readonly header: Float64Array;
  readonly body: Uint8Array;
  /** Serves the guest's host calls while it runs. It returns an Answer and never throws. */
  serve: ((operation: unknown) => number) | undefined;
  /** Returns what the guest says is its Outcome. Throws if a backstop is reached. */
  run(timeout: number): unknown;
  /** The author's file and line, for a line that the guest reports. */
  describeLine(line: number): string;
}

/** One isolate with one program in it. */
export interface Guest extends Mailbox {
  readonly sourceLength: number;
  /** Comes before each run. What it charges or refuses is the same whether the guest is new or warm. */
  admit(allowance: Allowance, gas: GasMeter): void;
  /** Comes after each run that has a result and gas left. It too charges a new guest and a warm one alike. */
  conclude?(allocated: number, gas: GasMeter): void;
  /** For later isolates to start with. Only of a guest whose program is Portcullis's own. */
  keepBytecode(): void;
  measureHeap(): number;
  dispose(): void;
}

export interface Engine {
  /** Charges for an upload, and throws REJECTED_CODE for what the engine can tell without running it. */
  check(source: string, gas: GasMeter, allowance: Allowance): void;
  /** What it costs to make a guest for a program of this many bytes. */
  loadPrice(size: number): number;
  /** It may charge and refuse only as `admit` would. */
  start(program: Program, allowance: Allowance, gas: GasMeter, host: Host): Guest;
}
