import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fail } from '../../codec/errors.ts';
import { checkShape } from '../../codec/json.ts';
import { Draft, type HomeContents } from './draft.ts';
import { checkGenesisFile, type GenesisFile } from './genesis-file.ts';
import { seedOfKeyFile, TestAccounts, type TestAccount } from './keys.ts';
import { pathsIn, readJson, type Paths } from './layout.ts';
import { checkSettings, type Settings, type SomeSettings } from './settings.ts';

/** A node's directory. */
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
    const draft = new Draft(directory);
    try {
      draft.write(contents);
      draft.publish();
    } finally {
      draft.discard();
    }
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
    return checkGenesisFile(readJson(this.paths.genesis), this.paths.genesis);
  }

  readSeed(key: 'validatorKey' | 'nodeKey'): Uint8Array {
    return seedOfKeyFile(readJson(this.paths[key]), this.paths[key]);
  }

  readTestAccounts(): TestAccount[] {
    const path = this.paths.testAccounts;
    return existsSync(path) ? checkShape(TestAccounts, readJson(path), path) : [];
  }
}
