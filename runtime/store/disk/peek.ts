import { statSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { NUMBER_LENGTH, STATE_FILE } from './database.ts';

/** The last committed version, or zero. It only reads, so another process may be using the store, or making it. */
export async function peekVersion(directory: string): Promise<number> {
  const path = join(directory, STATE_FILE);
  if (!statSync(path, { throwIfNoEntry: false })?.size) return 0;
  const environment = open({ path, noSubdir: true, readOnly: true });
  try {
    // The library's types do not say so, but a reader gets undefined for a table that is not there yet.
    const versions = environment.openDB<Uint8Array, Buffer>({ name: 'versions', keyEncoding: 'binary' });
    const [key] = versions?.getKeys({ limit: 1, reverse: true }) ?? [];
    return key?.readUIntBE(0, NUMBER_LENGTH) ?? 0;
  } finally {
    await environment.close();
  }
}
