// CometBFT's genesis.json. The application's own genesis is its `app_state`.
import { stringify } from 'lossless-json';
import * as z from 'zod';
import { fromBase64, toUtf8, upperHex } from '../../codec/bytes.ts';
import { checkShape } from '../../codec/json.ts';
import { RequestInitChain, ConsensusParams } from '../../codec/schemas/abci.ts';
import {
  formatTime,
  MILLISECOND,
  parseTime,
  toDuration,
  toNanoseconds,
  toTimestamp,
} from '../../codec/time.ts';
import { DEFAULT_CONSENSUS_PARAMS } from '../blocks/producer.ts';
import { keyJson, ED25519_PUBLIC } from './keys.ts';
import { validatorAddress } from '../../clients/tendermint/hashing.ts';

const integer = z.string().regex(/^-?\d{1,18}$/, 'must be a whole number in a string');

const ParamsJson = z.object({
  block: z.object({ max_bytes: integer, max_gas: integer }),
  evidence: z.object({ max_age_num_blocks: integer, max_age_duration: integer, max_bytes: integer }),
  validator: z.object({ pub_key_types: z.array(z.string()) }),
  version: z.object({ app: integer.default('0') }).prefault({}),
  abci: z.object({ vote_extensions_enable_height: integer.default('0') }).prefault({}),
});

export function paramsJson({
  block,
  evidence,
  validator,
  version,
  abci,
}: ConsensusParams): z.output<typeof ParamsJson> {
  return {
    block: { max_bytes: String(block?.maxBytes), max_gas: String(block?.maxGas) },
    evidence: {
      max_age_num_blocks: String(evidence?.maxAgeNumBlocks),
      max_age_duration: String(evidence && toNanoseconds(evidence.maxAgeDuration)),
      max_bytes: String(evidence?.maxBytes),
    },
    validator: { pub_key_types: validator?.pubKeyTypes ?? [] },
    version: { app: String(version?.app) },
    abci: { vote_extensions_enable_height: String(abci?.voteExtensionsEnableHeight) },
  };
}

const GenesisSchema = z.object({
  genesis_time: z.iso.datetime({ offset: true, error: 'must be a time such as 2030-01-31T12:00:00Z' }),
  chain_id: z.string(),
  initial_height: integer.regex(/^\d{1,14}$/, 'must be between 0 and 10^14').default('1'),
  consensus_params: ParamsJson.default(paramsJson(DEFAULT_CONSENSUS_PARAMS)),
  validators: z
    .array(
      z.object({
        address: z.string().optional(),
        pub_key: z.object({ type: z.literal(ED25519_PUBLIC), value: z.base64() }),
        power: integer,
        name: z.string().default(''),
      }),
    )
    .nullish(),
  app_hash: z.string().default(''),
  app_state: z.unknown().optional(),
});
export type GenesisFile = z.output<typeof GenesisSchema>;

function* droppedKeys(given: unknown, kept: unknown, path: string): Generator<string> {
  if (given === kept || typeof given !== 'object' || given === null) return;
  for (const [key, value] of Object.entries(given)) {
    if (Object.hasOwn(kept as object, key)) yield* droppedKeys(value, (kept as never)[key], `${path}${key}.`);
    else yield path + key;
  }
}

/** CometBFT passes over a key that it does not know, and other tools add some, so one is only told to `onUnknown`. */
export function checkGenesisFile(
  json: unknown,
  what: string,
  onUnknown?: (key: string) => void,
): GenesisFile {
  const genesis = checkShape(GenesisSchema, json, what);
  if (onUnknown) for (const key of droppedKeys(json, genesis, '')) onUnknown(key);
  return genesis;
}

export function createGenesisFile(
  chainId: string,
  validatorKeys: readonly Uint8Array[],
  state: unknown,
): GenesisFile {
  const validators = validatorKeys.map((key) => ({
    address: upperHex(validatorAddress({ ed25519: key })),
    pub_key: keyJson(key),
    power: '10',
  }));
  const time = formatTime(BigInt(Date.now()) * MILLISECOND);
  return checkGenesisFile({ genesis_time: time, chain_id: chainId, validators, app_state: state }, 'genesis');
}

/** Keeps every digit of an integer beyond 2^53. */
export function formatJson(value: unknown, indent?: number): string {
  return stringify(value, undefined, indent) ?? '';
}

export function consensusParamsOf(genesis: GenesisFile): ConsensusParams {
  const { block, evidence, validator, version, abci } = genesis.consensus_params;
  return ConsensusParams.create({
    block: { maxBytes: BigInt(block.max_bytes), maxGas: BigInt(block.max_gas) },
    evidence: {
      maxAgeNumBlocks: BigInt(evidence.max_age_num_blocks),
      maxAgeDuration: toDuration(BigInt(evidence.max_age_duration)),
      maxBytes: BigInt(evidence.max_bytes),
    },
    validator: { pubKeyTypes: validator.pub_key_types },
    version: { app: BigInt(version.app) },
    abci: { voteExtensionsEnableHeight: BigInt(abci.vote_extensions_enable_height) },
  });
}

export function initChainRequest(genesis: GenesisFile): RequestInitChain {
  return RequestInitChain.create({
    time: toTimestamp(parseTime(genesis.genesis_time)),
    chainId: genesis.chain_id,
    initialHeight: BigInt(genesis.initial_height) || 1n,
    consensusParams: consensusParamsOf(genesis),
    validators: genesis.validators?.map(({ pub_key, power }) => ({
      pubKey: { ed25519: fromBase64(pub_key.value) },
      power: BigInt(power),
    })),
    appStateBytes: toUtf8(formatJson(genesis.app_state)),
  });
}
