// Snapshots on disk: a folder for each height, with one file for each chunk and one that describes them.
// A snapshot's metadata is its chunks' SHA-256 hashes, one after another, and its hash is the hash of that.
import { readdirSync, readFileSync, existsSync, rmSync } from 'node:fs';
import { mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { EMPTY_BYTES } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import { Snapshot } from '../../codec/schemas/abci.ts';
import { SYNCS_DIRECTORIES } from '../../store/disk/directories.ts';
import type { MultiStore } from '../../store/multistore.ts';
import { SNAPSHOT_FORMAT } from '../../store/snapshot.ts';

const DESCRIPTION = 'snapshot';
const UNFINISHED = 'unfinished';

async function syncDirectory(directory: string): Promise<void> {
  if (!SYNCS_DIRECTORIES) return;
  const handle = await open(directory, 'r');
  await handle.sync().finally(() => handle.close());
}

export class SnapshotArchive {
  readonly #directory: string;
  readonly #kept: number;
  #writing: Promise<void> | undefined;
  #closed = false;

  constructor(directory: string, kept: number) {
    this.#directory = directory;
    this.#kept = kept;
  }

  /** Newest first. */
  list(): Snapshot[] {
    return this.#heights()
      .slice(0, this.#kept)
      .map((height) => Snapshot.decode(readFileSync(this.#path(height, DESCRIPTION))));
  }

  /** Empty if there is no such chunk. */
  chunk(height: bigint, format: number, index: number): Uint8Array {
    const path = this.#path(height, index);
    return format === SNAPSHOT_FORMAT && existsSync(path) ? readFileSync(path) : EMPTY_BYTES;
  }

  /** Saves the latest version a chunk at a time, while blocks go on. Does nothing if it is still saving another. */
  save(store: MultiStore, onFailure: (error: unknown) => void): void {
    this.#writing ??= this.#write(store)
      .catch(onFailure)
      .finally(() => (this.#writing = undefined));
  }

  /** Of the oldest that is offered. */
  get oldestHeight(): number | undefined {
    return this.#heights().slice(0, this.#kept).at(-1);
  }

  /** After a rollback, later snapshots may be of blocks that the chain does not have. */
  dropAbove(height: number): void {
    for (const later of this.#heights().filter((saved) => saved > height))
      rmSync(this.#path(later), { recursive: true });
  }

  /** Abandons a snapshot that is being written. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#writing;
  }

  async #write(store: MultiStore): Promise<void> {
    const height = store.version;
    const hashes: Uint8Array[] = [];
    // The loop starts before the first await, because only a running export keeps its version from pruning.
    for (const chunk of store.exportSnapshot(height)) {
      if (hashes.length === 0) {
        await rm(this.#path(UNFINISHED), { recursive: true, force: true });
        await mkdir(this.#path(UNFINISHED), { recursive: true });
      }
      await writeFile(this.#path(UNFINISHED, hashes.length), chunk, { flush: true });
      hashes.push(sha256(chunk));
      if (this.#closed) return;
    }
    const metadata = Buffer.concat(hashes);
    const snapshot = {
      height: BigInt(height),
      format: SNAPSHOT_FORMAT,
      chunks: hashes.length,
      hash: sha256(metadata),
      metadata,
    };
    await writeFile(this.#path(UNFINISHED, DESCRIPTION), Snapshot.encode(snapshot), { flush: true });
    await syncDirectory(this.#path(UNFINISHED));
    await rm(this.#path(height), { recursive: true, force: true });
    await rename(this.#path(UNFINISHED), this.#path(height));
    // The new one is on the disk before an old one goes.
    await syncDirectory(this.#directory);
    await syncDirectory(dirname(this.#directory));
    for (const old of this.#heights().slice(this.#kept)) await rm(this.#path(old), { recursive: true });
  }

  #heights(): number[] {
    const names = existsSync(this.#directory) ? readdirSync(this.#directory) : [];
    return names
      .filter((name) => /^\d+$/.test(name))
      .map(Number)
      .sort((left, right) => right - left);
  }

  #path(...parts: (string | number | bigint)[]): string {
    return join(this.#directory, ...parts.map(String));
  }
}
