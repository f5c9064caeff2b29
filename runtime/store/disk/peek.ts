import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { Table } from './database.ts';

/** The last committed version, or zero. It only reads, so another process may be using the store, or about to. */
export async function peekVersion(directory: string): Promise<number> {
  const path = join(directory, 'state.mdb');
  if (!existsSync(path)) return 0;
  const environment = open({ path, noSubdir: true, readOnly: true });
  try {
    return new Table(environment, 'versions').edge('last');
  } finally {
    await environment.close();
  }
}
