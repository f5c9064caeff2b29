// CometBFT stops when a connection closes or an answer is an exception. It passes on what strangers send it, unread,
// so each request that can carry their bytes has an answer that says no.
import { faultFailure, asNodeFault, toFailure, type Failure } from '../../chain/results.ts';
import { ChainError } from '../../codec/errors.ts';
import type { Input } from '../../codec/protobuf.ts';
import * as abci from '../../codec/schemas/abci.ts';
import type { Method, ResponseOf } from './methods.ts';

const { REJECT } = abci.ProposalStatus.values;

function failureOf(error: unknown): Failure {
  return error instanceof ChainError ? toFailure(error) : faultFailure(asNodeFault(error));
}

/** The other methods come from the engine alone, and a node that cannot answer one must stop. */
const REFUSALS: { readonly [Name in Method]?: (error: unknown) => Input<ResponseOf<Name>> } = {
  query: failureOf,
  checkTx: failureOf,
  prepareProposal: () => ({ txs: [] }),
  processProposal: () => ({ status: REJECT }),
  extendVote: () => ({}),
  verifyVoteExtension: () => ({ status: REJECT }),
  listSnapshots: () => ({}),
  loadSnapshotChunk: () => ({}),
  offerSnapshot: () => ({ result: abci.OfferSnapshotResult.values.REJECT }),
  applySnapshotChunk: () => ({ result: abci.ApplySnapshotChunkResult.values.REJECT_SNAPSHOT }),
};

/** Undefined if this method cannot be refused. */
export function refusalOf(method: Method, error: unknown): abci.Response | undefined {
  const refuse = REFUSALS[method];
  return refuse && abci.Response.create({ [method]: refuse(error) });
}
