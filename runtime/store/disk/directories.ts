// Syncing a file saves its bytes. Its name is saved only by syncing the directory that holds it, and until then a
// power cut can undo a creation, a link or a rename.
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** Windows cannot sync a directory, and journals its names. */
export const SYNCS_DIRECTORIES = process.platform !== 'win32';

/** Not for the application process: Node's permission model has no `fsyncSync`. */
export function syncDirectory(directory: string): void {
  if (!SYNCS_DIRECTORIES) return;
  const descriptor = openSync(directory, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** With any parents that are missing. */
export function makeDirectory(directory: string, mode?: number): void {
  let made = resolve(directory);
  const first = mkdirSync(made, { recursive: true, mode });
  for (; first !== undefined && made.length >= first.length; made = dirname(made))
    syncDirectory(dirname(made));
}

export function renameDurably(from: string, to: string): void {
  renameSync(from, to);
  for (const directory of new Set([dirname(to), dirname(from)])) syncDirectory(directory);
}

/** Whole or not at all, and for the owner's eyes only. */
export function writeDurably(path: string, content: string | Uint8Array): void {
  makeDirectory(dirname(path), 0o700);
  writeFileSync(`${path}.new`, content, { mode: 0o600, flush: true });
  renameDurably(`${path}.new`, path);
}
