// The files of a store. There are three tables, keyed by six-byte big-endian numbers:
//
//   nodes     id       a tree node or a long value. Ids only grow, so every write is an append.
//   versions  version  the roots, the next id and the metadata
//   orphans   version  the ids that this version stopped using, until they have been deleted
//
// and `header`, whose one entry is the format version. Nothing about this layout is part of consensus.
import { Buffer } from 'node:buffer';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open, type Database as LmdbTable, type RootDatabase } from 'lmdb';
import { ChainError, NodeFault } from '../../codec/errors.ts';
import { makeDirectory, syncDirectory } from './directories.ts';
import { lockDirectory } from './lock.ts';

const FORMAT_VERSION = 1;
export const STATE_FILE = 'state.mdb';
/** LMDB names it. */
export const READERS_FILE = `${STATE_FILE}-lock`;
export const NUMBER_LENGTH = 6;
/** Only address space. When the file outgrows a map, the old one stays, and its pages count twice as resident. */
const FIRST_MAP_BYTES = 2 ** 34;

const APPEND = { append: true };
const keyScratch = Buffer.alloc(NUMBER_LENGTH);

function encodeKey(key: number, into = keyScratch): Buffer {
  into.writeUIntBE(key, 0, NUMBER_LENGTH);
  return into;
}

function asFault(error: unknown, action: string): Error {
  if (error instanceof NodeFault || error instanceof ChainError) return error;
  const reason = error instanceof Error ? error.message : String(error);
  return new NodeFault(`cannot ${action}: ${reason}`, { cause: error });
}

export class Table {
  readonly #table: LmdbTable<Uint8Array, Buffer>;

  constructor(environment: RootDatabase, name: string) {
    this.#table = environment.openDB({ name, keyEncoding: 'binary', encoding: 'binary' });
  }

  /** A record that must be there. The bytes are valid only until the next read. */
  peek(key: number): Buffer {
    return this.#read(key, false);
  }

  get(key: number): Buffer {
    return this.#read(key, true);
  }

  #read(key: number, copy: boolean): Buffer {
    try {
      const record = copy ? this.#table.getBinary(encodeKey(key)) : this.#table.getBinaryFast(encodeKey(key));
      if (record === undefined) throw new NodeFault(`the store is damaged: record ${key} is missing`);
      return record;
    } catch (error) {
      throw asFault(error, 'read the store');
    }
  }

  /** The least or greatest key, or zero if there is none. */
  edge(which: 'first' | 'last'): number {
    const [key] = this.#table.getKeys({ limit: 1, reverse: which === 'last' });
    return key?.readUIntBE(0, NUMBER_LENGTH) ?? 0;
  }

  /** The key must be greater than all others. */
  append(key: number, record: Uint8Array): void {
    // The library's types say void, but it reports a refused append by returning false.
    if ((this.#table.putSync(encodeKey(key), record, APPEND) as unknown) === false) {
      throw new NodeFault(`the store is damaged: record ${key} is not the last`);
    }
  }

  delete(key: number): void {
    this.#table.removeSync(encodeKey(key));
  }

  deleteFrom(key: number): void {
    if (key <= this.edge('first')) return this.#table.clearSync();
    const start = encodeKey(key, Buffer.alloc(NUMBER_LENGTH));
    for (;;) {
      const batch = [...this.#table.getKeys({ start, limit: 10_000 })];
      if (batch.length === 0) return;
      for (const each of batch) this.#table.removeSync(each);
    }
  }
}

function checkFormat(environment: RootDatabase, directory: string): void {
  const header = environment.openDB<string, string>({ name: 'header', encoding: 'string' });
  const format = header.get('format');
  if (format === undefined) {
    header.putSync('format', String(FORMAT_VERSION));
  } else if (format !== String(FORMAT_VERSION)) {
    throw new NodeFault(
      `${directory} holds a store of format ${format}, and this release reads only format ` +
        `${FORMAT_VERSION}; run the newer release that wrote it`,
    );
  }
}

export class Database {
  readonly nodes: Table;
  readonly versions: Table;
  readonly orphans: Table;
  readonly isReadOnly: boolean;
  readonly #environment: RootDatabase;
  /** In the order to run them. */
  readonly #cleanUps: (() => unknown)[] = [];

  /**
   * Without a directory it uses a temporary one, and does not wait for the disk. One that only reads takes no claim,
   * and needs no right to write but to the table of readers in `READERS_FILE`.
   */
  constructor(given: string | undefined, isReadOnly = false) {
    this.isReadOnly = isReadOnly;
    try {
      const directory = given ?? mkdtempSync(join(tmpdir(), 'portcullis-'));
      const removeFiles = (): void => rmSync(directory, { recursive: true, force: true });
      if (!isReadOnly) {
        if (given !== undefined) makeDirectory(directory);
        this.#cleanUps.push(given === undefined ? removeFiles : lockDirectory(directory));
      }
      const environment = open({
        path: join(directory, STATE_FILE),
        noSubdir: true,
        readOnly: isReadOnly,
        noSync: given === undefined,
        ...(given !== undefined && { mapSize: FIRST_MAP_BYTES }),
        // A commit that has returned must be on the disk.
        overlappingSync: false,
      });
      this.#cleanUps.unshift(() => environment.close());
      checkFormat(environment, directory);
      this.#environment = environment;
      this.nodes = new Table(environment, 'nodes');
      this.versions = new Table(environment, 'versions');
      this.orphans = new Table(environment, 'orphans');
      // A confined process cannot, and its parent does it.
      if (given !== undefined && !('permission' in process)) syncDirectory(directory);
      // Open files outlive their names, so even a killed process leaves nothing behind.
      if (given === undefined && process.platform !== 'win32') removeFiles();
    } catch (error) {
      void this.close();
      throw asFault(error, `open the store in ${given ?? tmpdir()}`);
    }
  }

  /** All of the writes of `work` are saved, or none. */
  write(work: () => void): void {
    try {
      // A reader that was killed in a transaction would keep freed pages from being used again.
      this.#environment.readerCheck();
      this.#environment.transactionSync(work);
    } catch (error) {
      throw asFault(error, 'write the store');
    }
  }

  /** Until this task of the event loop ends, reads see what has been committed by now, and nothing later. */
  renew(): void {
    this.#environment.resetReadTxn();
  }

  async close(): Promise<void> {
    await Promise.all(this.#cleanUps.splice(0).map((cleanUp) => cleanUp()));
  }
}
