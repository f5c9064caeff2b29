// The parts of a CometBFT block that are hashed or signed.
import { enumeration, message, type Infer } from '../protobuf.ts';
import { Timestamp } from './base.ts';

/** Go's zero time, the first instant of year 1. An absent signature carries it. */
export const ZERO_TIME: Readonly<Timestamp> = { seconds: -62_135_596_800n, nanos: 0 };

export const BlockIDFlag = enumeration('tendermint.types.BlockIDFlag', {
  BLOCK_ID_FLAG_UNKNOWN: 0,
  BLOCK_ID_FLAG_ABSENT: 1,
  BLOCK_ID_FLAG_COMMIT: 2,
  BLOCK_ID_FLAG_NIL: 3,
});

export const SignedMsgType = enumeration('tendermint.types.SignedMsgType', {
  SIGNED_MSG_TYPE_UNKNOWN: 0,
  SIGNED_MSG_TYPE_PREVOTE: 1,
  SIGNED_MSG_TYPE_PRECOMMIT: 2,
  SIGNED_MSG_TYPE_PROPOSAL: 32,
});

export const PublicKey = message('tendermint.crypto.PublicKey', {
  ed25519: [1, 'bytes', 'optional'],
  secp256k1: [2, 'bytes', 'optional'],
});
export type PublicKey = Infer<typeof PublicKey>;

export const Consensus = message('tendermint.version.Consensus', {
  block: [1, 'uint64'],
  app: [2, 'uint64'],
});
export type Consensus = Infer<typeof Consensus>;

export const PartSetHeader = message('tendermint.types.PartSetHeader', {
  total: [1, 'uint32'],
  hash: [2, 'bytes'],
});
export type PartSetHeader = Infer<typeof PartSetHeader>;

export const BlockID = message('tendermint.types.BlockID', {
  hash: [1, 'bytes'],
  partSetHeader: [2, PartSetHeader, 'required'],
});
export type BlockID = Infer<typeof BlockID>;

export const Header = message('tendermint.types.Header', {
  version: [1, Consensus, 'required'],
  chainId: [2, 'string'],
  height: [3, 'int64'],
  time: [4, Timestamp, 'required'],
  lastBlockId: [5, BlockID, 'required'],
  lastCommitHash: [6, 'bytes'],
  dataHash: [7, 'bytes'],
  validatorsHash: [8, 'bytes'],
  nextValidatorsHash: [9, 'bytes'],
  consensusHash: [10, 'bytes'],
  appHash: [11, 'bytes'],
  lastResultsHash: [12, 'bytes'],
  evidenceHash: [13, 'bytes'],
  proposerAddress: [14, 'bytes'],
});
export type Header = Infer<typeof Header>;

export const CommitSig = message('tendermint.types.CommitSig', {
  blockIdFlag: [1, BlockIDFlag],
  validatorAddress: [2, 'bytes'],
  timestamp: [3, Timestamp, 'required'],
  signature: [4, 'bytes'],
});
export type CommitSig = Infer<typeof CommitSig>;

export const Commit = message('tendermint.types.Commit', {
  height: [1, 'int64'],
  round: [2, 'int32'],
  blockId: [3, BlockID, 'required'],
  signatures: [4, CommitSig, 'repeated'],
});
export type Commit = Infer<typeof Commit>;

export const SignedHeader = message('tendermint.types.SignedHeader', {
  header: [1, Header],
  commit: [2, Commit],
});
export type SignedHeader = Infer<typeof SignedHeader>;

export const Validator = message('tendermint.types.Validator', {
  address: [1, 'bytes'],
  pubKey: [2, PublicKey, 'required'],
  votingPower: [3, 'int64'],
  proposerPriority: [4, 'int64'],
});
export type Validator = Infer<typeof Validator>;

export const ValidatorSet = message('tendermint.types.ValidatorSet', {
  validators: [1, Validator, 'repeated'],
  proposer: [2, Validator],
  totalVotingPower: [3, 'int64'],
});
export type ValidatorSet = Infer<typeof ValidatorSet>;

/** What a validator adds to its set's hash. */
export const SimpleValidator = message('tendermint.types.SimpleValidator', {
  pubKey: [1, PublicKey],
  votingPower: [2, 'int64'],
});

/** What a validator signs. The canonical block id has the same fields as BlockID; a nil vote has none. */
export const CanonicalVote = message('tendermint.types.CanonicalVote', {
  type: [1, SignedMsgType],
  height: [2, 'sfixed64'],
  round: [3, 'sfixed64'],
  blockId: [4, BlockID],
  timestamp: [5, Timestamp, 'required'],
  chainId: [6, 'string'],
});
