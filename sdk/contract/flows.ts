// The seam between the host, which keeps a flow's log, and the library that replays it. A running flow keeps the
// library that it was bundled with, so what is here can only grow.
import type { Context } from '../context.ts';
import type { Channel, Coin } from '../handles.ts';

/** The member that the bundler adds to a definition that has `flows`. */
export const FLOW_RUNNER = 'portcullis.flows';

export type Outcome = 'value' | 'error' | 'deadline' | 'cancelled';

export type FlowRequest = readonly [
  start: { id: bigint; sender: string; funds: readonly Coin[] },
  args: unknown,
  log: readonly (readonly [kind: string, outcome: Outcome, value: unknown])[],
];

export interface Awaited {
  readonly from?: string | undefined;
  readonly key?: string | undefined;
  readonly signal?: string | undefined;
  readonly deadline?: bigint | undefined;
  /** For the run that the deadline starts. */
  readonly gas?: number | bigint | undefined;
}

/** One call of a flow takes at most one step. If it takes none, its result is the flow's. */
export interface FlowHost {
  /** From here on, the call's result or failure is this step's. */
  step(kind: string, label: string): void;
  /** What the generator is to be told of the failure that follows. */
  fail(code: string | undefined, message: string): void;
  /** The step ends with what is awaited, and not with the call's result. */
  wait(awaited: Awaited): void;
  /** Sends a packet, and waits for its ack or timeout. */
  send(channel: Channel, packet: Parameters<Channel['send']>[0]): void;
}

export type FlowRunner = (ctx: Context, host: FlowHost, name: string, request: FlowRequest) => unknown;
