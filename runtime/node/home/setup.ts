// New chains.
import { checkDenom } from '../../chain/bank/coins.ts';
import type { Genesis } from '../../chain/genesis/schema.ts';
import { defaultModulesGenesis } from '../../chain/modules/genesis.ts';
import { checkFloor, MIN_BLOCK_GAS } from '../../chain/params/bounds.ts';
import { RELEASE_RULES } from '../../chain/params/rules.ts';
import { GasPrices } from '../../chain/transactions/gas-prices.ts';
import { Addresses } from '../../codec/address.ts';
import { fail, quote } from '../../codec/errors.ts';
import { ed25519PublicKey } from '../../codec/signatures.ts';
import { checkChainId } from '../../ibc/identifiers.ts';
import { NETWORK_BLOCK_GAS } from '../timeouts.ts';
import { newNode } from './draft.ts';
import { createGenesisFile, type GenesisFile } from './genesis-file.ts';
import { Home } from './home.ts';
import { createTestAccounts, type TestAccount } from './keys.ts';

const TEST_BALANCE = '1000000000000';

export interface ChainOptions {
  readonly chainId: string;
  readonly addressPrefix?: string | undefined;
  readonly denom?: string | undefined;
  /** It is funded. The default is the first test account. */
  readonly authority?: string | undefined;
  /** The default is one that consensus between machines can keep up with. */
  readonly blockGas?: number | bigint | undefined;
  /** The least that a block takes for one gas, such as `0.025stake`. The default is none. */
  readonly gasPriceFloor?: string | undefined;
  /** How many funded accounts to make. Their mnemonics are kept in the home, unencrypted. */
  readonly testAccounts?: number | undefined;
  /** The web pages that may call its node. The default is all. */
  readonly corsOrigins?: readonly string[] | undefined;
}

export interface NewChain {
  readonly genesis: GenesisFile;
  readonly testAccounts: readonly TestAccount[];
}

/** A floor that the authority cannot pay could never be lowered. */
function payableFloor(text: string, denom: string): string {
  const floor = checkFloor(text);
  const fees = new GasPrices(floor).fees(MIN_BLOCK_GAS);
  if (floor === '' || fees.some((fee) => fee.denom === denom && fee.amount <= BigInt(TEST_BALANCE)))
    return floor;
  return fail(
    'INVALID_ARGUMENT',
    `no one could pay the floor ${quote(floor)}: the chain's accounts start with ${TEST_BALANCE}${denom} each`,
  );
}

export async function createChain(
  options: ChainOptions,
  validatorSeeds: readonly Uint8Array[],
): Promise<NewChain> {
  const { chainId, addressPrefix = 'cosmos', denom = 'stake', authority } = options;
  checkChainId(chainId);
  checkDenom(denom);
  const gasPriceFloor = payableFloor(options.gasPriceFloor ?? '', denom);
  const addresses = new Addresses(addressPrefix);
  const funded = authority === undefined ? [] : [addresses.encode(addresses.decode(authority))];
  const testAccounts = await createTestAccounts(options.testAccounts ?? 0, addressPrefix);
  funded.push(...testAccounts.map(({ address }) => address));
  const state: Genesis = {
    ...RELEASE_RULES,
    addressPrefix,
    denom,
    authority: funded[0],
    maxBlockGas: String(options.blockGas ?? NETWORK_BLOCK_GAS),
    ...(gasPriceFloor !== '' && { gasPriceFloor }),
    accounts: funded.map((address) => ({ address, balances: [{ denom, amount: TEST_BALANCE }] })),
    modules: defaultModulesGenesis(),
  };
  return { genesis: createGenesisFile(chainId, validatorSeeds.map(ed25519PublicKey), state), testAccounts };
}

/** Makes the home of the one validator of a new chain, with new keys. A chain that would have no authority gets a key for one. */
export async function initHome(directory: string, options: ChainOptions): Promise<Home> {
  const node = newNode();
  const needsKey = options.authority === undefined && !options.testAccounts;
  const chain = await createChain(needsKey ? { ...options, testAccounts: 1 } : options, [node.validatorSeed]);
  const key = needsKey && { testAccounts: [], authorityMnemonic: chain.testAccounts[0]?.mnemonic };
  const settings = { ...node.settings, corsOrigins: [...(options.corsOrigins ?? node.settings.corsOrigins)] };
  return Home.create(directory, { ...node, ...chain, ...key, settings });
}
