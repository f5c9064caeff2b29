// What CometBFT's RPC answers, from 0.34 on, as far as it is read here.
import { EMPTY_BYTES, fromBase64, fromHex } from '../../codec/bytes.ts';
import type { SignedHeader, Validator } from '../../codec/schemas/tendermint.ts';
import { parseTime, toTimestamp } from '../../codec/time.ts';
import * as z from './shapes.ts';

const integer = z.union([z.string().regex(/^-?\d{1,20}$/), z.int()]).transform(BigInt);
const text = z
  .string()
  .nullish()
  .transform((given) => given ?? '');
const base64 = z
  .base64()
  .nullish()
  .transform((given) => (given ? fromBase64(given) : EMPTY_BYTES));
const hex = z.string().transform(fromHex);
const time = z.string().transform(parseTime);
const list = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

const events = list(z.object({ type: z.string(), attributes: list(z.object({ key: text, value: text })) }));
const verdict = { code: z.int().default(0), codespace: text, log: text };

export const Status = z.object({
  node_info: z.object({ network: z.string(), version: z.string(), other: z.object({ tx_index: text }) }),
  sync_info: z.object({ latest_block_height: integer, latest_block_time: time, catching_up: z.boolean() }),
});

export const Info = z.object({ response: z.object({ last_block_height: integer.default(0n) }) });

export const Query = z.object({
  response: z.object({
    ...verdict,
    value: base64,
    proofOps: z.object({ ops: list(z.object({ type: z.string(), data: base64 })) }).nullish(),
  }),
});

export const SimulatedGas = z
  .object({ gas_info: z.object({ gas_used: integer }) })
  .transform(({ gas_info }) => gas_info.gas_used);

export const Broadcast = z.object(verdict);

export const Transaction = z.object({
  hash: z.string(),
  height: integer,
  tx: base64,
  tx_result: z.object({ ...verdict, info: text, data: base64, gas_used: integer.default(0n), events }),
});

export const Transactions = z.object({ txs: list(Transaction), total_count: integer });

export const Blocks = z.object({
  blocks: list(z.object({ block: z.object({ header: z.object({ height: integer }) }) })),
});

export const BlockEvents = z
  .object({ begin_block_events: events, end_block_events: events, finalize_block_events: events })
  .transform((kinds) => Object.values(kinds).flat());

export const BlockResults = z.object({
  height: integer,
  finalize_block_events: events,
  txs_results: list(z.object({ code: verdict.code, events })),
});

export const BlockTransactions = z
  .object({ block: z.object({ data: z.object({ txs: list(base64) }) }) })
  .transform(({ block }) => block.data.txs);

export const MaxBlockGas = z
  .object({ consensus_params: z.object({ block: z.object({ max_gas: integer }) }) })
  .transform((answer) => answer.consensus_params.block.max_gas);

const blockId = z
  .object({ hash: hex, parts: z.object({ total: z.int(), hash: hex }) })
  .transform(({ hash, parts }) => ({ hash, partSetHeader: parts }));

const header = z.object({
  version: z.object({ block: integer, app: integer.default(0n) }),
  chain_id: z.string(),
  height: integer,
  time,
  last_block_id: blockId,
  last_commit_hash: hex,
  data_hash: hex,
  validators_hash: hex,
  next_validators_hash: hex,
  consensus_hash: hex,
  app_hash: hex,
  last_results_hash: hex,
  evidence_hash: hex,
  proposer_address: hex,
});

const signature = z
  .object({ block_id_flag: z.int(), validator_address: hex, timestamp: time, signature: base64 })
  .transform((given) => ({
    blockIdFlag: given.block_id_flag,
    validatorAddress: given.validator_address,
    timestamp: toTimestamp(given.timestamp),
    signature: given.signature,
  }));

const commit = z.object({ height: integer, round: z.int(), block_id: blockId, signatures: list(signature) });

export const Commit = z
  .object({ signed_header: z.object({ header, commit }) })
  .transform(({ signed_header: { header, commit } }): SignedHeader => ({
    header: {
      version: header.version,
      chainId: header.chain_id,
      height: header.height,
      time: toTimestamp(header.time),
      lastBlockId: header.last_block_id,
      lastCommitHash: header.last_commit_hash,
      dataHash: header.data_hash,
      validatorsHash: header.validators_hash,
      nextValidatorsHash: header.next_validators_hash,
      consensusHash: header.consensus_hash,
      appHash: header.app_hash,
      lastResultsHash: header.last_results_hash,
      evidenceHash: header.evidence_hash,
      proposerAddress: header.proposer_address,
    },
    commit: {
      height: commit.height,
      round: commit.round,
      blockId: commit.block_id,
      signatures: commit.signatures,
    },
  }));

const validator = z
  .object({
    address: hex,
    pub_key: z.object({ type: z.string().regex(/PubKey(Ed25519|Secp256k1)$/), value: base64 }),
    voting_power: integer,
    proposer_priority: integer.default(0n),
  })
  .transform(({ address, pub_key: { type, value }, voting_power, proposer_priority }): Validator => ({
    address,
    pubKey: type.endsWith('Ed25519')
      ? { ed25519: value, secp256k1: undefined }
      : { ed25519: undefined, secp256k1: value },
    votingPower: voting_power,
    proposerPriority: proposer_priority,
  }));

export const Validators = z.object({ validators: list(validator), total: integer });
