// A home is made in a folder inside it, and its files then appear together.
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { fail } from '../../codec/errors.ts';
import { makeDirectory, renameDurably, writeDurably } from '../../store/disk/directories.ts';
import { blockGasOf } from '../timeouts.ts';
import { cometbftConfig, type PeerOptions } from './cometbft-config.ts';
import type { GenesisFile } from './genesis-file.ts';
import { createSeed, nodeKeyFile, validatorKeyFile, type TestAccount } from './keys.ts';
import { pathsIn, readJson, writeJson, type Paths } from './layout.ts';
import { checkSettings, type Settings } from './settings.ts';

export interface HomeContents {
  readonly settings: Settings;
  readonly genesis: GenesisFile;
  readonly validatorSeed: Uint8Array;
  readonly nodeSeed: Uint8Array;
  readonly testAccounts: readonly TestAccount[];
  readonly authorityMnemonic?: string | undefined;
  readonly peering: PeerOptions;
}

const NOTHING_SIGNED = { height: '0', round: 0, step: 0 };
const PEER_PORT = 26_656;

/** New keys, and the usual settings. */
export function newNode(): Omit<HomeContents, 'genesis' | 'testAccounts'> {
  return {
    settings: checkSettings({}, 'settings'),
    validatorSeed: createSeed(),
    nodeSeed: createSeed(),
    peering: { port: PEER_PORT, peers: [] },
  };
}

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** The draft of a run that was killed can be as large as the state. */
function removeAbandoned(directory: string): void {
  for (const name of readdirSync(directory)) {
    const owner = /^\.draft-([1-9]\d*)-\w{6}$/.exec(name)?.[1];
    if (owner !== undefined && !isRunning(Number(owner)))
      rmSync(join(directory, name), { recursive: true, force: true });
  }
}

export class Draft {
  readonly directory: string;
  readonly paths: Paths;
  readonly #final: Paths;

  constructor(home: string) {
    const { config, signingState, application } = (this.#final = pathsIn(home));
    // A run that was killed may have left a signing state, but one that says nothing.
    const isTaken = (path: string): boolean =>
      existsSync(path) && !(path === signingState && isDeepStrictEqual(readJson(path), NOTHING_SIGNED));
    const taken = [config, signingState, application].find(isTaken);
    if (taken !== undefined) fail('ALREADY_EXISTS', `${resolve(taken)} already exists; choose another home`);
    makeDirectory(home, 0o700);
    removeAbandoned(home);
    this.directory = mkdtempSync(join(home, `.draft-${process.pid}-`));
    this.paths = pathsIn(this.directory);
    makeDirectory(this.paths.config, 0o700);
  }

  write(contents: HomeContents): void {
    const { paths } = this;
    const { settings, genesis, testAccounts, authorityMnemonic } = contents;
    writeJson(paths.settings, settings);
    writeJson(paths.genesis, genesis);
    writeDurably(paths.cometbft, cometbftConfig(settings, contents.peering, blockGasOf(genesis)));
    writeJson(paths.validatorKey, validatorKeyFile(contents.validatorSeed));
    writeJson(paths.nodeKey, nodeKeyFile(contents.nodeSeed));
    if (testAccounts.length > 0) writeJson(paths.testAccounts, testAccounts);
    if (authorityMnemonic !== undefined) writeDurably(paths.authorityMnemonic, `${authorityMnemonic}\n`);
  }

  /** The signing state goes first, so that the key is never there without it. */
  publish(signingState: object = NOTHING_SIGNED): void {
    writeJson(this.#final.signingState, signingState);
    renameDurably(this.paths.config, this.#final.config);
  }

  /** Removes whatever was not published. */
  discard(): void {
    rmSync(this.directory, { recursive: true, force: true });
  }
}
