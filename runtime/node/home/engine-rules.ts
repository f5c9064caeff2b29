// What CometBFT 0.38 asks of a genesis file before the application sees it.
import { LARGEST_BLOCK_BYTES, roomInBlock } from '../../chain/transactions/limits.ts';
import { validatorAddress } from '../../clients/tendermint/hashing.ts';
import { fromBase64, upperHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { GenesisFile } from './genesis-file.ts';

const KEY_TYPES = ['ed25519', 'secp256k1'];

function demand(isMet: boolean, field: string, rule: string): void {
  if (!isMet) fail('INVALID_ARGUMENT', `the genesis file's ${field} must ${rule}`);
}

export function checkEngineRules(genesis: GenesisFile, validatorCount: number): void {
  const { block, evidence, validator, version, abci } = genesis.consensus_params;
  const within = (field: string, value: string, least: bigint, most?: bigint): void =>
    demand(
      BigInt(value) >= least && BigInt(value) <= (most ?? BigInt(value)),
      `consensus_params.${field}`,
      most === undefined ? `be at least ${least}` : `be from ${least} to ${most}`,
    );
  const blockBytes = block.max_bytes === '-1' ? String(LARGEST_BLOCK_BYTES) : block.max_bytes;
  // CometBFT panics in a block that is smaller than its own allowance.
  const overhead = -roomInBlock(0n, validatorCount);
  within('block.max_bytes', blockBytes, overhead, LARGEST_BLOCK_BYTES);
  within('block.max_gas', block.max_gas, -1n);
  within('evidence.max_age_num_blocks', evidence.max_age_num_blocks, 1n);
  within('evidence.max_age_duration', evidence.max_age_duration, 1n);
  within('evidence.max_bytes', evidence.max_bytes, 0n, BigInt(blockBytes));
  within('version.app', version.app, 0n);
  within('abci.vote_extensions_enable_height', abci.vote_extensions_enable_height, 0n);
  demand(
    validator.pub_key_types.includes('ed25519') &&
      validator.pub_key_types.every((type) => KEY_TYPES.includes(type)),
    'consensus_params.validator.pub_key_types',
    'hold ed25519, and beside it at most secp256k1',
  );
  demand(/^([0-9a-f]{2})*$/i.test(genesis.app_hash), 'app_hash', 'be empty or hexadecimal');
  for (const [index, { address, pub_key: key }] of (genesis.validators ?? []).entries()) {
    const expected = upperHex(validatorAddress({ ed25519: fromBase64(key.value) }));
    demand(!address || address.toUpperCase() === expected, `validators[${index}].address`, `be ${expected}`);
  }
}
