// ABCI 2.0, as CometBFT 0.38 speaks it.
import { enumeration, message, type Infer } from '../protobuf.ts';
import { Duration, Timestamp } from './base.ts';
import { BlockIDFlag, PublicKey } from './tendermint.ts';

export const CheckTxType = enumeration('tendermint.abci.CheckTxType', { NEW: 0, RECHECK: 1 });
/** Of a proposal, and of a vote extension. */
export const ProposalStatus = enumeration('tendermint.abci.ResponseProcessProposal.ProposalStatus', {
  UNKNOWN: 0,
  ACCEPT: 1,
  REJECT: 2,
});
export const OfferSnapshotResult = enumeration('tendermint.abci.ResponseOfferSnapshot.Result', {
  UNKNOWN: 0,
  ACCEPT: 1,
  ABORT: 2,
  REJECT: 3,
  REJECT_FORMAT: 4,
  REJECT_SENDER: 5,
});
export const ApplySnapshotChunkResult = enumeration('tendermint.abci.ResponseApplySnapshotChunk.Result', {
  UNKNOWN: 0,
  ACCEPT: 1,
  ABORT: 2,
  RETRY: 3,
  RETRY_SNAPSHOT: 4,
  REJECT_SNAPSHOT: 5,
});
const MisbehaviorType = enumeration('tendermint.abci.MisbehaviorType', {
  UNKNOWN: 0,
  DUPLICATE_VOTE: 1,
  LIGHT_CLIENT_ATTACK: 2,
});

export const EvidenceParams = message('tendermint.types.EvidenceParams', {
  maxAgeNumBlocks: [1, 'int64'],
  maxAgeDuration: [2, Duration, 'required'],
  maxBytes: [3, 'int64'],
});
export const ConsensusParams = message('tendermint.types.ConsensusParams', {
  block: [1, message('tendermint.types.BlockParams', { maxBytes: [1, 'int64'], maxGas: [2, 'int64'] })],
  evidence: [2, EvidenceParams],
  validator: [3, message('tendermint.types.ValidatorParams', { pubKeyTypes: [1, 'string', 'repeated'] })],
  version: [4, message('tendermint.types.VersionParams', { app: [1, 'uint64'] })],
  abci: [5, message('tendermint.types.ABCIParams', { voteExtensionsEnableHeight: [1, 'int64'] })],
});
export type ConsensusParams = Infer<typeof ConsensusParams>;

const ProofOp = message('tendermint.crypto.ProofOp', {
  type: [1, 'string'],
  key: [2, 'bytes'],
  data: [3, 'bytes'],
});
export const ProofOps = message('tendermint.crypto.ProofOps', { ops: [1, ProofOp, 'repeated'] });

const EventAttribute = message('tendermint.abci.EventAttribute', {
  key: [1, 'string'],
  value: [2, 'string'],
  index: [3, 'bool'],
});
export const Event = message('tendermint.abci.Event', {
  type: [1, 'string'],
  attributes: [2, EventAttribute, 'repeated'],
});
export type Event = Infer<typeof Event>;

const RESULT_FIELDS = {
  code: [1, 'uint32'],
  data: [2, 'bytes'],
  log: [3, 'string'],
  info: [4, 'string'],
  gasWanted: [5, 'int64'],
  gasUsed: [6, 'int64'],
  events: [7, Event, 'repeated'],
  codespace: [8, 'string'],
} as const;
export const ExecTxResult = message('tendermint.abci.ExecTxResult', RESULT_FIELDS);
export type ExecTxResult = Infer<typeof ExecTxResult>;

export const TxResult = message('tendermint.abci.TxResult', {
  height: [1, 'int64'],
  index: [2, 'uint32'],
  tx: [3, 'bytes'],
  result: [4, ExecTxResult, 'required'],
});
export type TxResult = Infer<typeof TxResult>;

export const ValidatorUpdate = message('tendermint.abci.ValidatorUpdate', {
  pubKey: [1, PublicKey, 'required'],
  power: [2, 'int64'],
});
export type ValidatorUpdate = Infer<typeof ValidatorUpdate>;

