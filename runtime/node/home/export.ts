import { existsSync } from 'node:fs';
import { Application } from '../../chain/application.ts';
import type { LazyGenesis } from '../../chain/genesis/exported.ts';
import { fail } from '../../codec/errors.ts';
import { formatTime, MILLISECOND } from '../../codec/time.ts';
import type { GenesisFile } from './genesis-file.ts';
import type { Home } from './home.ts';
import { lastSigned } from './signing.ts';

export type LazyGenesisFile = GenesisFile & { readonly app_state: LazyGenesis };

/** The authority may have changed the limits of a block since the old genesis. */
function consensusParams(
  { consensus_params: old }: GenesisFile,
  state: LazyGenesis,
): GenesisFile['consensus_params'] {
  const gas = BigInt(old.block.max_gas) > 0n ? String(state.maxBlockGas) : old.block.max_gas;
  return { ...old, block: { max_bytes: String(state.maxBlockBytes ?? old.block.max_bytes), max_gas: gas } };
}

/**
 * Lends `use` the genesis of a chain that goes on from the state at a committed height, the latest by default. That
 * chain starts after all that this one has signed. The node must be stopped.
 */
export async function withExport<Result>(
  home: Home,
  height: bigint | undefined,
  use: (genesis: LazyGenesisFile) => Result | Promise<Result>,
): Promise<Result> {
  const directory = home.paths.application;
  if (!existsSync(directory)) fail('NOT_FOUND', `${home.directory} has no state: its chain has not started`);
  const signed = await lastSigned(home);
  const application = Application.open({ directory });
  try {
    const { genesis: state } = application.exportLazily(height);
    const old = home.readGenesis();
    return await use({
      ...old,
      // CometBFT gives the first block exactly this time.
      genesis_time: formatTime(signed.time + MILLISECOND),
      initial_height: String(signed.height + 1n),
      consensus_params: consensusParams(old, state),
      // The application's state lists them, and InitChain hands them to the engine.
      validators: [],
      app_state: state,
    });
  } finally {
    await application.close();
  }
}
