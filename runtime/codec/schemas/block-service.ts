// The Cosmos SDK's views of blocks and validator sets, which the node takes from its engine.
import { message } from '../protobuf.ts';
import { Any, PageRequest, PageResponse, Timestamp } from './base.ts';
import { Block, BlockData, EvidenceList } from './blocks.ts';
import { BlockID, Commit, Consensus } from './tendermint.ts';

const PACKAGE = 'cosmos.base.tendermint.v1beta1';

export const Ed25519PubKey = message('cosmos.crypto.ed25519.PubKey', { key: [1, 'bytes'] });

/** CometBFT's, but for the proposer in bech32. */
const Header = message(`${PACKAGE}.Header`, {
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
  proposerAddress: [14, 'string'],
});
const SdkBlock = message(`${PACKAGE}.Block`, {
  header: [1, Header, 'required'],
  data: [2, BlockData, 'required'],
  evidence: [3, EvidenceList, 'required'],
  lastCommit: [4, Commit],
});

const BLOCK_FIELDS = { blockId: [1, BlockID], block: [2, Block], sdkBlock: [3, SdkBlock] } as const;
export const GetLatestBlockRequest = message(`${PACKAGE}.GetLatestBlockRequest`, {});
export const GetLatestBlockResponse = message(`${PACKAGE}.GetLatestBlockResponse`, BLOCK_FIELDS);
export const GetBlockByHeightRequest = message(`${PACKAGE}.GetBlockByHeightRequest`, {
  height: [1, 'int64'],
});
export const GetBlockByHeightResponse = message(`${PACKAGE}.GetBlockByHeightResponse`, BLOCK_FIELDS);

const Validator = message(`${PACKAGE}.Validator`, {
  address: [1, 'string'],
  pubKey: [2, Any],
  votingPower: [3, 'int64'],
  proposerPriority: [4, 'int64'],
});
const SET_FIELDS = {
  blockHeight: [1, 'int64'],
  validators: [2, Validator, 'repeated'],
  pagination: [3, PageResponse],
} as const;
export const GetLatestValidatorSetRequest = message(`${PACKAGE}.GetLatestValidatorSetRequest`, {
  pagination: [1, PageRequest],
});
export const GetLatestValidatorSetResponse = message(`${PACKAGE}.GetLatestValidatorSetResponse`, SET_FIELDS);
export const GetValidatorSetByHeightRequest = message(`${PACKAGE}.GetValidatorSetByHeightRequest`, {
  height: [1, 'int64'],
  pagination: [2, PageRequest],
});
export const GetValidatorSetByHeightResponse = message(
  `${PACKAGE}.GetValidatorSetByHeightResponse`,
  SET_FIELDS,
);

export const GetSyncingRequest = message(`${PACKAGE}.GetSyncingRequest`, {});
export const GetSyncingResponse = message(`${PACKAGE}.GetSyncingResponse`, { syncing: [1, 'bool'] });

const ProofOp = message(`${PACKAGE}.ProofOp`, { type: [1, 'string'], key: [2, 'bytes'], data: [3, 'bytes'] });
export const ABCIQueryRequest = message(`${PACKAGE}.ABCIQueryRequest`, {
  data: [1, 'bytes'],
  path: [2, 'string'],
  height: [3, 'int64'],
  prove: [4, 'bool'],
});
export const ABCIQueryResponse = message(`${PACKAGE}.ABCIQueryResponse`, {
  code: [1, 'uint32'],
  log: [3, 'string'],
  info: [4, 'string'],
  index: [5, 'int64'],
  key: [6, 'bytes'],
  value: [7, 'bytes'],
  proofOps: [8, message(`${PACKAGE}.ProofOps`, { ops: [1, ProofOp, 'repeated'] })],
  height: [9, 'int64'],
  codespace: [10, 'string'],
});