const Validator = message('tendermint.abci.Validator', { address: [1, 'bytes'], power: [3, 'int64'] });
const VoteInfo = message('tendermint.abci.VoteInfo', {
  validator: [1, Validator, 'required'],
  blockIdFlag: [3, BlockIDFlag],
});
const ExtendedVoteInfo = message('tendermint.abci.ExtendedVoteInfo', {
  validator: [1, Validator, 'required'],
  voteExtension: [3, 'bytes'],
  extensionSignature: [4, 'bytes'],
  blockIdFlag: [5, BlockIDFlag],
});
const CommitInfo = message('tendermint.abci.CommitInfo', {
  round: [1, 'int32'],
  votes: [2, VoteInfo, 'repeated'],
});
const ExtendedCommitInfo = message('tendermint.abci.ExtendedCommitInfo', {
  round: [1, 'int32'],
  votes: [2, ExtendedVoteInfo, 'repeated'],
});
const Misbehavior = message('tendermint.abci.Misbehavior', {
  type: [1, MisbehaviorType],
  validator: [2, Validator, 'required'],
  height: [3, 'int64'],
  time: [4, Timestamp, 'required'],
  totalVotingPower: [5, 'int64'],
});

export const Snapshot = message('tendermint.abci.Snapshot', {
  height: [1, 'uint64'],
  format: [2, 'uint32'],
  chunks: [3, 'uint32'],
  hash: [4, 'bytes'],
  metadata: [5, 'bytes'],
});
export type Snapshot = Infer<typeof Snapshot>;

/** What the three requests that carry a block's transactions share. */
const BLOCK_FIELDS = {
  height: [5, 'int64'],
  time: [6, Timestamp, 'required'],
  nextValidatorsHash: [7, 'bytes'],
  proposerAddress: [8, 'bytes'],
} as const;

export const RequestEcho = message('tendermint.abci.RequestEcho', { message: [1, 'string'] });
export const ResponseEcho = message('tendermint.abci.ResponseEcho', { message: [1, 'string'] });

export const RequestFlush = message('tendermint.abci.RequestFlush', {});
export const ResponseFlush = message('tendermint.abci.ResponseFlush', {});

export const RequestInfo = message('tendermint.abci.RequestInfo', {
  version: [1, 'string'],
  blockVersion: [2, 'uint64'],
  p2pVersion: [3, 'uint64'],
  abciVersion: [4, 'string'],
});
export type RequestInfo = Infer<typeof RequestInfo>;
export const ResponseInfo = message('tendermint.abci.ResponseInfo', {
  data: [1, 'string'],
  version: [2, 'string'],
  appVersion: [3, 'uint64'],
  lastBlockHeight: [4, 'int64'],
  lastBlockAppHash: [5, 'bytes'],
});
export type ResponseInfo = Infer<typeof ResponseInfo>;

export const RequestInitChain = message('tendermint.abci.RequestInitChain', {
  time: [1, Timestamp, 'required'],
  chainId: [2, 'string'],
  consensusParams: [3, ConsensusParams],
  validators: [4, ValidatorUpdate, 'repeated'],
  appStateBytes: [5, 'bytes'],
  initialHeight: [6, 'int64'],
});
export type RequestInitChain = Infer<typeof RequestInitChain>;
export const ResponseInitChain = message('tendermint.abci.ResponseInitChain', {
  consensusParams: [1, ConsensusParams],
  validators: [2, ValidatorUpdate, 'repeated'],
  appHash: [3, 'bytes'],
});
export type ResponseInitChain = Infer<typeof ResponseInitChain>;

export const RequestQuery = message('tendermint.abci.RequestQuery', {
  data: [1, 'bytes'],
  path: [2, 'string'],
  height: [3, 'int64'],
  prove: [4, 'bool'],
});
export type RequestQuery = Infer<typeof RequestQuery>;
export const ResponseQuery = message('tendermint.abci.ResponseQuery', {
  code: [1, 'uint32'],
  log: [3, 'string'],
  info: [4, 'string'],
  index: [5, 'int64'],
  key: [6, 'bytes'],
  value: [7, 'bytes'],
  proofOps: [8, ProofOps],
  height: [9, 'int64'],
  codespace: [10, 'string'],
});
export type ResponseQuery = Infer<typeof ResponseQuery>;

