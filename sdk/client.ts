// What a module defines to be a light client.
import type { QueryContext, Store } from './context.ts';
import type { Height } from './handles.ts';

/** One client of a module's type. `ctx.store` is that client's own store. */
export interface ClientInstance {
  readonly id: string;
  readonly data: Uint8Array;
  readonly latestHeight: Height;
}

export interface ConsensusState {
  readonly height: Height;
  /** The other chain's time, in nanoseconds. Packets time out by it. */
  readonly timestamp: bigint;
  readonly data: Uint8Array;
}

export interface ClientUpdate {
  readonly consensusState: ConsensusState;
  /** Replaces the client's `data`, if this is its highest state so far. */
  readonly data?: Uint8Array;
}

export interface ProofClaim {
  /** The state at the proof's height. The chain has already checked the delays. */
  readonly consensusState: ConsensusState;
  readonly path: readonly Uint8Array[];
  readonly proof: Uint8Array;
}

/** It can change the client's store, and nothing else. */
export type ClientContext = QueryContext & { readonly store: Store };

/**
 * Makes a module a type of light client, once the chain's authority registers it. The chain keeps the client
 * and consensus states, and sees to status, expiry, delays and conflicting updates. A throw refuses.
 */
export interface LightClientCallbacks {
  /** Checks a new client's states, which come from anyone. */
  initialize(ctx: ClientContext, client: ClientInstance, consensusState: ConsensusState): void;
  /** Verifies a message and says what it proves. Misbehaviour freezes the client. */
  verifyClientMessage(
    ctx: QueryContext,
    client: ClientInstance,
    message: Uint8Array,
  ): ClientUpdate | 'misbehaviour';
  /** Runs when a verified message has added a consensus state. */
  onUpdate?(
    ctx: ClientContext,
    client: ClientInstance,
    consensusState: ConsensusState,
    message: Uint8Array,
  ): void;
  /** Only `true` accepts. */
  verifyMembership(
    ctx: QueryContext,
    client: ClientInstance,
    claim: ProofClaim & { readonly value: Uint8Array },
  ): boolean;
  verifyNonMembership(ctx: QueryContext, client: ClientInstance, claim: ProofClaim): boolean;
  /** Lets the authority give `subject` the substitute's data and latest state. The store is the subject's. */
  recover?(ctx: ClientContext, subject: ClientInstance, substitute: ClientInstance): void;
}
