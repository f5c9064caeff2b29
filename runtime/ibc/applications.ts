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
  readonly timeoutTimestamp: bigint;
}

/** What every callback is told. */
export interface Callback {
  readonly context: Context;
  readonly owner: PortOwner;
  readonly channelId: string;
  /** The address that signed the message. */
  readonly relayer: string;
}

export type Receipt =
  | { readonly outcome: 'success'; readonly acknowledgement: Uint8Array }
  /** The application's writes and events are discarded. */
  | { readonly outcome: 'error'; readonly acknowledgement: Uint8Array; readonly code?: string }
  /** The application writes the acknowledgement later. */
  | { readonly outcome: 'deferred' };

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
  /**
   * Runs on a branch. The application turns its module's failures into an `error` receipt, so a throw means
   * that the packet must not be received now: the gas ran out, or the module is paused.
   */
  onRecvPacket(callback: Callback, packet: PacketInfo): Receipt;
  onAcknowledgementPacket(callback: Callback, packet: PacketInfo, acknowledgement: Uint8Array): void;
  onTimeoutPacket(callback: Callback, packet: PacketInfo): void;
}