export const RequestCheckTx = message('tendermint.abci.RequestCheckTx', {
  tx: [1, 'bytes'],
  type: [2, CheckTxType],
});
export type RequestCheckTx = Infer<typeof RequestCheckTx>;
export const ResponseCheckTx = message('tendermint.abci.ResponseCheckTx', RESULT_FIELDS);
export type ResponseCheckTx = Infer<typeof ResponseCheckTx>;

export const RequestCommit = message('tendermint.abci.RequestCommit', {});
export const ResponseCommit = message('tendermint.abci.ResponseCommit', { retainHeight: [3, 'int64'] });
export type ResponseCommit = Infer<typeof ResponseCommit>;

export const RequestListSnapshots = message('tendermint.abci.RequestListSnapshots', {});
export const ResponseListSnapshots = message('tendermint.abci.ResponseListSnapshots', {
  snapshots: [1, Snapshot, 'repeated'],
});
export type ResponseListSnapshots = Infer<typeof ResponseListSnapshots>;

export const RequestOfferSnapshot = message('tendermint.abci.RequestOfferSnapshot', {
  snapshot: [1, Snapshot],
  appHash: [2, 'bytes'],
});
export type RequestOfferSnapshot = Infer<typeof RequestOfferSnapshot>;
export const ResponseOfferSnapshot = message('tendermint.abci.ResponseOfferSnapshot', {
  result: [1, OfferSnapshotResult],
});
export type ResponseOfferSnapshot = Infer<typeof ResponseOfferSnapshot>;

export const RequestLoadSnapshotChunk = message('tendermint.abci.RequestLoadSnapshotChunk', {
  height: [1, 'uint64'],
  format: [2, 'uint32'],
  chunk: [3, 'uint32'],
});
export type RequestLoadSnapshotChunk = Infer<typeof RequestLoadSnapshotChunk>;
export const ResponseLoadSnapshotChunk = message('tendermint.abci.ResponseLoadSnapshotChunk', {
  chunk: [1, 'bytes'],
});
export type ResponseLoadSnapshotChunk = Infer<typeof ResponseLoadSnapshotChunk>;

export const RequestApplySnapshotChunk = message('tendermint.abci.RequestApplySnapshotChunk', {
  index: [1, 'uint32'],
  chunk: [2, 'bytes'],
  sender: [3, 'string'],
});
export type RequestApplySnapshotChunk = Infer<typeof RequestApplySnapshotChunk>;
export const ResponseApplySnapshotChunk = message('tendermint.abci.ResponseApplySnapshotChunk', {
  result: [1, ApplySnapshotChunkResult],
  refetchChunks: [2, 'uint32', 'repeated'],
  rejectSenders: [3, 'string', 'repeated'],
});
export type ResponseApplySnapshotChunk = Infer<typeof ResponseApplySnapshotChunk>;

export const RequestPrepareProposal = message('tendermint.abci.RequestPrepareProposal', {
  maxTxBytes: [1, 'int64'],
  txs: [2, 'bytes', 'repeated'],
  localLastCommit: [3, ExtendedCommitInfo, 'required'],
  misbehavior: [4, Misbehavior, 'repeated'],
  ...BLOCK_FIELDS,
});
export type RequestPrepareProposal = Infer<typeof RequestPrepareProposal>;
export const ResponsePrepareProposal = message('tendermint.abci.ResponsePrepareProposal', {
  txs: [1, 'bytes', 'repeated'],
});
export type ResponsePrepareProposal = Infer<typeof ResponsePrepareProposal>;

export const RequestProcessProposal = message('tendermint.abci.RequestProcessProposal', {
  txs: [1, 'bytes', 'repeated'],
  proposedLastCommit: [2, CommitInfo, 'required'],
  misbehavior: [3, Misbehavior, 'repeated'],
  hash: [4, 'bytes'],
  ...BLOCK_FIELDS,
});
export type RequestProcessProposal = Infer<typeof RequestProcessProposal>;
export const ResponseProcessProposal = message('tendermint.abci.ResponseProcessProposal', {
  status: [1, ProposalStatus],
});
export type ResponseProcessProposal = Infer<typeof ResponseProcessProposal>;

