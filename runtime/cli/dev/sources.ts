import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { bundleModule } from '../../sandbox/bundle.ts';
import type { EngineName } from '../../sandbox/types.ts';

/** A failed build may lack a file that it never got to name, so it is tried again this often. */
const REBUILD_MILLISECONDS = 1000;

/** Changes with any save, be it in place or by renaming a new file over the old. */
function stampOf(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
  } catch {
    return 'absent';
  }
}

/** A module's file and all that it imports. It asks the disk, since change events are lost in containers and on renames. */
export class Sources {
  readonly #path: string;
  readonly #engine: EngineName | undefined;
  #stamps: Map<string, string> | undefined;
  #lastSeen = '';
  #failure: { readonly message: string; readonly at: number } | undefined;

  constructor(path: string, engine?: EngineName) {
    this.#path = path;
    this.#engine = engine;
  }

  /** The code, if there is anything new. A new reason why it cannot be built is thrown. */
  async poll(): Promise<string | undefined> {
    const stamps = this.#stamps;
    if (stamps === undefined) return this.#build();
    const seen = [...stamps.keys()].map(stampOf).join();
    // An editor may be halfway through its save until the files have held still between two looks.
    const isStill = seen === this.#lastSeen;
    this.#lastSeen = seen;
    if (!isStill) return undefined;
    if (seen !== [...stamps.values()].join()) return this.#build();
    const failure = this.#failure;
    if (failure === undefined || performance.now() - failure.at < REBUILD_MILLISECONDS) return undefined;
    return this.#build().catch((error: Error) => {
      if (error.message !== failure.message) throw error;
      return undefined;
    });
  }

  async #build(): Promise<string> {
    const stamps = (this.#stamps = new Map<string, string>());
    // Taken before the file is read, so that a save during the build is not missed.
    const onRead = (path: string): void => void (stamps.has(path) || stamps.set(path, stampOf(path)));
    onRead(resolve(this.#path));
    this.#failure = undefined;
    try {
      return await bundleModule({ path: this.#path }, { onRead, engine: this.#engine });
    } catch (error) {
      this.#failure = { message: (error as Error).message, at: performance.now() };
      throw error;
    }
  }
}
