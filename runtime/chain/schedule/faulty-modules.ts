// The modules whose scheduled calls have faulted on this node. It decides only what this node proposes.
//
// A call that kills the process leaves no one to learn from it, and would be run again at every start. So a proposal
// notes in a file whose call it is running. One death may be an operator's doing; two in a row count as a fault.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { SECOND } from '../../codec/time.ts';
import { MAX_NAMED, Postponement } from './postponement.ts';

const FILE = 'schedule-faults.json';
/** A node tries a module again after this long, and after twice as long each further time. */
const WAIT = { first: 600n * SECOND, most: 86_400n * SECOND };
const MAX_REMEMBERED = 10_000;

const Nanoseconds = z.string().regex(/^\d{1,20}$/);
const Notes = z.object({
  format: z.literal(1),
  running: z.object({ module: z.string(), time: Nanoseconds, isRetry: z.boolean() }).optional(),
  /** Those that have killed the process: the name, until when it waits, and how long that wait is. */
  killers: z.array(z.tuple([z.string(), Nanoseconds, Nanoseconds])),
});
type Notes = z.infer<typeof Notes>;

export class FaultyModules {
  readonly #records = new Map<string, { readonly until: bigint; readonly length: bigint }>();
  readonly #path: string | undefined;
  readonly #killers: Notes['killers'];
  /** Whose call was running when the process last died. */
  #suspect: string | undefined;
  #running: string | undefined;

  constructor(directory: string | undefined) {
    this.#path = directory === undefined ? undefined : join(directory, FILE);
    const { running, killers = [] } = this.#read() ?? {};
    for (const [module, until, length] of killers)
      this.#records.set(module, { until: BigInt(until), length: BigInt(length) });
    this.#killers = killers;
    this.#suspect = running?.module;
    if (running?.isRetry) {
      const { module, time } = running;
      this.add(module, BigInt(time));
      const { until, length } = this.#records.get(module)!;
      // One more than a note can name, since that many put every module off.
      const others = killers.filter(([name]) => name !== module).slice(-MAX_NAMED);
      this.#killers = [...others, [module, String(until), String(length)]];
    }
  }

  add(module: string, now: bigint): void {
    const doubled = 2n * (this.#records.get(module)?.length ?? WAIT.first / 2n);
    const length = doubled < WAIT.most ? doubled : WAIT.most;
    this.#records.delete(module);
    this.#records.set(module, { until: now + length, length });
    if (this.#records.size > MAX_REMEMBERED) this.#records.delete(this.#records.keys().next().value!);
  }

  at(now: bigint): Postponement {
    const modules = [...this.#records].filter(([, { until }]) => now < until).map(([module]) => module);
    return modules.length > MAX_NAMED ? Postponement.ALL : new Postponement(modules);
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
    const notes: Notes = { format: 1, running, killers: this.#killers };
    try {
      writeFileSync(this.#path, JSON.stringify(notes), { mode: 0o600 });
    } catch {
      // A full disk is for the commit to report.
    }
  }
}