export const RequestExtendVote = message('tendermint.abci.RequestExtendVote', {
  hash: [1, 'bytes'],
  height: [2, 'int64'],
  time: [3, Timestamp, 'required'],
  txs: [4, 'bytes', 'repeated'],
  proposedLastCommit: [5, CommitInfo, 'required'],
  misbehavior: [6, Misbehavior, 'repeated'],
  nextValidatorsHash: [7, 'bytes'],
  proposerAddress: [8, 'bytes'],
});
export type RequestExtendVote = Infer<typeof RequestExtendVote>;
export const ResponseExtendVote = message('tendermint.abci.ResponseExtendVote', {
  voteExtension: [1, 'bytes'],
});
export type ResponseExtendVote = Infer<typeof ResponseExtendVote>;

export const RequestVerifyVoteExtension = message('tendermint.abci.RequestVerifyVoteExtension', {
  hash: [1, 'bytes'],
  validatorAddress: [2, 'bytes'],
  height: [3, 'int64'],
  voteExtension: [4, 'bytes'],
});
export type RequestVerifyVoteExtension = Infer<typeof RequestVerifyVoteExtension>;
export const ResponseVerifyVoteExtension = message('tendermint.abci.ResponseVerifyVoteExtension', {
  status: [1, ProposalStatus],
});
export type ResponseVerifyVoteExtension = Infer<typeof ResponseVerifyVoteExtension>;

export const RequestFinalizeBlock = message('tendermint.abci.RequestFinalizeBlock', {
  txs: [1, 'bytes', 'repeated'],
  decidedLastCommit: [2, CommitInfo, 'required'],
  misbehavior: [3, Misbehavior, 'repeated'],
  hash: [4, 'bytes'],
  ...BLOCK_FIELDS,
});
export type RequestFinalizeBlock = Infer<typeof RequestFinalizeBlock>;
export const ResponseFinalizeBlock = message('tendermint.abci.ResponseFinalizeBlock', {
  events: [1, Event, 'repeated'],
  txResults: [2, ExecTxResult, 'repeated'],
  validatorUpdates: [3, ValidatorUpdate, 'repeated'],
  consensusParamUpdates: [4, ConsensusParams],
  appHash: [5, 'bytes'],
});
export type ResponseFinalizeBlock = Infer<typeof ResponseFinalizeBlock>;

/** Exactly one field is set. */
export const Request = message('tendermint.abci.Request', {
  echo: [1, RequestEcho],
  flush: [2, RequestFlush],
  info: [3, RequestInfo],
  initChain: [5, RequestInitChain],
  query: [6, RequestQuery],
  checkTx: [8, RequestCheckTx],
  commit: [11, RequestCommit],
  listSnapshots: [12, RequestListSnapshots],
  offerSnapshot: [13, RequestOfferSnapshot],
  loadSnapshotChunk: [14, RequestLoadSnapshotChunk],
  applySnapshotChunk: [15, RequestApplySnapshotChunk],
  prepareProposal: [16, RequestPrepareProposal],
  processProposal: [17, RequestProcessProposal],
  extendVote: [18, RequestExtendVote],
  verifyVoteExtension: [19, RequestVerifyVoteExtension],
  finalizeBlock: [20, RequestFinalizeBlock],
});
export type Request = Infer<typeof Request>;

export const Response = message('tendermint.abci.Response', {
  exception: [1, message('tendermint.abci.ResponseException', { error: [1, 'string'] })],
  echo: [2, ResponseEcho],
  flush: [3, ResponseFlush],
  info: [4, ResponseInfo],
  initChain: [6, ResponseInitChain],
  query: [7, ResponseQuery],
  checkTx: [9, ResponseCheckTx],
  commit: [12, ResponseCommit],
  listSnapshots: [13, ResponseListSnapshots],
  offerSnapshot: [14, ResponseOfferSnapshot],
  loadSnapshotChunk: [15, ResponseLoadSnapshotChunk],
  applySnapshotChunk: [16, ResponseApplySnapshotChunk],
  prepareProposal: [17, ResponsePrepareProposal],
  processProposal: [18, ResponseProcessProposal],
  extendVote: [19, ResponseExtendVote],
  verifyVoteExtension: [20, ResponseVerifyVoteExtension],
  finalizeBlock: [21, ResponseFinalizeBlock],
});
export type Response = Infer<typeof Response>;
