// What passes between the transfer module and those that its admin names. Each of their methods is an ordinary
// `execute` method, which anyone can call: check that `ctx.caller` is `transfer`.
import type { Coin, ReceivedTransfer, SettledTransfer } from 'portcullis/sdk';

/** A packet, by this chain's channel or client. */
export interface PacketName {
  readonly channel: string;
  readonly sequence: bigint;
}

interface Movement extends PacketName {
  readonly direction: 'send' | 'receive';
  readonly coin: Coin;
}

/** For a guard's `checkTransfer`, before the coin moves. It throws to refuse, and may return a note. */
export interface CheckedTransfer extends Movement {
  readonly sender: string;
  /** The handler's address, if one is to have the coin. */
  readonly receiver: string;
  /** False for a send, and for a receive that goes to a handler: either can still be undone. */
  readonly isFinal: boolean;
}

/** For a guard's `confirmTransfer` or `undoTransfer`, if the transfer was not final and it returned a note. */
export interface EndedTransfer extends Movement {
  readonly note: string;
}

/** For a handler's `onTransfer`, with the coin as its funds. A throw is an error ack. Otherwise the ack waits. */
export interface HandledTransfer extends ReceivedTransfer {
  /** Only what the packet says. It need not be an address. */
  readonly receiver: string;
}

/** For a handler's `onOnwardSettled`. Unless the outcome is success, the coin comes with it. */
export interface SettledOnward<Note = unknown> extends SettledTransfer {
  readonly incoming: PacketName;
  /** Undefined after a timeout. */
  readonly acknowledgement: Uint8Array | undefined;
  /** What the handler gave `send`. */
  readonly note: Note;
}

/** What the callbacks module's `resolve` makes of a `src_callback` or a `dest_callback`. */
export interface ResolvedCallback {
  readonly address: string;
  readonly gas: number;
  readonly calldata?: Uint8Array | undefined;
}
