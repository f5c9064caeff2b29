import type { Ack } from './ack.ts';
import type { LightClientCallbacks } from './client.ts';
import type { Context, QueryContext } from './context.ts';
import type { Flow, Step } from './flows/types.ts';
import type { Channel, ChannelOrder, Coin, Height } from './handles.ts';

/** Over a route, the channels are client ids and the timeout's height is zero. */
export interface Packet {
  readonly sequence: bigint;
  readonly sourcePort: string;
  readonly sourceChannel: string;
  readonly destinationPort: string;
  readonly destinationChannel: string;
  readonly data: Uint8Array;
  readonly timeoutHeight: Height;
  readonly timeoutTimestamp: bigint;
  /** Only a packet over a route has these two. */
  readonly version?: string;
  readonly encoding?: string;
}

/**
 * A throw aborts the step, except in `onRecvPacket`, where it becomes an error ack. An opening callback
 * returns the version that it agrees to, or nothing to have the version checked against `version`. It
 * may also refuse by returning false or an error ack, as may `onChanCloseInit`.
 */
export interface IbcCallbacks {
  readonly version?: string;
  /** The only ordering to accept. Without it, both are. */
  readonly order?: ChannelOrder;
  onChanOpenInit?(ctx: Context, channel: Channel, proposedVersion: string): string | void;
  onChanOpenTry?(ctx: Context, channel: Channel, counterpartyVersion: string): string | void;
  onChanOpenAck?(ctx: Context, channel: Channel, counterpartyVersion: string): string | void;
  onChanOpenConfirm?(ctx: Context, channel: Channel): void;
  /** Anyone can ask to close a channel, so without this callback the request is refused. */
  onChanCloseInit?(ctx: Context, channel: Channel): void;
  onChanCloseConfirm?(ctx: Context, channel: Channel): void;
  /**
   * IBC v2 has no handshake, and anyone can make a client. So this is asked for each packet that comes over a route,
   * once `version` and `order` are met. Unless it returns true, the packet gets an error ack.
   */
  acceptRoute?(ctx: Context, route: Channel): boolean;
  /**
   * The account `ctx.sender` asks to send a packet of its own making from this module's port, over a route that
   * `acceptRoute` took. Check that the data speaks for no one else. Without this callback the request is refused.
   */
  onSendPacket?(ctx: Context, packet: Packet, route: Channel): void;
  onRecvPacket?(ctx: Context, packet: Packet, channel: Channel): Ack;
  onAcknowledgementPacket?(ctx: Context, packet: Packet, acknowledgement: Uint8Array, channel: Channel): void;
  onTimeoutPacket?(ctx: Context, packet: Packet, channel: Channel): void;
}

export interface ReceivedTransfer {
  /** The channel on this chain. Only with it does `sender` mean anything. */
  readonly channel: string;
  /** With `channel`, it names this transfer for good. */
  readonly sequence: bigint;
  /** What the other chain says. It is not an address of this chain. */
  readonly sender: string;
  readonly coin: Coin;
  /** What `coin.denom` stands for: a voucher's path, such as `transfer/channel-0/uatom`, or a native token's name. */
  readonly path: string;
  readonly memo: string;
  /** Of the memo's `dest_callback`, if it has any. */
  readonly calldata?: Uint8Array;
}

export interface SettledTransfer {
  readonly channel: string;
  readonly sequence: bigint;
  readonly coin: Coin;
  /** After `error` or `timeout` the coin is back in this module's account. */
  readonly outcome: 'success' | 'error' | 'timeout';
}

/** Only the chain's transfer module can call these. Both may send a transfer. */
export interface TransferCallbacks {
  /** Tokens came with a memo that calls this module. A throw, an error ack or false sends them back. */
  onReceived?(ctx: Context, transfer: ReceivedTransfer): void;
  /** A transfer that this module sent has ended. A throw changes nothing about that. */
  onSettled?(ctx: Context, transfer: SettledTransfer): void;
}

/** Arguments come from anyone. Their declared type is only a claim until `checked` enforces it. */
type Method<Given> = (ctx: Given, args: never) => unknown;

/** The denominations that a method may be sent. A function is asked only when funds came. */
export type FundsRule = 'none' | 'any' | readonly string[] | ((ctx: QueryContext) => readonly string[]);

export interface ModuleDefinition {
  /**
   * By method, with `init` and `transfer.onReceived` under those names. Once this is given, `init` and the methods
   * that it leaves out take no funds. Without it, all take any.
   */
  readonly funds?: 'none' | Readonly<Record<string, FundsRule>>;
  /** Runs once, at deployment. */
  readonly init?: Method<Context>;
  /** Runs once, when this code replaces earlier code. */
  readonly migrate?: Method<Context>;
  readonly execute?: Readonly<Record<string, Method<Context>>>;
  readonly query?: Readonly<Record<string, Method<QueryContext>>>;
  /** Generators. Each is started as an `execute` method of its name is, and gives its id. */
  readonly flows?: Readonly<Record<string, (flow: Flow, args: never) => Step<unknown>>>;
  readonly ibc?: IbcCallbacks;
  readonly transfer?: TransferCallbacks;
  readonly lightClient?: LightClientCallbacks;
}

/** Turns each member that `Known` lacks into an error at its own line, which a mere constraint would not. */
type Only<Given, Known> = { readonly [Key in Exclude<keyof Given, keyof Known>]: 'an unknown member' };

type Spelt<Definition extends ModuleDefinition> = Only<Definition, ModuleDefinition> & {
  readonly ibc?: Only<Definition['ibc'], IbcCallbacks>;
  readonly transfer?: Only<Definition['transfer'], TransferCallbacks>;
  readonly lightClient?: Only<Definition['lightClient'], LightClientCallbacks>;
};

/** Gives a module's default export its types. */
export function defineModule<Definition extends ModuleDefinition>(
  definition: Definition & NoInfer<Spelt<Definition>>,
): Definition {
  return definition;
}

export type { ArgumentOf, ResultOf } from './calls.ts';
