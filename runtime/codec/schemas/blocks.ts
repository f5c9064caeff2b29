// A whole CometBFT block, and what the dev engine stores beside it.
import { message, type Infer } from '../protobuf.ts';
import { ConsensusParams, ResponseFinalizeBlock } from './abci.ts';
import { Timestamp } from './base.ts';
import {
  BlockID,
  Commit,
  Header,
  SignedHeader,
  SignedMsgType,
  Validator,
  ValidatorSet,
} from './tendermint.ts';

export const Vote = message('tendermint.types.Vote', {
  type: [1, SignedMsgType],
  height: [2, 'int64'],
  round: [3, 'int32'],
  blockId: [4, BlockID, 'required'],
  timestamp: [5, Timestamp, 'required'],
  validatorAddress: [6, 'bytes'],
  validatorIndex: [7, 'int32'],
  signature: [8, 'bytes'],
  extension: [9, 'bytes'],
  extensionSignature: [10, 'bytes'],
});

const DuplicateVoteEvidence = message('tendermint.types.DuplicateVoteEvidence', {
  voteA: [1, Vote],
  voteB: [2, Vote],
  totalVotingPower: [3, 'int64'],
  validatorPower: [4, 'int64'],
  timestamp: [5, Timestamp, 'required'],
});
const LightBlock = message('tendermint.types.LightBlock', {
  signedHeader: [1, SignedHeader],
  validatorSet: [2, ValidatorSet],
});
const LightClientAttackEvidence = message('tendermint.types.LightClientAttackEvidence', {
  conflictingBlock: [1, LightBlock],
  commonHeight: [2, 'int64'],
  byzantineValidators: [3, Validator, 'repeated'],
  totalVotingPower: [4, 'int64'],
  timestamp: [5, Timestamp, 'required'],
});
export const Evidence = message('tendermint.types.Evidence', {
  duplicateVoteEvidence: [1, DuplicateVoteEvidence, 'optional'],
  lightClientAttackEvidence: [2, LightClientAttackEvidence, 'optional'],
});
export const EvidenceList = message('tendermint.types.EvidenceList', { evidence: [1, Evidence, 'repeated'] });

export const BlockData = message('tendermint.types.Data', { txs: [1, 'bytes', 'repeated'] });

export const Block = message('tendermint.types.Block', {
  header: [1, Header, 'required'],
  data: [2, BlockData, 'required'],
  evidence: [3, EvidenceList, 'required'],
  lastCommit: [4, Commit, 'required'],
});
export type Block = Infer<typeof Block>;

/** The consensus parameters that a header commits to. */
export const HashedParams = message('tendermint.types.HashedParams', {
  blockMaxBytes: [1, 'int64'],
  blockMaxGas: [2, 'int64'],
});

/** All that the next block's header takes from the blocks before it. */
export const ProducerState = message('portcullis.engine.v1.ProducerState', {
  chainId: [1, 'string'],
  nextHeight: [2, 'int64'],
  /** Of the last block, or of genesis. */
  time: [3, Timestamp, 'required'],
  lastCommit: [4, Commit, 'required'],
  appHash: [5, 'bytes'],
  lastResultsHash: [6, 'bytes'],
  /** Those who sign the next block. */
  validators: [7, Validator, 'repeated'],
  /** Those who sign the block after it. */
  nextValidators: [8, Validator, 'repeated'],
  params: [9, ConsensusParams, 'required'],
});
export type ProducerState = Infer<typeof ProducerState>;

/** A block without its transactions, which are stored one by one with their results. */
export const BlockRecord = message('portcullis.engine.v1.BlockRecord', {
  header: [1, Header, 'required'],
  lastCommit: [2, Commit, 'required'],
  commit: [3, Commit, 'required'],
  /** Of the whole block, encoded. */
  size: [4, 'uint32'],
  transactionCount: [5, 'uint32'],
  /** Without the transactions' results. */
  response: [6, ResponseFinalizeBlock, 'required'],
  validators: [7, Validator, 'repeated'],
  params: [8, ConsensusParams, 'required'],
});
export type BlockRecord = Infer<typeof BlockRecord>;
