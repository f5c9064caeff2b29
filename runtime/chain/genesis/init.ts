import { Addresses } from '../../codec/address.ts';
import { EMPTY_BYTES, fromBase64, toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { RequestInitChain } from '../../codec/schemas/abci.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { checkChainId } from '../../ibc/identifiers.ts';
import type { Context } from '../../store/context.ts';
import { checkDenom } from '../bank/coins.ts';
import type { Machine } from '../machine.ts';
import { STATE_FORMAT, writeParams, writeTime } from '../params/params.ts';
import { updateValidators, validatorChanges } from '../validators/validators.ts';
import { checkSuccession } from './exported.ts';
import { atField } from './field.ts';
import { importLists, type GenesisStorage } from './lists.ts';
import { MAX_BLOCK_GAS, type CheckedGenesis } from './schema.ts';

/** Of a genesis that names none. It cannot change, or such a file would start another chain. */
export const DEFAULT_BLOCK_GAS = 150_000_000n;

function blockGasOf(genesis: CheckedGenesis, request: RequestInitChain): bigint {
  const consensus = request.consensusParams?.block?.maxGas ?? -1n;
  if (consensus <= 0n) return genesis.maxBlockGas ?? DEFAULT_BLOCK_GAS;
  if (consensus > MAX_BLOCK_GAS) fail('INVALID_ARGUMENT', `block.max_gas is above ${MAX_BLOCK_GAS}`);
  if (consensus !== (genesis.maxBlockGas ?? consensus)) {
    fail('INVALID_ARGUMENT', `it differs from the consensus parameter block.max_gas, ${consensus}`);
  }
  return consensus;
}

export function genesisParams(genesis: CheckedGenesis, request: RequestInitChain): Params {
  const { addressPrefix, denom, unbondingSeconds } = genesis;
  checkChainId(request.chainId);
  atField('denom', () => checkDenom(denom));
  const addresses = atField('addressPrefix', () => new Addresses(addressPrefix));
  // The defaults are the Cosmos SDK's module accounts, for which no one has a key.
  const addressIn = (field: 'authority' | 'feeCollector', fallback: string): string =>
    atField(field, () => {
      const given = genesis[field];
      return addresses.encode(
        given === undefined ? sha256(toUtf8(fallback)).subarray(0, 20) : addresses.decode(given),
      );
    });
  return {
    format: STATE_FORMAT,
    chainId: request.chainId,
    addressPrefix,
    authority: addressIn('authority', 'gov'),
    feeCollector: addressIn('feeCollector', 'fee_collector'),
    denom,
    unbondingSeconds,
    maxBlockGas: atField('maxBlockGas', () => blockGasOf(genesis, request)),
  };
}

function initValidators(context: Context, genesis: CheckedGenesis, request: RequestInitChain): void {
  const own = genesis.validators.map(({ publicKey, power }) => ({ publicKey: fromBase64(publicKey), power }));
  const consensus = request.validators.map(({ pubKey, power }) => ({
    publicKey: pubKey.ed25519 ?? EMPTY_BYTES,
    power,
  }));
  if (own.length > 0 && consensus.length > 0 && validatorChanges(own, consensus).length > 0) {
    fail(
      'INVALID_ARGUMENT',
      "they differ from the consensus engine's validators; give one list, or two that agree",
    );
  }
  updateValidators(context, [], own.length > 0 ? own : consensus);
}

export function initState(
  machine: Machine,
  context: Context,
  genesis: CheckedGenesis,
  request: RequestInitChain,
  storage: GenesisStorage,
): void {
  const { time } = context.block;
  if (BigInt.asUintN(63, time) !== time)
    fail('INVALID_ARGUMENT', 'the genesis time must lie between 1970 and 2262');
  writeParams(context, machine.params);
  writeTime(context, time);
  atField('validators', () => initValidators(context, genesis, request));
  const { exported, modules } = genesis;
  if (exported !== undefined) {
    if (modules !== undefined)
      fail('INVALID_ARGUMENT', 'genesis.modules: an exported chain already has its modules');
    atField('exported', () => checkSuccession(machine, context, exported));
  }
  importLists(machine, context, genesis, storage);
  if (exported === undefined) machine.extensions.initGenesis(context, modules);
}
