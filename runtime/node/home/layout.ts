// The files of a node's directory. It is laid out as CometBFT's is, so that the two programs can share one.
import { join } from 'node:path';
import { parseJson } from '../../codec/json.ts';
import { readTextFile } from '../../codec/text-file.ts';
import { writeDurably } from '../../store/disk/directories.ts';
import { formatJson } from './genesis-file.ts';

/** Just under the longest string that V8 holds. */
const MAX_FILE_BYTES = 500 * 1024 * 1024;

const LAYOUT = {
  config: 'config',
  settings: 'config/portcullis.json',
  genesis: 'config/genesis.json',
  genesisState: 'config/genesis-state.jsonl',
  cometbft: 'config/config.toml',
  validatorKey: 'config/priv_validator_key.json',
  nodeKey: 'config/node_key.json',
  testAccounts: 'config/test-accounts.json',
  authorityMnemonic: 'config/authority-mnemonic.txt',
  signingState: 'data/priv_validator_state.json',
  application: 'data/application',
  engine: 'data/engine',
  upgradeInfo: 'data/upgrade-info.json',
  lastRun: 'data/last-run.json',
  cometbftBlocks: 'data/blockstore.db',
};
export type Paths = Readonly<typeof LAYOUT>;

export function pathsIn(directory: string): Paths {
  return Object.fromEntries(
    Object.entries(LAYOUT).map(([name, path]) => [name, join(directory, path)]),
  ) as Paths;
}

export function readJson(path: string): unknown {
  return parseJson(readTextFile(path, MAX_FILE_BYTES), path);
}

export function writeJson(path: string, content: object): void {
  writeDurably(path, `${formatJson(content, 2)}\n`);
}
