import { statSync } from 'node:fs';

/** Changes with any save, be it in place or by renaming a new file over the old. */
export function stampOf(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
  } catch {
    return 'absent';
  }
}

/** Some files, as they were when they were read. It asks the disk, since change events are lost in containers and on renames. */
export class Stamps {
  readonly #read: Map<string, string>;
  #lastSeen = '';

  constructor(read = new Map<string, string>()) {
    this.#read = read;
  }

  /** Call before the file is read, so that a save in the meantime is not missed. */
  note(path: string): void {
    if (!this.#read.has(path)) this.#read.set(path, stampOf(path));
  }

  /** An editor may be halfway through its save until the files have held still between two looks. */
  look(): 'moving' | 'changed' | 'same' {
    const seen = [...this.#read.keys()].map(stampOf).join();
    const isStill = seen === this.#lastSeen;
    this.#lastSeen = seen;
    if (!isStill) return 'moving';
    return seen === [...this.#read.values()].join() ? 'same' : 'changed';
  }
}
