// ICS-2: all that core IBC knows about a light client. A method refuses by throwing a ChainError.
import type { Any, Height } from '../../codec/schemas/base.ts';
import type { Context } from '../../store/context.ts';
import type { ClientStore } from './client-store.ts';

export type ClientStatus = 'Active' | 'Frozen' | 'Expired' | 'Unknown';

/** One client, during one call. */
export interface Client {
  readonly id: string;
  readonly context: Context;
  readonly store: ClientStore;
}

export interface NonMembershipClaim {
  readonly height: Height;
  /** How long the consensus state must have been on this chain, in nanoseconds and in blocks. */
  readonly delayTime: bigint;
  readonly delayBlocks: bigint;
  readonly proof: Uint8Array;
  /** Outermost first: the counterparty's prefix, then the key. */
  readonly path: readonly Uint8Array[];
}

export interface MembershipClaim extends NonMembershipClaim {
  readonly value: Uint8Array;
}

export interface ClientUpgrade {
  readonly clientState: Any;
  readonly consensusState: Any;
  readonly clientStateProof: Uint8Array;
  readonly consensusStateProof: Uint8Array;
}

/**
 * A type of client. It keeps nothing between calls except in each client's store, and charges for its work.
 * Core calls the methods that verify or update only on a client that is Active.
 */
export interface LightClient<Verified = unknown> {
  /** Its clients are named `<type>-<sequence>`. */
  readonly type: string;
  /** A MsgCreateClient whose client state has this type URL makes a client of this type. */
  readonly clientStateTypeUrl: string;

  /** Checks a client state and one of its consensus states, as at creation and in a genesis file. */
  validate(context: Context, clientState: Any, consensusState: Any | undefined): void;
  /** Stores a new client's first states, which have been validated. */
  initialize(client: Client, clientState: Any, consensusState: Any): void;

  status(client: Client): ClientStatus;
  latestHeight(client: Client): Height;
  /** The counterparty's chain id, if this type of client records one. */
  chainId?(client: Client): string;
  /** The counterparty's time at a height, in nanoseconds. */
  timestampAt(client: Client, height: Height): bigint;

  /** Checks a header or evidence without writing. What it returns is given to the next three methods. */
  verifyClientMessage(client: Client, message: Any): Verified;
  checkForMisbehaviour(client: Client, message: Verified): boolean;
  /** Returns the heights of the consensus states that the message gave. */
  updateState(client: Client, message: Verified): Height[];
  updateStateOnMisbehaviour(client: Client, message: Verified): void;

  verifyMembership(client: Client, claim: MembershipClaim): void;
  verifyNonMembership(client: Client, claim: NonMembershipClaim): void;

  /** Makes a frozen or expired client take on the latest state of an active one of the same type. */
  recover?(subject: Client, substitute: Client): void;
  /** Moves to the states that the counterparty committed to before it restarted. */
  upgrade?(client: Client, upgrade: ClientUpgrade): void;
  /** Removes up to `limit` states that can no longer be trusted, and returns how many. */
  pruneExpired?(client: Client, limit: number): number;
  /** Checks that the states and metadata that a genesis file gave a client fit together. */
  checkImported?(client: Client): void;
  /** The client state with only the fields that the chain chooses, and not those that a relayer does. */
  zeroCustomFields?(clientState: Any): Any;
}

/** Client types that live in the chain's state, and so can differ from one block to the next. */
export interface LightClientRegistry {
  findByType(context: Context, type: string): LightClient | undefined;
  findByClientState(context: Context, clientState: Any): LightClient | undefined;
}
