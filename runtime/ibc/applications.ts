// What core IBC asks of whatever owns the ports. It never learns that these are sandboxed modules.
import type { Height } from '../codec/schemas/base.ts';
import type { Context } from '../store/context.ts';

/** One binding of a port. Binding a released port again makes a new one, with none of the old channels. */
export interface PortOwner {
  readonly portId: string;
  readonly module: string;
  /** The capability that stands for the port. Opaque here. */
  readonly capability: string;
}

export interface ChannelInfo {
  readonly portId: string;
  readonly channelId: string;
  readonly state: 'init' | 'tryopen' | 'open' | 'closed';
  readonly order: 'ordered' | 'unordered';
  readonly version: string;
  readonly connectionId: string;
  readonly counterpartyPortId: string;
  /** Empty until the other end has answered. */
  readonly counterpartyChannelId: string;
  /** Only of a route. */
  readonly encoding?: string;
}

/** What IBC v2 has in place of a channel. Wherever applications meet a channel's id, they meet the client's. */
export interface Route {
  readonly portId: string;
  readonly clientId: string;
  readonly counterpartyPortId: string;
  readonly version: string;
  readonly encoding: string;
}

/** What is at the other end of a connection. */
export interface Remote {
  readonly clientId: string;
  /** Empty for a client that names no chain. */
  readonly counterpartyChainId: string;
}

export interface PacketInfo {
  readonly sequence: bigint;
  readonly sourcePort: string;
  readonly sourceChannel: string;
  readonly destinationPort: string;
  readonly destinationChannel: string;
  readonly data: Uint8Array;
  readonly timeoutHeight: Height;
  /** In nanoseconds, over a route too. */
  readonly timeoutTimestamp: bigint;
  /** Only a packet over a route has these two. */
  readonly version?: string;
  readonly encoding?: string;
}

/** What every callback is told. */
export interface Callback {
  readonly context: Context;
  readonly owner: PortOwner;
  readonly channelId: string;
  readonly route?: Route;
  /** The address that signed the message. */
  readonly relayer: string;
}

export type Answer =
  | { readonly outcome: 'success'; readonly acknowledgement: Uint8Array }
  /** The application's writes and events are discarded. Over a route, the universal error is written instead. */
  | { readonly outcome: 'error'; readonly acknowledgement: Uint8Array; readonly code?: string };

/** Without an answer, the application writes the acknowledgement later. */
export type Receipt = Answer | { readonly outcome: 'deferred' };

/**
 * Core has written its own state before each callback, so the channel can be read in it: in the opening
 * steps with the version that was proposed. A throw aborts the message, except where noted.
 */
export interface Applications {
  /** Returns the version to store. The proposed one may be empty. */
  onChanOpenInit(callback: Callback, proposedVersion: string): string;
  onChanOpenTry(callback: Callback, counterpartyVersion: string): string;
  onChanOpenAck(callback: Callback, counterpartyVersion: string): void;
  onChanOpenConfirm(callback: Callback): void;
  onChanCloseInit(callback: Callback): void;
  onChanCloseConfirm(callback: Callback): void;
  /** An account has sent this over a route, from the application's port. */
  onSendPacket(callback: Callback, packet: PacketInfo): void;
  /**
   * Runs on a branch. The application turns its module's failures into an `error` receipt, so a throw means
   * that the packet must not be received now: the gas ran out, or the module is paused.
   */
  onRecvPacket(callback: Callback, packet: PacketInfo): Receipt;
  onAcknowledgementPacket(callback: Callback, packet: PacketInfo, acknowledgement: Uint8Array): void;
  onTimeoutPacket(callback: Callback, packet: PacketInfo): void;
}
