import { join } from 'node:path';
import { DEFAULT_BLOCK_GAS } from '../../chain/genesis/params.ts';
import { quote } from '../../codec/errors.ts';
import { ed25519PublicKey } from '../../codec/signatures.ts';
import { checkChainId } from '../../ibc/identifiers.ts';
import { createGenesisFile } from '../../node/home/genesis-file.ts';
import { Home } from '../../node/home/home.ts';
import { createSeed } from '../../node/home/keys.ts';
import { checkSettings, type SomeSettings } from '../../node/home/settings.ts';
import { initHome, type ChainOptions } from '../../node/home/setup.ts';
import { LOCAL_ORIGINS } from '../../node/origins.ts';
import { UsageError } from '../output.ts';
import { TEST_ACCOUNTS } from '../running.ts';

type Choices = Partial<Pick<ChainOptions, 'chainId' | 'addressPrefix' | 'denom'>>;

/** Makes it if it is not there. If it is, it must agree with what was chosen. */
export async function openHome(directory: string, choices: Choices, overrides: SomeSettings): Promise<Home> {
  const { chainId, addressPrefix, denom } = choices;
  if (!Home.exists(directory)) {
    const chain = {
      chainId: chainId ?? 'portcullis-dev-1',
      addressPrefix,
      denom,
      corsOrigins: LOCAL_ORIGINS,
    };
    // No other validator waits for this one's blocks, so they may be long.
    await initHome(directory, { ...chain, blockGas: DEFAULT_BLOCK_GAS, testAccounts: TEST_ACCOUNTS });
  }
  const home = new Home(directory, overrides);
  const genesis = home.readGenesis();
  const state = (genesis.app_state ?? {}) as Choices;
  for (const [what, chosen, held] of [
    ['the chain', chainId, genesis.chain_id],
    ['a chain with the address prefix', addressPrefix, state.addressPrefix ?? 'cosmos'],
    ['a chain with the denomination', denom, state.denom ?? 'stake'],
  ] as const) {
    if (chosen !== undefined && chosen !== held)
      throw new UsageError(
        `${home.directory} holds ${what} ${quote(held)}, not ${quote(chosen)}; choose another --home`,
      );
  }
  return home;
}

/** The second chain of a pair. It lives inside the first one's home, and starts with the same accounts. */
export function openCounterpartyHome(first: Home, overrides: SomeSettings): Home {
  const directory = join(first.directory, 'counterparty');
  if (!Home.exists(directory)) {
    const { chain_id: firstId, app_state: state } = first.readGenesis();
    // The number at the end is the revision, so it stays there.
    const chainId = firstId.replace(/(-\d+)?$/, '-b$1');
    checkChainId(chainId);
    const { corsOrigins } = new Home(first.directory).settings;
    const validatorSeed = createSeed();
    Home.create(directory, {
      genesis: createGenesisFile(chainId, [ed25519PublicKey(validatorSeed)], state as object),
      testAccounts: first.readTestAccounts(),
      settings: checkSettings({ corsOrigins, rpcPort: 26_757, grpcPort: 9190 }, 'settings'),
      validatorSeed,
      nodeSeed: createSeed(),
      peering: { port: 26_756, peers: [] },
    });
  }
  return new Home(directory, overrides);
}
