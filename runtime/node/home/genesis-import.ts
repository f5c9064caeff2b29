// Reads a genesis file of any size. A large one is split into one that CometBFT can hold, and a state file.
import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { isStoreEntry, MAX_RECORD_BYTES, STATE_FILE_HEADER } from '../../chain/genesis/state-file.ts';
import { fail } from '../../codec/errors.ts';
import { parseJson, valueToJson } from '../../codec/json.ts';
import { readTextChunks } from '../../codec/text-file.ts';
import { checkGenesisFile, type GenesisFile } from './genesis-file.ts';
import { divertLists, type Diversion } from './json-lists.ts';

/** In characters. CometBFT keeps several copies of a genesis in memory, and reads it again at every start. */
export const LARGEST_WHOLE_GENESIS = 8 * 1024 * 1024;
const WRITE_CHARACTERS = 1024 * 1024;

type OnUnknown = Parameters<typeof checkGenesisFile>[2];

class StateFileWriter {
  records = 0;
  readonly #file: number;
  readonly #hash = createHash('sha256');
  #pending = `${STATE_FILE_HEADER}\n`;

  constructor(path: string) {
    this.#file = openSync(path, 'wx', 0o600);
  }

  add(record: unknown): void {
    this.records++;
    this.#pending += `${JSON.stringify(record)}\n`;
    if (this.#pending.length >= WRITE_CHARACTERS) this.#flush();
  }

  /** Gives its SHA-256. */
  finish(): string {
    this.#flush();
    fsyncSync(this.#file);
    return this.#hash.digest('hex');
  }

  close(): void {
    closeSync(this.#file);
  }

  #flush(): void {
    const bytes = Buffer.from(this.#pending);
    this.#pending = '';
    this.#hash.update(bytes);
    writeFileSync(this.#file, bytes);
  }
}

function parseEntry(store: string, text: string): unknown {
  try {
    const pair: unknown = JSON.parse(text);
    return Array.isArray(pair) ? [store, ...pair] : undefined;
  } catch {
    return undefined;
  }
}

function diversionTo(writer: StateFileWriter, what: string): Diversion {
  const takerOf: Diversion['takerOf'] = (path) => {
    const place = (index: number): string => `${what}: ${path.join('.')}[${index}]`;
    const isAt = (...keys: unknown[]): boolean => JSON.stringify(path) === JSON.stringify(keys);
    if (isAt('app_state', 'accounts')) {
      return (text, index) => {
        const account = parseJson(text, place(index));
        if (Array.isArray(account)) fail('INVALID_ARGUMENT', `${place(index)} is not an account`);
        writer.add(valueToJson(account));
      };
    }
    const store = path.at(-1) ?? '';
    if (!isAt('app_state', 'exported', 'stores', store)) return undefined;
    return (text, index) => {
      const entry = parseEntry(store, text);
      if (!isStoreEntry(entry))
        fail('INVALID_ARGUMENT', `${place(index)} is not a key and a value in base64`);
      writer.add(entry);
    };
  };
  return { what, limit: MAX_RECORD_BYTES, takerOf };
}

function split(
  chunks: Iterable<string>,
  path: string,
  statePath: string,
  onUnknown?: OnUnknown,
): GenesisFile {
  const writer = new StateFileWriter(statePath);
  try {
    const rest = divertLists(chunks, diversionTo(writer, path));
    const genesis = checkGenesisFile(
      parseJson(rest, `${path}, without its accounts and stores,`),
      path,
      onUnknown,
    );
    if (writer.records === 0) {
      rmSync(statePath);
      return genesis;
    }
    const state = genesis.app_state as object;
    if ('stateFile' in state) {
      fail(
        'LIMIT',
        `${path} names a state file, so it may have at most ${LARGEST_WHOLE_GENESIS} characters; move its lists there`,
      );
    }
    return { ...genesis, app_state: { ...state, stateFile: { sha256: writer.finish() } } };
  } finally {
    writer.close();
  }
}

/** Reads the file once, so it may be a pipe. Makes the file `statePath` only if the genesis is split. */
export function importGenesisFile(path: string, statePath: string, onUnknown?: OnUnknown): GenesisFile {
  const chunks = readTextChunks(path);
  let start = '';
  for (let chunk; (chunk = chunks.next().value) !== undefined;) {
    start += chunk;
    if (start.length <= LARGEST_WHOLE_GENESIS) continue;
    const all = (function* (): Generator<string> {
      yield start;
      yield* chunks;
    })();
    try {
      return split(all, path, statePath, onUnknown);
    } finally {
      chunks.return(undefined);
    }
  }
  return checkGenesisFile(parseJson(start, path), path, onUnknown);
}
