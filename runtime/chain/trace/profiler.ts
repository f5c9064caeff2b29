/** What one function spent itself, with its built-ins and host calls but without the functions that it called. */
export interface ProfileEntry {
  readonly module: string;
  readonly name: string;
  /** The author's file and line, or empty for the module's top level and for the runtime. */
  readonly place: string;
  readonly gas: number;
}

const MAX_ENTRIES = 2000;

/** Adds up gas by function over all the module calls of a transaction or a query. */
export class Profiler {
  readonly #entries = new Map<string, ProfileEntry>();

  /** The costliest first. */
  get entries(): ProfileEntry[] {
    return [...this.#entries.values()].sort((left, right) => right.gas - left.gas);
  }

  add(module: string, functions: readonly Omit<ProfileEntry, 'module'>[]): void {
    for (const { name, place, gas } of functions) {
      const key = `${module} ${place} ${name}`;
      const known = this.#entries.get(key);
      if (known !== undefined || this.#entries.size < MAX_ENTRIES)
        this.#entries.set(key, { module, name, place, gas: gas + (known?.gas ?? 0) });
    }
  }
}
