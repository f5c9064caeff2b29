import type { GasMeter } from '../store/gas.ts';

/** `interpreter` is for anyone's code, and `jit` for code that a chain's authority vouches for. */
export const ENGINE_NAMES = ['interpreter', 'jit'] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

/** A program as the chain stores it. */
export interface Program {
  /** Isolates are never shared between owners, even for the same code. */
  readonly owner: string;
  /** Identifies the source, so that a warm isolate can be found without reading it. */
  readonly hash: string;
  readonly engine: EngineName;
  /** It keeps that release's realm, without the members that its `typeof` guards found absent. */
  readonly isOfFirstRelease?: boolean;
  /** The stored, unmetered source. Called only when the program is cold, so it must charge no gas. */
  source(): string;
}

/** What one function spent itself, with its built-ins and host calls but without the functions that it called. */
export interface FunctionGas {
  readonly name: string;
  /** The author's file and line, or empty for the module's top level and for the runtime. */
  readonly place: string;
  readonly gas: number;
}

/** Serves a guest's requests. */
export interface Host {
  /**
   * `request` is a private copy of hostile bytes, bounded in size. The answer is one MessagePack value.
   * A ChainError reaches the guest as a HostError, unless the gas has run out, which ends the call.
   * Any other error ends the call as a NodeFault. The host may run other programs meanwhile.
   */
  call(operation: number, request: Uint8Array): Uint8Array;
  /** Takes what the guest writes with `console`. Its presence changes neither gas nor results. */
  log?(line: string): void;
  /** Takes gas by function as a run ends, failed or not. Its presence changes neither gas nor results. */
  profile?: ((entries: readonly FunctionGas[]) => void) | undefined;
}

export interface Runner {
  /**
   * Charges for an upload. Throws REJECTED_CODE with file, line and reason. The interpreter reads a source only
   * under its meter, so it gives most such refusals when the program first runs.
   */
  check(source: string, gas: GasMeter, engine: EngineName): void;
  /** What it costs to make a cold program of this many bytes warm. */
  loadPrice(code: { readonly engine: EngineName; readonly size: number }): number;
  /**
   * Runs a fresh instance of a program on one MessagePack value and returns another, not yet validated.
   * Throws a ChainError (MODULE_ERROR, OUT_OF_GAS, LIMIT, or an uncaught HostError's kind) or a NodeFault.
   */
  run(program: Program, request: Uint8Array, host: Host, gas: GasMeter): Uint8Array;
  close(): void;
}
