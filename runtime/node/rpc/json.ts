// CometBFT 0.38's JSON: 64-bit integers as strings, hashes and addresses in hexadecimal, other bytes in base64.
import { toBase64, upperHex } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import { merkleProof, merkleRoot } from '../../codec/merkle.ts';
import type * as abci from '../../codec/schemas/abci.ts';
import type { BlockRecord } from '../../codec/schemas/blocks.ts';
import type { BlockID, Commit, Header, Validator } from '../../codec/schemas/tendermint.ts';
import { formatTime, toNanoseconds } from '../../codec/time.ts';
import type { ExecutedBlock } from '../engine/block-store.ts';
import { keyJson } from '../home/keys.ts';

export const base64OrNull = (bytes: Uint8Array): string | null =>
  bytes.length === 0 ? null : toBase64(bytes);

function blockIdJson({ hash, partSetHeader }: BlockID): object {
  return { hash: upperHex(hash), parts: { total: partSetHeader.total, hash: upperHex(partSetHeader.hash) } };
}

export function headerJson(header: Header): object {
  return {
    version: { block: String(header.version.block), app: String(header.version.app) },
    chain_id: header.chainId,
    height: String(header.height),
    time: formatTime(toNanoseconds(header.time)),
    last_block_id: blockIdJson(header.lastBlockId),
    last_commit_hash: upperHex(header.lastCommitHash),
    data_hash: upperHex(header.dataHash),
    validators_hash: upperHex(header.validatorsHash),
    next_validators_hash: upperHex(header.nextValidatorsHash),
    consensus_hash: upperHex(header.consensusHash),
    app_hash: upperHex(header.appHash),
    last_results_hash: upperHex(header.lastResultsHash),
    evidence_hash: upperHex(header.evidenceHash),
    proposer_address: upperHex(header.proposerAddress),
  };
}

export function commitJson({ height, round, blockId, signatures }: Commit): object {
  return {
    height: String(height),
    round,
    block_id: blockIdJson(blockId),
    signatures: signatures.map(({ blockIdFlag, validatorAddress, timestamp, signature }) => ({
      block_id_flag: blockIdFlag,
      validator_address: upperHex(validatorAddress),
      timestamp: formatTime(toNanoseconds(timestamp)),
      signature: base64OrNull(signature),
    })),
  };
}

export function blockJson({ record, transactions }: ExecutedBlock): object {
  return {
    block_id: blockIdJson(record.commit.blockId),
    block: {
      header: headerJson(record.header),
      data: { txs: transactions.map(({ tx }) => toBase64(tx)) },
      evidence: { evidence: [] },
      last_commit: commitJson(record.lastCommit),
    },
  };
}

export function blockMetaJson({ commit, size, header, transactionCount }: BlockRecord): object {
  return {
    block_id: blockIdJson(commit.blockId),
    block_size: String(size),
    header: headerJson(header),
    num_txs: String(transactionCount),
  };
}

export function validatorJson({ address, pubKey, votingPower, proposerPriority }: Validator): object {
  return {
    address: upperHex(address),
    pub_key: keyJson(pubKey.ed25519 as Uint8Array),
    voting_power: String(votingPower),
    proposer_priority: String(proposerPriority),
  };
}

export function resultJson({
  code,
  data,
  log,
  info,
  gasWanted,
  gasUsed,
  events,
  codespace,
}: abci.ExecTxResult): object {
  return {
    code,
    data: base64OrNull(data),
    log,
    info,
    gas_wanted: String(gasWanted),
    gas_used: String(gasUsed),
    events,
    codespace,
  };
}

export function transactionJson({ height, index, tx, result }: abci.TxResult): object {
  return {
    hash: upperHex(sha256(tx)),
    height: String(height),
    index,
    tx_result: resultJson(result),
    tx: toBase64(tx),
  };
}

/** That a transaction is under its header's `data_hash`. `hashes` are those of all the block's transactions. */
export function inclusionJson({ index, tx }: abci.TxResult, hashes: readonly Uint8Array[]): object {
  return {
    root_hash: upperHex(merkleRoot(hashes)),
    data: toBase64(tx),
    proof: {
      total: String(hashes.length),
      index: String(index),
      leaf_hash: toBase64(merkleRoot([sha256(tx)])),
      aunts: merkleProof(hashes, index).aunts.map(toBase64),
    },
  };
}

/** What a block did, apart from its events, which RPC and subscriptions name differently. */
export function outcomeJson({ response }: BlockRecord): object {
  return {
    validator_updates: response.validatorUpdates.map(({ pubKey, power }) => ({
      pub_key: {
        Sum: {
          type: 'tendermint.crypto.PublicKey_Ed25519',
          value: { ed25519: toBase64(pubKey.ed25519 as Uint8Array) },
        },
      },
      power: String(power),
    })),
    consensus_param_updates: null,
    app_hash: toBase64(response.appHash),
  };
}

export function queryJson({
  code,
  log,
  info,
  index,
  key,
  value,
  proofOps,
  height,
  codespace,
}: abci.ResponseQuery): object {
  const ops = proofOps?.ops.map((op) => ({ type: op.type, key: toBase64(op.key), data: toBase64(op.data) }));
  return {
    code,
    log,
    info,
    index: String(index),
    key: base64OrNull(key),
    value: base64OrNull(value),
    proofOps: ops ? { ops } : null,
    height: String(height),
    codespace,
  };
}
