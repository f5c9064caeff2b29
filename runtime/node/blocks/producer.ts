import { DEFAULT_ENGINE_PARAMS } from '../../chain/params/consensus.ts';
import { roomInBlock } from '../../chain/transactions/limits.ts';
import { toHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { merkleRoot } from '../../codec/merkle.ts';
import * as abci from '../../codec/schemas/abci.ts';
import { Block, HashedParams, ProducerState } from '../../codec/schemas/blocks.ts';
import {
  BlockIDFlag,
  Commit,
  CommitSig,
  ZERO_TIME,
  type BlockID,
  type ValidatorSet,
} from '../../codec/schemas/tendermint.ts';
import { ed25519PublicKey, signEd25519 } from '../../codec/signatures.ts';
import { formatTime, toNanoseconds, toTimestamp } from '../../codec/time.ts';
import {
  headerHash,
  validatorAddress,
  validatorSetHash,
  voteSignBytes,
} from '../../clients/tendermint/hashing.ts';
import { proposerAt, totalPower, updateValidators, validatorSetAt } from './validators.ts';

const BLOCK_PROTOCOL = 11n;
const PART_BYTES = 65_536;
const { BLOCK_ID_FLAG_ABSENT, BLOCK_ID_FLAG_COMMIT } = BlockIDFlag.values;

/** CometBFT's defaults, with a smaller block. The application sets the gas limit. */
export const DEFAULT_CONSENSUS_PARAMS = abci.ConsensusParams.create({
  ...DEFAULT_ENGINE_PARAMS,
  validator: { pubKeyTypes: ['ed25519'] },
  version: {},
  abci: {},
});

export interface SignedBlock {
  readonly block: Block;
  readonly commit: Commit;
}

function updateParams(
  current: abci.ConsensusParams,
  update: abci.ConsensusParams | undefined,
): abci.ConsensusParams {
  return {
    ...current,
    ...Object.fromEntries(Object.entries(update ?? {}).filter(([, section]) => section !== undefined)),
  };
}

/** In bytes, in the next block. */
export function roomForTransactions({ params, validators }: ProducerState): bigint {
  return roomInBlock(params.block?.maxBytes ?? 0n, validators.length);
}

/** Covers the parts of a result that are consensus. */
export function resultsHash(results: readonly abci.ExecTxResult[]): Uint8Array {
  return merkleRoot(
    results.map(({ code, data, gasWanted, gasUsed }) =>
      abci.ExecTxResult.encode({ code, data, gasWanted, gasUsed }),
    ),
  );
}

function blockId(block: Block): BlockID {
  const bytes = Block.encode(block);
  const parts = Array.from({ length: Math.ceil(bytes.length / PART_BYTES) }, (_, index) =>
    bytes.subarray(index * PART_BYTES, (index + 1) * PART_BYTES),
  );
  return { hash: headerHash(block.header), partSetHeader: { total: parts.length, hash: merkleRoot(parts) } };
}

/** The request to finalize a block. It has all that ProcessProposal needs as well. */
export function blockRequest({
  block,
  commit,
}: SignedBlock): abci.RequestFinalizeBlock & abci.RequestProcessProposal {
  const { height, time, nextValidatorsHash, proposerAddress } = block.header;
  const request = {
    txs: block.data.txs,
    hash: commit.blockId.hash,
    height,
    time,
    nextValidatorsHash,
    proposerAddress,
  };
  return { ...abci.RequestProcessProposal.create(request), ...abci.RequestFinalizeBlock.create(request) };
}

/**
 * Builds and signs CometBFT 0.38 blocks for validators whose keys it holds. It does no I/O and reads no clock.
 * For each block: `propose`, have the application finalize `blockRequest(signed)`, then `advance`.
 */
export class BlockProducer {
  #state: ProducerState;
  /** Ed25519 seeds, by the hex of their validator's address. */
  readonly #seeds = new Map<string, Uint8Array>();

  /** `seeds` may hold the keys of validators that join later. A validator without one is absent from commits. */
  constructor(state: ProducerState, seeds: Iterable<Uint8Array>) {
    this.#state = state;
    for (const seed of seeds) this.addKey(seed);
  }

  /** Starts from an InitChain exchange, with no keys. As in CometBFT, what the application answers overrides what it was sent. */
  static fromGenesis(request: abci.RequestInitChain, response: abci.ResponseInitChain): BlockProducer {
    const validators = updateValidators(
      [],
      response.validators.length > 0 ? response.validators : request.validators,
    );
    const state = ProducerState.create({
      chainId: request.chainId,
      nextHeight: request.initialHeight || 1n,
      time: request.time,
      appHash: response.appHash,
      lastResultsHash: merkleRoot([]),
      validators,
      nextValidators: validators,
      params: updateParams(
        updateParams(DEFAULT_CONSENSUS_PARAMS, request.consensusParams),
        response.consensusParams,
      ),
    });
    return new BlockProducer(state, []);
  }

  /** Never changed in place, so it can be kept or stored. */
  get state(): ProducerState {
    return this.#state;
  }

  /** Those who sign the next block. */
  get validators(): ValidatorSet {
    return validatorSetAt(this.#state.validators, this.#state.nextHeight);
  }

  /** Whether its keys hold the more than two thirds of the power that a verifier asks for. */
  get hasQuorum(): boolean {
    const { validators } = this.#state;
    const signers = validators.filter(({ address }) => this.#seeds.has(toHex(address)));
    return totalPower(signers) * 3n > totalPower(validators) * 2n;
  }

  addKey(seed: Uint8Array): void {
    this.#seeds.set(toHex(validatorAddress({ ed25519: ed25519PublicKey(seed) })), seed);
  }

  /** A producer that goes its own way from here, with the same keys: a fork. */
  copy(): BlockProducer {
    return new BlockProducer(this.#state, this.#seeds.values());
  }

  /** The request that asks the application which of `txs` the next block should hold. */
  prepareRequest(txs: readonly Uint8Array[], time: bigint): abci.RequestPrepareProposal {
    const { nextHeight, validators, nextValidators } = this.#state;
    return abci.RequestPrepareProposal.create({
      txs,
      maxTxBytes: roomForTransactions(this.#state),
      height: nextHeight,
      time: toTimestamp(time),
      nextValidatorsHash: validatorSetHash(nextValidators),
      proposerAddress: proposerAt(validators, nextHeight).address,
    });
  }

  /** The next block, signed. Changes nothing. `time` is in nanoseconds; only the first block may repeat the time before it. */
  propose(txs: readonly Uint8Array[], time: bigint): SignedBlock {
    const { chainId, nextHeight, lastCommit, appHash, lastResultsHash, validators, nextValidators, params } =
      this.#state;
    const earliest = toNanoseconds(this.#state.time) + (lastCommit.height > 0n ? 1n : 0n);
    if (time < earliest) {
      fail(
        'INVALID_ARGUMENT',
        `block ${nextHeight} cannot be at ${formatTime(time)}: the earliest time is ${formatTime(earliest)}`,
      );
    }
    const header = {
      version: { block: BLOCK_PROTOCOL, app: params.version?.app ?? 0n },
      chainId,
      height: nextHeight,
      time: toTimestamp(time),
      lastBlockId: lastCommit.blockId,
      lastCommitHash: merkleRoot(lastCommit.signatures.map((signature) => CommitSig.encode(signature))),
      dataHash: merkleRoot(txs.map((transaction) => sha256(transaction))),
      validatorsHash: validatorSetHash(validators),
      nextValidatorsHash: validatorSetHash(nextValidators),
      consensusHash: sha256(
        HashedParams.encode({ blockMaxBytes: params.block?.maxBytes, blockMaxGas: params.block?.maxGas }),
      ),
      appHash,
      lastResultsHash,
      evidenceHash: merkleRoot([]),
      proposerAddress: proposerAt(validators, nextHeight).address,
    };
    return this.sign({ header, data: { txs: [...txs] }, evidence: { evidence: [] }, lastCommit });
  }

  /** Signs any block as the next block's validators, whatever its header says. */
  sign(block: Block): SignedBlock {
    const { chainId, height, time } = block.header;
    const commit = Commit.create({
      height,
      blockId: blockId(block),
      signatures: this.#state.validators.map(({ address }) =>
        this.#seeds.has(toHex(address))
          ? { blockIdFlag: BLOCK_ID_FLAG_COMMIT, validatorAddress: address, timestamp: time }
          : { blockIdFlag: BLOCK_ID_FLAG_ABSENT, timestamp: ZERO_TIME },
      ),
    });
    commit.signatures.forEach((slot, index) => {
      const seed = this.#seeds.get(toHex(slot.validatorAddress));
      if (seed) slot.signature = signEd25519(seed, voteSignBytes(chainId, commit, index));
    });
    return { block, commit };
  }

  /** Moves past a block. Its validator updates sign from two blocks on, and its parameters hold from the next. */
  advance({ block, commit }: SignedBlock, response: abci.ResponseFinalizeBlock): void {
    const { chainId, nextHeight, nextValidators, params } = this.#state;
    if (block.header.height !== nextHeight) {
      fail('INVALID_HEIGHT', `the next block is ${nextHeight}, not ${block.header.height}`);
    }
    this.#state = {
      chainId,
      nextHeight: nextHeight + 1n,
      time: block.header.time,
      lastCommit: commit,
      appHash: response.appHash,
      lastResultsHash: resultsHash(response.txResults),
      validators: nextValidators,
      nextValidators: updateValidators(nextValidators, response.validatorUpdates),
      params: updateParams(params, response.consensusParamUpdates),
    };
  }
}
