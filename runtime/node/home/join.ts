// The home of a node of a chain that has a genesis already.
import { closeSync, constants, copyFileSync, existsSync, fsyncSync, openSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parseGenesis, type CheckedGenesis } from '../../chain/genesis/schema.ts';
import { fail } from '../../codec/errors.ts';
import { formatTime, MILLISECOND, parseTime } from '../../codec/time.ts';
import { ApplicationProcess } from '../application/process.ts';
import { Unavailable } from '../limits.ts';
import { reasonOf } from '../log.ts';
import { Draft, newNode } from './draft.ts';
import { checkEngineRules } from './engine-rules.ts';
import { initChainRequest, type GenesisFile } from './genesis-file.ts';
import { importGenesisFile } from './genesis-import.ts';
import { Home } from './home.ts';
import { writeJson } from './layout.ts';
import { releaseValidator } from './signing.ts';

export interface JoinOptions {
  /** The genesis file, or its path. */
  readonly genesis: string | GenesisFile;
  /** The path of the state file that it names, by default beside it. */
  readonly stateFile?: string | undefined;
  /** Such a node never runs the genesis, which may be for an earlier release, so it is not tried. */
  readonly stateSync?: boolean | undefined;
  /** A stopped home, whose validator's key moves to the new one. */
  readonly validatorFrom?: string | undefined;
}

export interface Joined {
  readonly home: Home;
  readonly state: CheckedGenesis;
  /** What the chain starts with. Unknown if the genesis was not tried. */
  readonly appHash: Uint8Array | undefined;
  /** Set if the genesis time had to be moved. */
  readonly movedTime: string | undefined;
  /** Of the file, outside `app_state`. They were left out. */
  readonly unknownKeys: readonly string[];
}

/**
 * Release 0.1.0 gave an export the time of its last block, and CometBFT would give the next header that time too.
 * Every node moves it alike.
 */
function movedTimeOf({ genesis_time: given, app_state: state }: GenesisFile): string | undefined {
  const exported = (state as { exported?: { time?: unknown } } | null | undefined)?.exported?.time;
  const time = parseTime(given);
  return typeof exported === 'string' && parseTime(exported) === time
    ? formatTime(time + MILLISECOND)
    : undefined;
}

/** For a genesis that was copied into a home, until CometBFT has kept its own copy. Gives the new time, if it moved. */
export function mendGenesisTime(home: Home): string | undefined {
  if (existsSync(home.paths.cometbftBlocks) || existsSync(home.paths.engine)) return undefined;
  const genesis = home.readGenesis();
  const time = movedTimeOf(genesis);
  if (time !== undefined) writeJson(home.paths.genesis, { ...genesis, genesis_time: time });
  return time;
}

function copyStateFile(from: string, to: string): void {
  if (!statSync(from, { throwIfNoEntry: false })?.isFile()) {
    fail(
      'NOT_FOUND',
      `the genesis names a state file, and there is no file ${from}; ` +
        'give --state-file, or --state-sync to join that way',
    );
  }
  copyFileSync(from, to, constants.COPYFILE_FICLONE);
  const file = openSync(to, 'r');
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Starts the chain as a node would, behind the same walls, since a genesis holds code. Gives the app hash. */
async function tryGenesis(draft: Draft, genesis: GenesisFile): Promise<Uint8Array> {
  const application = new ApplicationProcess(new Home(draft.directory, { logLevel: 'none' }));
  try {
    await application.ready;
    return await application.consensus.call('initChain', initChainRequest(genesis)).then(
      ({ appHash }) => appHash,
      async (error: unknown) => {
        const reason = error instanceof Unavailable ? await application.ended : reasonOf(error);
        return fail('INVALID_ARGUMENT', `the chain cannot start: ${reason}`);
      },
    );
  } finally {
    await application.stop();
  }
}

/** Makes no home if the chain would not start. */
export async function joinChain(directory: string, options: JoinOptions): Promise<Joined> {
  const former = options.validatorFrom === undefined ? undefined : new Home(options.validatorFrom);
  const node = { ...newNode(), ...(former && { validatorSeed: former.readSeed('validatorKey') }) };
  const draft = new Draft(directory);
  try {
    const statePath = draft.paths.genesisState;
    const source = options.genesis;
    const unknownKeys: string[] = [];
    const given =
      typeof source === 'string'
        ? importGenesisFile(source, statePath, (key) => unknownKeys.push(key))
        : source;
    const state = parseGenesis(initChainRequest(given).appStateBytes);
    checkEngineRules(given, state.validators.length || (given.validators?.length ?? 0));
    const movedTime = movedTimeOf(given);
    const genesis = { ...given, genesis_time: movedTime ?? given.genesis_time };

    const needsFile = state.stateFile !== undefined && !existsSync(statePath);
    const folder = typeof source === 'string' ? dirname(source) : '.';
    const { stateFile = join(folder, basename(statePath)) } = options;
    if (needsFile && !options.stateSync) copyStateFile(stateFile, statePath);
    if (!needsFile && options.stateFile) fail('INVALID_ARGUMENT', 'the genesis names no state file');
    draft.write({ ...node, genesis, testAccounts: [] });
    const appHash = options.stateSync ? undefined : await tryGenesis(draft, genesis);
    draft.publish(former && (await releaseValidator(former, genesis)));
    return { home: new Home(directory), state, appHash, movedTime, unknownKeys };
  } finally {
    draft.discard();
  }
}
