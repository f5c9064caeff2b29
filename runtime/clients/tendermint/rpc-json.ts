// Reads headers and validators from CometBFT's RPC JSON.
import * as z from 'zod';
import { compareBytes } from '../../codec/bytes.ts';
import { checkShape } from '../../codec/json.ts';
import {
  BlockID,
  BlockIDFlag,
  PartSetHeader,
  ZERO_TIME,
  type Commit,
  type Header,
  type Validator,
  type ValidatorSet,
} from '../../codec/schemas/tendermint.ts';
import { parseTime, toTimestamp } from '../../codec/time.ts';
import {
  base64Field,
  countField,
  hexField,
  int64Field,
  listField,
  orZero,
  textField,
} from '../json-fields.ts';

const timeField = textField((text) => toTimestamp(parseTime(text)));
const partsField = z.object({ total: countField, hash: hexField }).nullish();

const blockIdField = orZero(
  z.object({ hash: hexField, parts: partsField, part_set_header: partsField }).transform((id) => ({
    hash: id.hash,
    partSetHeader: id.parts ?? id.part_set_header ?? PartSetHeader.create(),
  })),
  BlockID.create(),
);

const HeaderJson = z
  .object({
    version: z.object({ block: int64Field, app: int64Field.pipe(z.bigint().nonnegative()) }),
    chain_id: z.string(),
    height: int64Field,
    time: timeField,
    last_block_id: blockIdField,
    last_commit_hash: hexField,
    data_hash: hexField,
    validators_hash: hexField,
    next_validators_hash: hexField,
    consensus_hash: hexField,
    app_hash: hexField,
    last_results_hash: hexField,
    evidence_hash: hexField,
    proposer_address: hexField,
  })
  .transform((json): Header => ({
    version: json.version,
    chainId: json.chain_id,
    height: json.height,
    time: json.time,
    lastBlockId: json.last_block_id,
    lastCommitHash: json.last_commit_hash,
    dataHash: json.data_hash,
    validatorsHash: json.validators_hash,
    nextValidatorsHash: json.next_validators_hash,
    consensusHash: json.consensus_hash,
    appHash: json.app_hash,
    lastResultsHash: json.last_results_hash,
    evidenceHash: json.evidence_hash,
    proposerAddress: json.proposer_address,
  }));

const flagNames: Record<string, number | undefined> = BlockIDFlag.values;

const SlotJson = z
  .object({
    block_id_flag: z.preprocess((flag) => flagNames[String(flag)] ?? flag, countField),
    validator_address: hexField,
    timestamp: orZero(timeField, ZERO_TIME),
    signature: base64Field,
  })
  .transform(({ block_id_flag, validator_address, timestamp, signature }) => ({
    blockIdFlag: block_id_flag,
    validatorAddress: validator_address,
    timestamp,
    signature,
  }));

const CommitJson = z
  .object({ height: int64Field, round: countField, block_id: blockIdField, signatures: listField(SlotJson) })
  .transform(({ block_id, ...rest }): Commit => ({ ...rest, blockId: block_id }));

const ValidatorJson = z
  .object({
    address: hexField,
    pub_key: z.object({
      type: z.enum(['tendermint/PubKeyEd25519', 'tendermint/PubKeySecp256k1']),
      value: base64Field,
    }),
    voting_power: int64Field,
    proposer_priority: int64Field,
  })
  .transform(({ address, pub_key: { type, value }, voting_power, proposer_priority }): Validator => ({
    address,
    pubKey:
      type === 'tendermint/PubKeyEd25519'
        ? { ed25519: value, secp256k1: undefined }
        : { ed25519: undefined, secp256k1: value },
    votingPower: voting_power,
    proposerPriority: proposer_priority,
  }));

export const readHeader = (json: unknown, what: string): Header => checkShape(HeaderJson, json, what);
export const readCommit = (json: unknown, what: string): Commit => checkShape(CommitJson, json, what);
export const readValidators = (json: unknown, what: string): Validator[] =>
  checkShape(listField(ValidatorJson), json, what);

/** Puts validators in the chain's order. The RPC names no proposer, and none is hashed, so the first stands in. */
export function toValidatorSet(list: readonly Validator[]): ValidatorSet {
  const validators = list.toSorted(
    (left, right) =>
      Number(right.votingPower - left.votingPower) || compareBytes(left.address, right.address),
  );
  return { validators, proposer: validators[0], totalVotingPower: 0n };
}
