import { createLog, type Log, type LogLevel } from '../../node/log.ts';
import { describeProblem, type Problem } from '../authoring/problem.ts';
import { print, printError, printJson } from '../output.ts';

/** Tells of what happens while `dev` runs. It holds everything back until the chains have been announced. */
export class Reporter {
  readonly #asJson: boolean;
  readonly #log: Log;
  readonly #isQuiet: boolean;
  #held: (() => void)[] | undefined = [];

  constructor(asJson: boolean, logLevel: LogLevel) {
    this.#asJson = asJson;
    this.#log = createLog(logLevel, { source: 'dev' });
    this.#isQuiet = logLevel !== 'info' && logLevel !== 'debug';
  }

  release(): void {
    for (const write of this.#held ?? []) write();
    this.#held = undefined;
  }

  /** Work that is cut short by a stop fails, and that is no news. */
  close(): void {
    this.#held = [];
  }

  /** What the command itself has done. It goes to standard output. */
  event(event: 'deployed' | 'upgraded' | 'unchanged' | 'channel', fields: object, text: string): void {
    this.#write(() => (this.#asJson ? printJson({ event, ...fields }) : print(text)));
  }

  /** What the command could not do. It goes on all the same. */
  failure(error: unknown, consequence: string): void {
    const { code, name, message, detail } = error as Error & { code?: string; detail?: string };
    this.#write(() => {
      if (this.#asJson)
        printJson({ event: 'failed', error: { code: code ?? name, message }, log: detail ?? '' });
      else printError([detail, `error: ${message}`, consequence].filter(Boolean).join('\n'));
    });
  }

  /** All the type errors that the watched files now have. */
  typeErrors(problems: readonly Problem[]): void {
    this.#write(() => {
      if (this.#asJson) printJson({ event: 'types', problems });
      else if (problems.length === 0) print('No type errors are left.');
      else printError(problems.map((problem) => `type error: ${describeProblem(problem)}`).join('\n'));
    });
  }

  /** What a chain has done. It goes to standard error, like the rest of a node's log. */
  activity(chainId: string, text: string): void {
    if (this.#isQuiet) return;
    this.#write(() => {
      if (this.#asJson) this.#log.info('activity', { chainId, text });
      else printError(text.replace(/^/gm, `[${chainId}] `));
    });
  }

  #write(write: () => void): void {
    if (this.#held === undefined) write();
    else this.#held.push(write);
  }
}
