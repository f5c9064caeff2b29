import type { Input } from '../../codec/protobuf.ts';
import type { Query, Question } from '../../codec/queries.ts';
import type { RequestQuery } from '../../codec/schemas/abci.ts';
import { CommitmentProof, MerkleProof, type ProofSpec } from '../../codec/schemas/ics23.ts';
import type { SignedHeader, ValidatorSet } from '../../codec/schemas/tendermint.ts';
import type { History } from '../../node/remote/history.ts';
import { fromKey, type Key } from '../../store/types.ts';
import type { Message, TransactionResult } from '../transactions.ts';

export interface Proven {
  readonly value: Uint8Array | undefined;
  /** An encoded MerkleProof, which the header after the state's height verifies. */
  readonly proof: Uint8Array;
}

export interface Signer {
  readonly address: string;
  readonly privateKey: Uint8Array;
}

export function proofRequest(store: string, key: Key, height: bigint): Input<RequestQuery> {
  return { path: `/store/${store}/key`, data: fromKey(key), height, prove: true };
}

export function readProven({
  value,
  proofOps,
}: {
  readonly value: Uint8Array;
  readonly proofOps?: { readonly ops: readonly { readonly data: Uint8Array }[] } | null | undefined;
}): Proven {
  const proofs = proofOps?.ops.map(({ data }) => CommitmentProof.decode(data));
  return { value: value.length > 0 ? value : undefined, proof: MerkleProof.encode({ proofs }) };
}

/** Where a chain may differ from a Portcullis chain. */
export interface Dialect {
  /** The name of its IBC store, which is the prefix of its keys. */
  readonly store: string;
  readonly proofSpecs: readonly ProofSpec[];
  /** Up to ibc-go v8.4, a connection's handshake must also prove the other chain's client. */
  readonly checksClients: boolean;
}

/** What each step of relaying needs of a chain: a test chain, a dev node, or any node's RPC. Times are in nanoseconds. */
export interface RelayedChain {
  readonly chainId: string;
  /** With `time`, of the latest block that is known. */
  readonly height: bigint;
  readonly time: bigint;
  /** The next block is no earlier. */
  readonly nextBlockTime: bigint;
  readonly unbondingPeriod: bigint;
  readonly dialect?: Dialect;
  /** The relayer signs with the last. */
  readonly accounts: readonly Signer[];
  /** Resolves once `height` has reached the transaction. One that is not sent because it would fail is thrown. */
  submit(
    messages: readonly Message[],
    options: { readonly signer: Signer; readonly gasLimit?: bigint | undefined },
  ): Promise<TransactionResult<unknown[]>>;
  nextBlock(): Promise<void>;
  /** A chain on the real clock can only catch up with that. */
  advanceTime(nanoseconds: bigint): Promise<void>;
  signedHeader(height: bigint): SignedHeader | Promise<SignedHeader>;
  validators(height: bigint): ValidatorSet | Promise<ValidatorSet>;
  /** As of `height`. */
  read(store: string, key: Key): Promise<Uint8Array | undefined>;
  prove(store: string, key: Key, height: bigint): Proven | Promise<Proven>;
  /** As of `height`. A failure is thrown, with its `code`. */
  queryService<Request, Response>(
    query: Query<Request, Response>,
    request: Question<Request>,
  ): Response | Promise<Response>;
}

/** A chain that runs by itself, so that what there is to relay must be asked for. */
export interface RunningChain extends RelayedChain, History {
  queryService<Request, Response>(
    query: Query<Request, Response>,
    request: Question<Request>,
  ): Promise<Response>;
  /** Brings `height` and `time` up to date. */
  refresh(): Promise<void>;
}

/** The chain would take no transaction from this account now, whatever its messages. */
export class SignerRefused extends Error {
  override readonly name = 'SignerRefused';
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}
