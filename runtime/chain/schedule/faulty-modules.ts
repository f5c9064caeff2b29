// The modules whose scheduled calls have faulted on this node. It decides only what this node proposes.
//
// A call that kills the process leaves no one to learn from it, and would be run again at every start. So a proposal
// notes in a file whose call it is running. One death may be an operator's doing; two in a row count as a fault.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { BAR, Bars } from '../bars.ts';
import { MAX_NAMED, Postponement } from './postponement.ts';

const FILE = 'schedule-faults.json';

const Nanoseconds = z.string().regex(/^\d{1,20}$/);
const Notes = z.object({
  format: z.literal(1),
  running: z.object({ module: z.string(), time: Nanoseconds, isRetry: z.boolean() }).optional(),
  /** Those that have killed the process: the name, until when it waits, and how long that wait is. */
  killers: z.array(z.tuple([z.string(), Nanoseconds, Nanoseconds])),
});
type Notes = z.infer<typeof Notes>;

export class FaultyModules {
  readonly #bars = new Bars();
  /** The modules that have killed the process. Only their bars outlast a restart. */
  readonly #killers = new Set<string>();
  readonly #path: string | undefined;
  /** Whose call was running when the process last died. */
  #suspect: string | undefined;
  #running: string | undefined;

  constructor(directory: string | undefined) {
    this.#path = directory === undefined ? undefined : join(directory, FILE);
    const { running, killers = [] } = this.#read() ?? {};
    for (const [module, until, length] of killers) {
      this.#killers.add(module);
      this.#bars.set(module, BigInt(until), BigInt(length));
    }
    this.#suspect = running?.module;
    if (running?.isRetry) {
      this.#killers.add(running.module);
      this.add(running.module, BigInt(running.time));
    }
  }

  add(module: string, now: bigint): void {
    this.#bars.add(module, now, BAR.leastAfterFault);
  }

  at(now: bigint): Postponement {
    const barred = [...this.#bars.since()].filter(([, { until }]) => now < until);
    return barred.length > MAX_NAMED ? Postponement.ALL : new Postponement(barred.map(([module]) => module));
  }

  /** Before each scheduled call of a proposal. */
  noteRunning(module: string, now: bigint): void {
    if (module === this.#running) return;
    this.#running = module;
    this.#write({ module, time: String(now), isRetry: module === this.#suspect });
  }

  /** The process has outlived a proposal's scheduled calls. */
  noteSurvived(): void {
    if (this.#running === undefined) return;
    this.#running = this.#suspect = undefined;
    this.#write(undefined);
  }

  /** The notes are only advice, so a file that is absent or torn counts as none. */
  #read(): Notes | undefined {
    try {
      return this.#path === undefined ? undefined : Notes.parse(JSON.parse(readFileSync(this.#path, 'utf8')));
    } catch {
      return undefined;
    }
  }

  #write(running: Notes['running']): void {
    if (this.#path === undefined) return;
    // One more than a note can name, since that many put every module off.
    const killers = [...this.#bars.since()]
      .filter(([module]) => this.#killers.has(module))
      .slice(-MAX_NAMED - 1)
      .map(([module, { until, length }]) => [module, `${until}`, `${length}`]);
    try {
      writeFileSync(this.#path, JSON.stringify({ format: 1, running, killers }), { mode: 0o600 });
    } catch {
      // A full disk is for the commit to report.
    }
  }
}
