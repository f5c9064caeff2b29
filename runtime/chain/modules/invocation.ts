import type { Entry } from '../../../sdk/contract/protocol.ts';
import type { HandleTable } from '../../capability/handle-table.ts';
import type { Module } from '../../codec/schemas/module.ts';
import type { EncodedValue } from '../../codec/values.ts';
import type { Context } from '../../store/context.ts';
import type { Amount } from '../bank/coins.ts';
import type { FlowCall } from '../flows/call.ts';

export interface Invocation {
  readonly module: Module;
  readonly entry: Entry;
  readonly method: string;
  /** An address, or empty for a query from outside. */
  readonly sender: string;
  /** The calling module, if there is one. */
  readonly caller?: string;
  /** Moved from `sender` to the module before it runs. */
  readonly funds?: readonly Amount[];
  /** For a module that is a light client: the client whose store takes the place of the module's own. */
  readonly client?: { readonly id: string; readonly mayWrite: boolean };
  /** For the entry `flow`. */
  readonly flow?: FlowCall;
  /** Whether the caller will undo a call with this result, so that what it queued need not run. */
  readonly isRefusal?: ((result: EncodedValue) => boolean) | undefined;
}

export interface ExternalCall {
  readonly module: string;
  readonly method: string;
  readonly sender: string;
  readonly args: Uint8Array;
  readonly funds: readonly Amount[];
}

/** How the rest of the chain, host calls included, runs a module. */
export interface ModuleCalls {
  /** The modules on the call stack. */
  readonly running: readonly string[];
  /** No module is running, and no gas cap is in force. */
  readonly isBetweenCalls: boolean;
  /** How many gas caps, steps of flows and callbacks are in force inside the outermost call. */
  readonly nesting: number;
  /** Whether core IBC is waiting for a callback, or for what one has queued. */
  readonly isInCallback: boolean;
  /** A call from a transaction. Returns the encoded result. */
  execute(context: Context, call: ExternalCall): Uint8Array;
  /** A paused module still answers. */
  query(context: Context, module: string, method: string, args: Uint8Array): Uint8Array;
  /** No handle can come in or go out. */
  runFromOutside(context: Context, invocation: Invocation, args: Uint8Array): Uint8Array;
  /** `args` names its handles by their places in `handles`. On a throw the caller must discard `context`. */
  run(context: Context, invocation: Invocation, handles: HandleTable, args: Uint8Array): EncodedValue;
  /**
   * Runs `work`, which calls `module`, with at most `cap` gas. Loading is outside the cap, so that a cap need not
   * allow for the size of the code. What the call queues runs before this returns, within the cap.
   */
  withGasCap<Result>(
    context: Context,
    module: Module,
    cap: number,
    work: (context: Context) => Result,
  ): Result;
  /** Runs `work`, which may call modules, where core IBC is waiting as it does for a callback. */
  asCallback(context: Context, work: () => void): void;
  /** For a host call: runs `work` at the end of the turn, unless `context` is discarded first. */
  queue(context: Context, work: (context: Context) => void): void;
  /** Notes a capability that may be unused once the outermost call ends. */
  collectLater(id: string): void;
}
