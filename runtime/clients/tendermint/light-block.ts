// What can be checked of a header, its commit and its validators without a signature or a trusted state.
import { Buffer } from '../../codec/buffer.ts';
import { equalBytes, toHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { Height, Timestamp } from '../../codec/schemas/base.ts';
import {
  BlockIDFlag,
  ZERO_TIME,
  type Commit,
  type Header,
  type SignedHeader,
  type Validator,
  type ValidatorSet,
} from '../../codec/schemas/tendermint.ts';
import { toNanoseconds } from '../../codec/time.ts';
import { revisionOf } from '../../ibc/height.ts';
import { MAX_CHAIN_ID_BYTES } from '../../ibc/identifiers.ts';
import type { GasMeter } from '../../store/gas.ts';
import { CLIENT_PRICES } from '../prices.ts';
import { tendermintErrors } from './errors.ts';
import { ADDRESS_SIZE, headerHash } from './hashing.ts';
import { checkValidators, type CheckedValidators } from './validators.ts';

const BLOCK_PROTOCOL = 11n;
const MAX_SIGNATURE_SIZE = 64;
const YEAR_10000 = 253_402_300_800n;
export const HASH_SIZE = 32;
export const MAX_ROOT_SIZE = 1024;

const { BLOCK_ID_FLAG_ABSENT, BLOCK_ID_FLAG_COMMIT, BLOCK_ID_FLAG_NIL } = BlockIDFlag.values;

/** A header that its commit names, with the validators that it names. Nobody is yet known to have signed it. */
export interface LightBlock {
  readonly header: Header;
  readonly commit: Commit;
  readonly validators: CheckedValidators;
  readonly height: Height;
  readonly time: bigint;
}

export const showHash = (hash: Uint8Array): string => toHex(hash).toUpperCase() || 'nothing';

function refuse(reason: string): never {
  fail(tendermintErrors.INVALID_HEADER, reason);
}

/** Each instant has one form, so that no two encodings of a header mean the same. */
export function isValidTime({ seconds, nanos }: Timestamp): boolean {
  return nanos >= 0 && nanos < 1e9 && seconds >= ZERO_TIME.seconds && seconds < YEAR_10000;
}

function checkHeader(header: Header): void {
  if (header.version.block !== BLOCK_PROTOCOL) {
    refuse(`the block protocol is ${header.version.block}, not ${BLOCK_PROTOCOL}`);
  }
  if (Buffer.byteLength(header.chainId) > MAX_CHAIN_ID_BYTES) {
    refuse(`the chain id is longer than ${MAX_CHAIN_ID_BYTES} bytes`);
  }
  if (header.height <= 0n) fail(tendermintErrors.INVALID_HEADER_HEIGHT, 'the height must be positive');
  if (!isValidTime(header.time)) refuse('the time is out of range');
  const hashes = {
    'last block hash': header.lastBlockId.hash,
    'last part set hash': header.lastBlockId.partSetHeader.hash,
    'last commit hash': header.lastCommitHash,
    'data hash': header.dataHash,
    'validators hash': header.validatorsHash,
    'next validators hash': header.nextValidatorsHash,
    'consensus hash': header.consensusHash,
    'last results hash': header.lastResultsHash,
    'evidence hash': header.evidenceHash,
  };
  for (const [name, { length }] of Object.entries(hashes)) {
    if (length !== 0 && length !== HASH_SIZE) refuse(`the ${name} has ${length} bytes, not ${HASH_SIZE}`);
  }
  if (header.appHash.length > MAX_ROOT_SIZE) refuse(`the app hash is longer than ${MAX_ROOT_SIZE} bytes`);
  if (header.proposerAddress.length !== ADDRESS_SIZE)
    refuse(`the proposer address is not ${ADDRESS_SIZE} bytes`);
}

function checkCommit(commit: Commit, header: Header): void {
  const { hash, partSetHeader } = commit.blockId;
  if (commit.height !== header.height) {
    refuse(`the commit is for height ${commit.height}, and the header is at ${header.height}`);
  }
  if (commit.round < 0) refuse("the commit's round is negative");
  if (hash.length !== HASH_SIZE || ![0, HASH_SIZE].includes(partSetHeader.hash.length)) {
    refuse(`the hashes in the commit's block id are not ${HASH_SIZE} bytes`);
  }
  const actual = headerHash(header);
  if (!equalBytes(actual, hash)) {
    refuse(`the header hashes to ${showHash(actual)}, but the commit is for ${showHash(hash)}`);
  }
}

/** A set has no validator twice and each slot is tied to its own, so nobody can be counted twice. */
function checkSlots({ signatures }: Commit, validators: readonly Validator[]): void {
  if (signatures.length !== validators.length) {
    refuse(`the commit has ${signatures.length} slots for ${validators.length} validators`);
  }
  for (const [index, { blockIdFlag, validatorAddress, timestamp, signature }] of signatures.entries()) {
    if (blockIdFlag === BLOCK_ID_FLAG_ABSENT) {
      // Its time is not read: relayers differ on whether no time is year 1 or 1970.
      if (validatorAddress.length + signature.length > 0) refuse(`slot ${index} is absent but not empty`);
      continue;
    }
    if (blockIdFlag !== BLOCK_ID_FLAG_COMMIT && blockIdFlag !== BLOCK_ID_FLAG_NIL) {
      refuse(`slot ${index} has the unknown flag ${blockIdFlag}`);
    }
    if (!equalBytes(validatorAddress, (validators[index] as Validator).address)) {
      refuse(`slot ${index} of the commit is not signed by validator ${index} of the set`);
    }
    if (!isValidTime(timestamp)) refuse(`the time in slot ${index} is out of range`);
    if (signature.length === 0 || signature.length > MAX_SIGNATURE_SIZE) {
      refuse(`the signature in slot ${index} has ${signature.length} bytes`);
    }
  }
}

export function checkLightBlock(
  gas: GasMeter,
  signedHeader: SignedHeader | undefined,
  validatorSet: ValidatorSet | undefined,
): LightBlock {
  const { header, commit } = signedHeader ?? {};
  if (!header || !commit) refuse('the header or its commit is missing');
  gas.consume(CLIENT_PRICES.header, 'a header');
  checkHeader(header);
  checkCommit(commit, header);
  const validators = checkValidators(gas, validatorSet, 'validator set');
  if (!equalBytes(validators.hash, header.validatorsHash)) {
    fail(
      tendermintErrors.INVALID_VALIDATOR_SET,
      `the validator set hashes to ${showHash(validators.hash)}, but the header names ${showHash(header.validatorsHash)}`,
    );
  }
  checkSlots(commit, validators.list);
  const height = { revisionNumber: revisionOf(header.chainId), revisionHeight: header.height };
  return { header, commit, validators, height, time: toNanoseconds(header.time) };
}
