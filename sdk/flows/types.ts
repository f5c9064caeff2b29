import type { Context } from '../context.ts';
import type { Channel, Coin, Height } from '../handles.ts';
import type {
  QueryOutcome,
  RemoteAccount,
  RemoteMessage,
  RemoteOutcome,
  RemoteQuery,
} from '../remote/types.ts';
import type { Schema } from '../schema.ts';
import type { ProvableState, Proved, ProvedValues, ReadOptions } from './reading-types.ts';

/** Does nothing until it follows `yield*`. A helper that takes steps is a generator of this type too. */
export type Step<Result> = Generator<unknown, Result, unknown>;

/** What an untyped `ctx.call` gives can be passed on without a cast, as it can where the call itself is the argument. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Claimed<Result> = unknown extends Result ? any : Result;

export interface FlowTimeout {
  /** In nanoseconds from now. With none of these three, it is ten minutes. */
  readonly timeout?: bigint | undefined;
  readonly timeoutTimestamp?: bigint | undefined;
  readonly timeoutHeight?: Height | undefined;
}

export interface FlowTransfer extends FlowTimeout {
  /** A channel of the transfer module or, for IBC v2, a client. */
  readonly channel: string;
  readonly receiver: string;
  readonly coin: Coin;
  readonly memo?: string | undefined;
  /** Over IBC v2, as the transfer module's `send` takes it. */
  readonly encoding?: string | undefined;
}

export interface FlowPacket extends FlowTimeout {
  /** No handle outlives a step, so this gets it within the one that sends. */
  readonly channel: (ctx: Context) => Channel;
  readonly data: Uint8Array;
}

export type PacketOutcome =
  | { readonly outcome: 'acknowledged'; readonly acknowledgement: Uint8Array }
  | { readonly outcome: 'timeout'; readonly acknowledgement?: undefined };

export interface TimerOptions {
  /** For what the flow does when the time has come, paid ahead as a scheduled call's is. The default is 1,000,000. */
  readonly gas?: number | bigint | undefined;
}

export interface SignalOptions<Value> extends TimerOptions {
  /** In nanoseconds from now. */
  readonly timeout: bigint;
  /** Who may send it. The default is the flow's sender. */
  readonly from?: 'anyone' | (string & {}) | readonly string[];
  readonly schema?: Schema<Value>;
  /** The denominations that may come with it. The default is none. */
  readonly funds?: 'any' | readonly string[];
}

export interface Signal<Value = unknown> {
  readonly sender: string;
  readonly value: Value;
  /** Already in the module's account. */
  readonly funds: readonly Coin[];
}

export interface Question extends TimerOptions {
  /** The one module whose `ctx.answer` counts. */
  readonly from: string;
  /** What it will answer under. No two of a module's flows can wait for the same. */
  readonly key: string;
  /** In nanoseconds from now. Without it, the flow waits as long as it takes. */
  readonly timeout?: bigint | undefined;
}

/** What a flow is given in the place of a context. */
export interface Flow {
  readonly id: bigint;
  /** The address that started it. */
  readonly sender: string;
  /** What it was started with. */
  readonly funds: readonly Coin[];
  /** True in the `finally` blocks that cancelling runs. */
  readonly isCancelled: boolean;
  /** Runs `work` once, and gives its plain result. If it throws, its work is undone and the error is thrown here. */
  step<Result>(work: (ctx: Context) => Result, label?: string): Step<Claimed<Result>>;
  /** Sends a coin from the module's account. After `error` or `timeout` it is back there. */
  transfer(transfer: FlowTransfer): Step<'success' | 'error' | 'timeout'>;
  packet(packet: FlowPacket): Step<PacketOutcome>;
  sleep(nanoseconds: bigint, options?: TimerOptions): Step<void>;
  /** Waits for a `MsgSignalFlow` of this name. Gives undefined if the time runs out. */
  signal<Value = unknown>(name: string, options: SignalOptions<Value>): Step<Signal<Value> | undefined>;
  /** Runs messages, all or none, as the module's account on another chain. With none, it only gives the address. */
  remote<const Messages extends readonly RemoteMessage[] = []>(
    options: RemoteAccount & { readonly messages?: Messages },
  ): Step<RemoteOutcome<Messages>>;
  /** Reads another chain's state through that account. */
  query<const Queries extends readonly RemoteQuery[]>(
    options: RemoteAccount & { readonly queries: Queries },
  ): Step<QueryOutcome<Queries>>;
  /** Waits for a proof of the state of the chain that this light client follows. Undefined if none comes in time. */
  read<State extends ProvableState>(
    client: string,
    state: State,
    options?: ReadOptions,
  ): Step<Proved<ProvedValues[State['type']]> | undefined>;
  /** Runs `ask` as a step, and gives the answer of the module that it names, or undefined if its time runs out. */
  wait<Answer = unknown>(ask: (ctx: Context) => Question, label?: string): Step<Answer>;
}
