// The chain's parameters, from a genesis and to one.
import { Addresses } from '../../codec/address.ts';
import { toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { RequestInitChain } from '../../codec/schemas/abci.ts';
import type { Params } from '../../codec/schemas/chain.ts';
import { checkChainId } from '../../ibc/identifiers.ts';
import { checkDenom } from '../bank/coins.ts';
import { checkBlockBytes, checkBlockGas, checkFloor, MAX_BLOCK_GAS } from '../params/bounds.ts';
import { fromEngine } from '../params/consensus.ts';
import { changeMultipliers } from '../params/multipliers.ts';
import { describeRules, FIRST_RULES, sameRules, type Rules } from '../params/rules.ts';
import { atField } from './field.ts';
import type { CheckedGenesis, Genesis } from './schema.ts';

/** Of a genesis that names none. It cannot change, or such a file would start another chain. */
export const DEFAULT_BLOCK_GAS = 150_000_000n;

/** The rules that a genesis was written under. One that names none is for whichever release reads it. */
export function rulesOfGenesis({ format, priceVersion }: CheckedGenesis, own: Rules): Rules {
  const assumed = format === FIRST_RULES.format ? FIRST_RULES : own;
  return { format: format ?? own.format, priceVersion: priceVersion ?? assumed.priceVersion };
}

/** An export begins a chain under any later rules. Another genesis that names its prices began one under those. */
function checkRules(genesis: CheckedGenesis, own: Rules): void {
  const rules = rulesOfGenesis(genesis, own);
  if (genesis.exported !== undefined && rules.priceVersion > own.priceVersion) {
    const runs = `this release runs ${describeRules(own)}`;
    fail('NOT_SUPPORTED', `the export has ${describeRules(rules)}, and ${runs}; upgrade Portcullis`);
  }
  if (genesis.exported !== undefined || genesis.priceVersion === undefined || sameRules(rules, own)) return;
  fail(
    'NOT_SUPPORTED',
    `the genesis is for ${describeRules(rules)}, and this release runs ${describeRules(own)}: ` +
      'start from the release that began the chain, or join by state sync',
  );
}

function blockGasOf(genesis: CheckedGenesis, request: RequestInitChain): bigint {
  const consensus = request.consensusParams?.block?.maxGas ?? -1n;
  if (consensus <= 0n) return genesis.maxBlockGas ?? DEFAULT_BLOCK_GAS;
  if (consensus > MAX_BLOCK_GAS) fail('INVALID_ARGUMENT', `block.max_gas is above ${MAX_BLOCK_GAS}`);
  if (consensus !== (genesis.maxBlockGas ?? consensus)) {
    fail('INVALID_ARGUMENT', `it differs from the consensus parameter block.max_gas, ${consensus}`);
  }
  return consensus;
}

export function genesisParams(genesis: CheckedGenesis, request: RequestInitChain, rules: Rules): Params {
  const { addressPrefix, denom, unbondingSeconds } = genesis;
  checkRules(genesis, rules);
  checkChainId(request.chainId);
  atField('denom', () => checkDenom(denom));
  const addresses = atField('addressPrefix', () => new Addresses(addressPrefix));
  const addressIn = (field: 'authority' | 'pendingAuthority' | 'feeCollector'): string | undefined => {
    const given = genesis[field];
    return given === undefined ? undefined : atField(field, () => addresses.encode(addresses.decode(given)));
  };
  // The Cosmos SDK's module accounts, for which no one has a key.
  const keyless = (name: string): string => addresses.encode(sha256(toUtf8(name)).subarray(0, 20));
  const multipliers = Object.entries(genesis.priceMultipliers ?? {}).map(([group, factor]) => ({
    group,
    factor: String(factor),
  }));
  const { maxBlockBytes, evidence } = fromEngine(request.consensusParams);
  const params = {
    ...rules,
    chainId: request.chainId,
    addressPrefix,
    authority: addressIn('authority') ?? keyless('gov'),
    pendingAuthority: addressIn('pendingAuthority') ?? '',
    feeCollector: addressIn('feeCollector') ?? keyless('fee_collector'),
    denom,
    unbondingSeconds,
    maxBlockGas: atField('maxBlockGas', () => blockGasOf(genesis, request)),
    maxBlockBytes: genesis.maxBlockBytes ?? maxBlockBytes,
    evidence,
    gasPriceFloor: atField('gasPriceFloor', () => checkFloor(genesis.gasPriceFloor ?? '')),
    priceMultipliers: atField('priceMultipliers', () => changeMultipliers([], multipliers)),
  };
  if (params.priceMultipliers.length > 0) atField('priceMultipliers', () => checkBlockGas(params));
  if (params.maxBlockBytes !== maxBlockBytes) atField('maxBlockBytes', () => checkBlockBytes(params));
  return params;
}

/** It holds no bigint, and leaves out what is not set. */
export function exportParams(params: Params): Genesis {
  const { format, priceVersion, addressPrefix, authority, feeCollector, denom } = params;
  const { pendingAuthority, maxBlockBytes, gasPriceFloor, priceMultipliers } = params;
  return {
    format,
    // So the first release can still read an export of its own state.
    ...(format !== FIRST_RULES.format && { priceVersion, maxBlockBytes: String(maxBlockBytes) }),
    addressPrefix,
    authority,
    ...(pendingAuthority !== '' && { pendingAuthority }),
    feeCollector,
    denom,
    unbondingSeconds: String(params.unbondingSeconds),
    maxBlockGas: String(params.maxBlockGas),
    ...(gasPriceFloor !== '' && { gasPriceFloor }),
    ...(priceMultipliers.length > 0 && {
      priceMultipliers: Object.fromEntries(priceMultipliers.map(({ group, factor }) => [group, factor])),
    }),
  };
}
