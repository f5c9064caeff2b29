import type { ChildProcess } from 'node:child_process';
import { extname, join } from 'node:path';
import type { MempoolNews, MempoolPlace } from '../../chain/mempool.ts';
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';
import { ResponseQuery } from '../../codec/schemas/abci.ts';
import { READERS_FILE } from '../../store/disk/database.ts';
import { noteTimeSpent } from '../abci/spent.ts';
import { spawnChild } from '../application/child.ts';
import type { Confinement } from '../application/protocol.ts';
import type { Home } from '../home/home.ts';
import { NODE_LIMITS } from '../limits.ts';
import type { Answer, ReaderLaunch, ReaderOrder, ReaderReport } from './protocol.ts';

const ENTRY = join(import.meta.dirname, `main${extname(import.meta.filename)}`);

export interface Outcome {
  /** Absent if the state under the news has been pruned. */
  readonly response: ResponseQuery | undefined;
  readonly fault: string | undefined;
  readonly processorSeconds: number;
}

const amount = (told: unknown): number => (Number.isFinite(told) ? Math.max(told as number, 0) : 0);

/** One reader, as its parent sees it. It runs strangers' code, so what it says is taken as hostile. */
export class ReaderProcess {
  /** Rejects with a NodeFault, and then the process is ending. */
  readonly ready: Promise<void>;
  /** Says why it ended. Never rejects. */
  readonly ended: Promise<string>;
  /** How far it has followed the mempool. */
  place: MempoolPlace | undefined;
  /** As of its last answer. */
  residentBytes = 0;
  readonly #child: ChildProcess;
  readonly #milliseconds: number;
  #awaited: PromiseWithResolvers<ReaderReport | null> | undefined;
  #failure: string | undefined;

  /** `application` is the wall that this must match. It is killed if it takes `milliseconds` to start or to answer. */
  constructor(
    home: Home,
    launch: ReaderLaunch,
    application: Promise<Confinement>,
    milliseconds: number = NODE_LIMITS.readerMilliseconds,
  ) {
    const { directory } = launch;
    const reach = { readable: [directory], writable: [join(directory, READERS_FILE)] };
    const { child, confinement } = spawnChild(home, ENTRY, reach);
    this.#child = child;
    this.#milliseconds = milliseconds;
    child.on('message', (report: ReaderReport | null) => this.#awaited?.resolve(report));
    child.on('error', (error) => this.kill(`a reader failed: ${error.message}`));
    this.ended = new Promise((settle) =>
      child.once('close', (code, signal) => {
        this.#failure ??= `a reader ended with ${signal ?? `status ${code}`}`;
        this.#awaited?.reject(new NodeFault(this.#failure));
        settle(this.#failure);
      }),
    );
    this.ready = Promise.all([confinement, application]).then(async ([{ gaps }, wanted]) => {
      if (gaps.length > wanted.gaps.length)
        this.#refuse(`a reader is less confined than the application: ${gaps.join('; ')}`);
      const report = await this.#exchange({ type: 'launch', launch });
      if (report?.type !== 'ready') this.#refuse(String(report?.type === 'failed' && report.reason));
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  /** Takes an encoded RequestQuery. Rejects with a NodeFault, and then the process is ending. */
  async ask(request: Uint8Array, news?: MempoolNews): Promise<Outcome> {
    const report = await this.#exchange({ type: 'question', message: toBase64(request), news });
    const outcome = this.#read(report as Answer);
    // It may have taken only part of the news.
    if (news !== undefined) this.place = outcome.response && !outcome.fault ? news.place : undefined;
    return outcome;
  }

  /** It has nothing to save. */
  kill(reason: string): void {
    this.#failure ??= reason;
    this.#child.kill('SIGKILL');
  }

  #read(answer: Answer): Outcome {
    try {
      const bytes = answer.message === undefined ? undefined : fromBase64(answer.message);
      const response = bytes && ResponseQuery.decode(bytes);
      if (response !== undefined) noteTimeSpent(response, bytes as Uint8Array);
      this.residentBytes = amount(answer.residentBytes);
      const fault = answer.fault && String(answer.fault);
      return { response, fault, processorSeconds: amount(answer.processorSeconds) };
    } catch {
      return this.#refuse('a reader gave an answer that cannot be read');
    }
  }

  async #exchange(order: ReaderOrder): Promise<ReaderReport | null> {
    if (this.#failure !== undefined) throw new NodeFault(this.#failure);
    const { promise } = (this.#awaited = Promise.withResolvers());
    const tooLate = (): void => this.kill(`a reader gave no answer in ${this.#milliseconds / 1000} s`);
    const deadline = setTimeout(tooLate, this.#milliseconds);
    // An order fails only when the process has gone, which `ended` reports.
    this.#child.send(order, () => {});
    try {
      return await promise;
    } finally {
      clearTimeout(deadline);
      this.#awaited = undefined;
    }
  }

  #refuse(reason: string): never {
    this.kill(reason);
    throw new NodeFault(reason);
  }
}
