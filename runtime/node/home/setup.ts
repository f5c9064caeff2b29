// New chains, and new nodes of a chain that exists.
import { checkDenom } from '../../chain/bank/coins.ts';
import { parseGenesis, type Genesis } from '../../chain/genesis/schema.ts';
import { defaultModulesGenesis } from '../../chain/modules/genesis.ts';
import { Addresses } from '../../codec/address.ts';
import { ed25519PublicKey } from '../../codec/signatures.ts';
import { checkChainId } from '../../ibc/identifiers.ts';
import { NETWORK_BLOCK_GAS } from '../timeouts.ts';
import { createGenesisFile, initChainRequest, type GenesisFile } from './genesis-file.ts';
import { Home } from './home.ts';
import { createSeed, createTestAccounts, type TestAccount } from './keys.ts';
import { checkSettings } from './settings.ts';

const TEST_BALANCE = '1000000000000';
const PEER_PORT = 26_656;

export interface ChainOptions {
  readonly chainId: string;
  readonly addressPrefix?: string | undefined;
  readonly denom?: string | undefined;
  /** It is funded. The default is the first test account, and without one an address for which no one has a key. */
  readonly authority?: string | undefined;
  /** The default is one that consensus between machines can keep up with. */
  readonly blockGas?: number | bigint | undefined;
  /** How many funded accounts to make. Their mnemonics are kept in the home, unencrypted. */
  readonly testAccounts?: number | undefined;
}

export interface NewChain {
  readonly genesis: GenesisFile;
  readonly testAccounts: readonly TestAccount[];
}

export async function createChain(
  options: ChainOptions,
  validatorSeeds: readonly Uint8Array[],
): Promise<NewChain> {
  const { chainId, addressPrefix = 'cosmos', denom = 'stake', authority } = options;
  checkChainId(chainId);
  checkDenom(denom);
  const addresses = new Addresses(addressPrefix);
  const funded = authority === undefined ? [] : [addresses.encode(addresses.decode(authority))];
  const testAccounts = await createTestAccounts(options.testAccounts ?? 0, addressPrefix);
  funded.push(...testAccounts.map(({ address }) => address));
  const state: Genesis = {
    addressPrefix,
    denom,
    authority: funded[0],
    maxBlockGas: String(options.blockGas ?? NETWORK_BLOCK_GAS),
    accounts: funded.map((address) => ({ address, balances: [{ denom, amount: TEST_BALANCE }] })),
    modules: defaultModulesGenesis(),
  };
  return { genesis: createGenesisFile(chainId, validatorSeeds.map(ed25519PublicKey), state), testAccounts };
}

/** Makes a home with new keys: for the one validator of a new chain, or for a node of the chain with this genesis. */
export async function initHome(
  directory: string,
  chain: ChainOptions | { genesis: GenesisFile },
): Promise<Home> {
  if ('genesis' in chain) parseGenesis(initChainRequest(chain.genesis).appStateBytes);
  const validatorSeed = createSeed();
  return Home.create(directory, {
    ...('genesis' in chain
      ? { genesis: chain.genesis, testAccounts: [] }
      : await createChain(chain, [validatorSeed])),
    settings: checkSettings({}, 'settings'),
    validatorSeed,
    nodeSeed: createSeed(),
    peering: { port: PEER_PORT, peers: [] },
  });
}
