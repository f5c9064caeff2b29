// A node's directory. It is laid out as CometBFT's is, so that the two programs can share one.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fail } from '../../codec/errors.ts';
import { checkShape, parseJson } from '../../codec/json.ts';
import { readTextFile } from '../../codec/text-file.ts';
import { blockGasOf } from '../timeouts.ts';
import { cometbftConfig, type PeerOptions } from './cometbft-config.ts';
import { checkGenesisFile, formatJson, type GenesisFile } from './genesis-file.ts';
import { nodeKeyFile, seedOfKeyFile, TestAccounts, validatorKeyFile, type TestAccount } from './keys.ts';
import { checkSettings, type Settings, type SomeSettings } from './settings.ts';

/** Just under the longest string that V8 holds. */
const MAX_FILE_BYTES = 500 * 1024 * 1024;

const LAYOUT = {
  config: 'config',
  settings: 'config/portcullis.json',
  genesis: 'config/genesis.json',
  cometbft: 'config/config.toml',
  validatorKey: 'config/priv_validator_key.json',
  nodeKey: 'config/node_key.json',
  testAccounts: 'config/test-accounts.json',
  signingState: 'data/priv_validator_state.json',
  application: 'data/application',
  engine: 'data/engine',
  upgradeInfo: 'data/upgrade-info.json',
  lastRun: 'data/last-run.json',
  cometbftBlocks: 'data/blockstore.db',
};
type Paths = Readonly<typeof LAYOUT>;

export interface HomeContents {
  readonly settings: Settings;
  readonly genesis: GenesisFile;
  readonly validatorSeed: Uint8Array;
  readonly nodeSeed: Uint8Array;
  readonly testAccounts: readonly TestAccount[];
  readonly peering: PeerOptions;
}

function pathsIn(directory: string): Paths {
  return Object.fromEntries(
    Object.entries(LAYOUT).map(([name, path]) => [name, join(directory, path)]),
  ) as Paths;
}

function readJson(path: string): unknown {
  return parseJson(readTextFile(path, MAX_FILE_BYTES), path);
}

export function readGenesisFile(path: string): GenesisFile {
  return checkGenesisFile(readJson(path), path);
}

/** Whole or not at all, and for the owner's eyes only. */
function writeFile(path: string, content: string | object): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(`${path}.new`, typeof content === 'string' ? content : `${formatJson(content, 2)}\n`, {
    mode: 0o600,
    flush: true,
  });
  renameSync(`${path}.new`, path);
}

export class Home {
  readonly directory: string;
  readonly paths: Paths;
  readonly settings: Settings;

  /** `overrides` hold for this run only. */
  constructor(directory: string, overrides: SomeSettings = {}) {
    this.directory = resolve(directory);
    this.paths = pathsIn(this.directory);
    if (!Home.exists(directory))
      fail('NOT_FOUND', `${this.directory} is not a node's home; make one with "portcullis init"`);
    this.settings = checkSettings(readJson(this.paths.settings), this.paths.settings, overrides);
  }

  static exists(directory: string): boolean {
    return existsSync(pathsIn(directory).settings);
  }

  /** Never replaces a key. The files appear together, so a run that is killed halfway leaves no half of a home. */
  static create(directory: string, contents: HomeContents): Home {
    const paths = pathsIn(directory);
    const taken = [paths.config, paths.signingState, paths.application].find((path) => existsSync(path));
    if (taken !== undefined) fail('ALREADY_EXISTS', `${resolve(taken)} already exists; choose another home`);
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    const draft = pathsIn(mkdtempSync(join(directory, '.draft-')));
    writeFile(draft.settings, contents.settings);
    writeFile(draft.genesis, contents.genesis);
    writeFile(
      draft.cometbft,
      cometbftConfig(contents.settings, contents.peering, blockGasOf(contents.genesis)),
    );
    writeFile(draft.validatorKey, validatorKeyFile(contents.validatorSeed));
    writeFile(draft.nodeKey, nodeKeyFile(contents.nodeSeed));
    if (contents.testAccounts.length > 0) writeFile(draft.testAccounts, contents.testAccounts);
    renameSync(draft.config, paths.config);
    rmdirSync(dirname(draft.config));
    writeFile(paths.signingState, { height: '0', round: 0, step: 0 });
    return new Home(directory);
  }

  /** The two engines share the key and the state, but neither sees the other's blocks or what it has signed. */
  checkEngine(engine: 'dev' | 'cometbft'): void {
    const [foreign, command] =
      engine === 'dev' ? [this.paths.cometbftBlocks, 'start'] : [this.paths.engine, 'dev'];
    if (existsSync(foreign))
      fail(
        'INVALID_ARGUMENT',
        `${this.directory} holds a chain that runs with "portcullis ${command}"; use that, or another home`,
      );
  }

  readGenesis(): GenesisFile {
    return readGenesisFile(this.paths.genesis);
  }

  readSeed(key: 'validatorKey' | 'nodeKey'): Uint8Array {
    return seedOfKeyFile(readJson(this.paths[key]), this.paths[key]);
  }

  readTestAccounts(): TestAccount[] {
    const path = this.paths.testAccounts;
    return existsSync(path) ? checkShape(TestAccounts, readJson(path), path) : [];
  }
}
