// The commands that make a node's home, and that export one.
import { once } from 'node:events';
import { checkFloor } from '../chain/params/bounds.ts';
import { upperHex } from '../codec/bytes.ts';
import { quote } from '../codec/errors.ts';
import { printable } from '../codec/printable.ts';
import { withExport } from '../node/home/export.ts';
import { Home } from '../node/home/home.ts';
import { joinChain, type JoinOptions } from '../node/home/join.ts';
import { jsonPieces } from '../node/home/json-lists.ts';
import { initHome, type ChainOptions } from '../node/home/setup.ts';
import { print, printError, printJson, UsageError } from './output.ts';
import { withProgress } from './progress.ts';

export interface HomeFlags {
  readonly home: string;
  readonly json?: boolean;
}

/** What `init` has to say: fields for `--json`, lines for people, and warnings for both. */
interface Made {
  readonly home: Home;
  readonly fields: object;
  readonly lines: string[];
  readonly warnings: string[];
}

const MOST_UNKNOWN_KEYS = 10;
const WRITE_CHARACTERS = 256 * 1024;

function floorWarnings(floor: string | undefined, remedy: string): string[] {
  if (checkFloor(floor ?? '') !== '') return [];
  return [
    `the chain starts with no floor on the gas price, so anyone can fill its blocks and disks for free; ${remedy}`,
  ];
}

async function initNewChain(flags: HomeFlags & ChainOptions): Promise<Made> {
  const home = await initHome(flags.home, flags);
  const { authority } = home.readGenesis().app_state as { authority: string };
  const warnings = floorWarnings(
    flags.gasPriceFloor,
    'give --gas-price-floor, or have the authority set one',
  );
  if (flags.authority !== undefined) return { home, fields: { authority }, lines: [], warnings };
  const path = home.paths.authorityMnemonic;
  const lines = [
    `No --authority was given, so this made a key for one and funded it: ${authority}`,
    `Its mnemonic is in ${path}, unencrypted. Whoever has it governs the chain.`,
    'Write it down, pass the file to "portcullis keys add authority --recover" as its input, and then delete the file.',
  ];
  return { home, fields: { authority, authorityMnemonicFile: path }, lines, warnings };
}

async function initFromGenesis(flags: HomeFlags & JoinOptions): Promise<Made> {
  const { home, state, appHash, movedTime, unknownKeys } = await withProgress('Trying the genesis', () =>
    joinChain(flags.home, flags),
  );
  const stateFile = appHash && state.stateFile && home.paths.genesisState;
  const hash = appHash && upperHex(appHash);
  const lines = [
    hash && `The chain starts with the app hash ${hash}, which must be the same for every validator.`,
    stateFile && `Its accounts and stores are in ${stateFile}, which goes with ${home.paths.genesis}.`,
    flags.validatorFrom &&
      `The validator's key has moved here, and ${flags.validatorFrom} can no longer sign.`,
    flags.stateSync &&
      `Before it starts, add a [statesync] section to ${home.paths.cometbft}, with enable, rpc_servers, trust_height and trust_hash.`,
  ];
  const warnings = [
    movedTime && `genesis_time was that of the last exported block, so it is now ${movedTime}`,
    ...unknownKeys
      .slice(0, MOST_UNKNOWN_KEYS)
      .map((key) => `the genesis has the unknown key ${quote(key)}, which was left out`),
    state.authority === undefined && 'the genesis names no authority, so no one can ever govern this chain',
    ...floorWarnings(state.gasPriceFloor, 'the authority can set one'),
  ];
  const given = (texts: (string | false | undefined)[]): string[] =>
    texts.filter((text) => typeof text === 'string');
  const fields = { ...(hash && { appHash: hash }), ...(stateFile && { stateFile }) };
  return { home, fields, lines: given(lines), warnings: given(warnings) };
}

export async function init(flags: HomeFlags & Partial<ChainOptions & JoinOptions>): Promise<void> {
  const { chainId, genesis } = flags;
  let made: Made;
  if (genesis !== undefined) made = await initFromGenesis({ ...flags, genesis });
  else if (chainId !== undefined) made = await initNewChain({ ...flags, chainId });
  else throw new UsageError('give --chain-id for a new chain, or --genesis to join one');
  const { home, fields, lines, warnings } = made;
  for (const warning of warnings) printError(`warning: ${warning}`);
  if (flags.json)
    return printJson({ ok: true, home: home.directory, chainId: home.readGenesis().chain_id, ...fields });
  print(
    `Made ${home.directory}. Its settings are in ${home.paths.settings}, and CometBFT's in ${home.paths.cometbft}.`,
  );
  for (const line of lines) print(line);
}

/** Waits for a slow reader, so that the text never gathers in memory. */
async function printPieces(
  pieces: Iterable<string>,
  onProgress: (characters: number) => void,
): Promise<void> {
  let [text, total] = ['', 0];
  for (const piece of pieces) {
    text += piece;
    if (text.length < WRITE_CHARACTERS) continue;
    if (!process.stdout.write(printable(text))) await once(process.stdout, 'drain');
    onProgress((total += text.length));
    text = '';
  }
  process.stdout.write(printable(text));
  // A write that a full disk cuts short is reported only by the next.
  print();
}

export async function exportHome(flags: HomeFlags & { height?: number }): Promise<void> {
  const height = flags.height === undefined ? undefined : BigInt(flags.height);
  const work = (show: (label: string) => void): Promise<void> =>
    withExport(new Home(flags.home), height, async (genesis) => {
      const [exported, first] = [BigInt(genesis.app_state.exported.height), BigInt(genesis.initial_height)];
      if (first > exported + 1n) {
        printError(
          `warning: this is the state of height ${exported}, but heights up to ${first - 1n} have been signed, ` +
            `so the new chain starts at ${first}`,
        );
      }
      await printPieces(jsonPieces(genesis, !flags.json), (total) =>
        show(`Exporting, ${Math.floor(total / 1e6)} MB so far`),
      );
    });
  try {
    // On one terminal, the line of progress would land inside the JSON.
    await (process.stdout.isTTY ? work(() => {}) : withProgress('Exporting', work));
  } catch (error) {
    // A reader such as `head` may stop early.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
