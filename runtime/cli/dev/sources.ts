import { resolve } from 'node:path';
import { bundleModule } from '../../sandbox/bundle.ts';
import type { EngineName } from '../../sandbox/types.ts';
import { Stamps } from './stamps.ts';

/** A failed build may lack a file that it never got to name, so it is tried again this often. */
const REBUILD_MILLISECONDS = 1000;

/** A module's file and all that it imports. */
export class Sources {
  readonly #path: string;
  readonly #engine: EngineName | undefined;
  #stamps: Stamps | undefined;
  #failure: { readonly message: string; readonly at: number } | undefined;

  constructor(path: string, engine?: EngineName) {
    this.#path = path;
    this.#engine = engine;
  }

  /** The code, if there is anything new. A new reason why it cannot be built is thrown. */
  async poll(): Promise<string | undefined> {
    const files = this.#stamps?.look() ?? 'changed';
    if (files === 'moving') return undefined;
    if (files === 'changed') return this.#build();
    const failure = this.#failure;
    if (failure === undefined || performance.now() - failure.at < REBUILD_MILLISECONDS) return undefined;
    return this.#build().catch((error: Error) => {
      if (error.message !== failure.message) throw error;
      return undefined;
    });
  }

  async #build(): Promise<string> {
    const stamps = (this.#stamps = new Stamps());
    const onRead = (path: string): void => stamps.note(path);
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
