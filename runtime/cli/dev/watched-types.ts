import { once } from 'node:events';
import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Reporter } from './reporter.ts';
import { Stamps } from './stamps.ts';
import type { TypeCheck } from './types-worker.ts';

const WORKER = join(import.meta.dirname, `types-worker${extname(import.meta.filename)}`);

/** Tells of the type errors in some modules after each save. It has its own list of files, as a bundle needs none that has only types. */
export class WatchedTypes {
  readonly #paths: readonly string[];
  readonly #reporter: Pick<Reporter, 'typeErrors'>;
  readonly #closing = new AbortController();
  #worker: Worker | undefined;
  #stamps: Stamps | undefined;
  #hadErrors = false;

  constructor(paths: readonly string[], reporter: Pick<Reporter, 'typeErrors'>) {
    this.#paths = paths;
    this.#reporter = reporter;
  }

  async update(): Promise<void> {
    if (this.#stamps !== undefined && this.#stamps.look() !== 'changed') return;
    // Should the checker fail, it is tried again after the next save of a module's own file.
    this.#stamps = new Stamps();
    for (const path of this.#paths) this.#stamps.note(path);
    const { problems, stamps } = await this.#check();
    this.#stamps = new Stamps(stamps);
    if (problems.length > 0 || this.#hadErrors) this.#reporter.typeErrors(problems);
    this.#hadErrors = problems.length > 0;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#worker?.terminate();
  }

  async #check(): Promise<TypeCheck> {
    const { signal } = this.#closing;
    signal.throwIfAborted();
    this.#worker ??= new Worker(WORKER).on('error', () => (this.#worker = undefined));
    this.#worker.postMessage(this.#paths);
    return (await once(this.#worker, 'message', { signal }))[0] as TypeCheck;
  }
}
