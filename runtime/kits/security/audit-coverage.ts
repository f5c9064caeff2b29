// What an audit could have reached, and what it did. A way in that had no line would read as a safe one.

/** How often one way into the modules was tried, over all sequences. */
export interface AuditCoverage {
  /** Such as `pool.swap`, `a packet` or `a transfer to pool`. */
  readonly name: string;
  /** 0 for one that the spec or the modules have, and no run came to. */
  readonly tried: number;
  readonly succeeded: number;
  /** Why it last failed. */
  readonly refusal: string | undefined;
}

/** These can succeed without any of a module's work being done. */
export const BACKGROUND = { close: 'closing the channel', open: 'another channel', wait: 'time passing' };

/** The ends of a packet or a transfer that a module has sent. */
export const SETTLEMENTS = { ack: 'an ack', error: 'an error ack', timeout: 'a timeout' };

const untried = (name: string): AuditCoverage => ({ name, tried: 0, succeeded: 0, refusal: undefined });

export class Coverage {
  readonly #rows = new Map<string, AuditCoverage>();
  /** The spec's entries that have not been tried, by their places, such as `calls[1]`. */
  readonly #entries = new Map<string, string>();

  expect(...names: string[]): void {
    for (const name of names) if (!this.#rows.has(name)) this.#rows.set(name, untried(name));
  }

  /** Several entries can share a name, and one that is tried must not hide the others. */
  expectEntries(list: string, names: readonly string[]): void {
    for (const [index, name] of names.entries()) this.#entries.set(`${list}[${index}]`, name);
  }

  count(name: string, refusal: string | undefined, place?: string): void {
    const { tried, succeeded, refusal: earlier } = this.#rows.get(name) ?? untried(name);
    this.#rows.set(name, {
      name,
      tried: tried + 1,
      succeeded: succeeded + Number(refusal === undefined),
      refusal: refusal ?? earlier,
    });
    if (place !== undefined) this.#entries.delete(place);
  }

  refusalOf(name: string): string | undefined {
    return this.#rows.get(name)?.refusal;
  }

  list(): AuditCoverage[] {
    const entries = [...this.#entries]
      .filter(([, name]) => this.#rows.get(name)?.tried !== 0)
      .map(([place, name]) => untried(`${name}, as in ${place}`));
    return [...this.#rows.values(), ...entries].sort((one, other) => (one.name < other.name ? -1 : 1));
  }
}
