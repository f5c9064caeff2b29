import type { Log } from './log.ts';
import type { Metrics } from './metrics.ts';

/** Starts go through the quiet ones, and the dev engine logs its own halts. */
const LEVELS = {
  stalled: 'warn',
  disagrees: 'error',
  halted: 'debug',
  unreachable: 'debug',
  starting: 'debug',
  'catching-up': 'debug',
} as const;

export type ProblemKind = keyof typeof LEVELS;

export interface HealthReport {
  readonly healthy: boolean;
  readonly nodeId: string;
  readonly height: string;
  readonly secondsSinceBlock: number;
  readonly problems: readonly { readonly kind: ProblemKind; readonly message: string }[];
  /** What an operator should mend, though the node works. */
  readonly warnings: readonly string[];
}

/** Whether a node follows its chain. Its engine, or whatever watches that, tells it what happens. */
export class Health {
  readonly #nodeId: string;
  readonly #stallSeconds: number;
  readonly #log: Log;
  readonly #problems = new Map<ProblemKind, string>();
  readonly #warnings = new Map<string, string>();
  #height = 0n;
  #blockAt = performance.now();

  constructor(nodeId: string, stallSeconds: number, log: Log) {
    this.#nodeId = nodeId;
    this.#stallSeconds = stallSeconds;
    this.#log = log;
  }

  get height(): bigint {
    return this.#height;
  }

  get secondsSinceBlock(): number {
    return (performance.now() - this.#blockAt) / 1000;
  }

  /** The application has committed this block. */
  noteBlock(height: bigint, secondsAgo = 0): void {
    this.#height = height;
    this.#blockAt = performance.now() - secondsAgo * 1000;
  }

  /** Without a message, the problem is over. Each change is logged once. */
  setProblem(kind: ProblemKind, message?: string): void {
    if (this.#problems.get(kind) === message) return;
    if (message === undefined) {
      this.#problems.delete(kind);
      this.#log[LEVELS[kind] === 'debug' ? 'debug' : 'info']('a problem is over', { kind });
    } else {
      this.#problems.set(kind, message);
      this.#log[LEVELS[kind]]('the node is unhealthy', { kind, reason: message });
    }
  }

  setWarning(topic: string, message?: string): void {
    if (this.#warnings.get(topic) === message) return;
    if (message === undefined) return void this.#warnings.delete(topic);
    this.#warnings.set(topic, message);
    this.#log.warn(message);
  }

  /** A stall is judged by the clock alone, so it shows even when the watcher is stuck too. */
  report(): HealthReport {
    const secondsSinceBlock = Math.round(this.secondsSinceBlock * 1000) / 1000;
    const stall = `no block has followed ${this.#height} within ${this.#stallSeconds} s`;
    this.setProblem('stalled', secondsSinceBlock > this.#stallSeconds ? stall : undefined);
    return {
      healthy: this.#problems.size === 0,
      nodeId: this.#nodeId,
      height: String(this.#height),
      secondsSinceBlock,
      problems: Array.from(this.#problems, ([kind, message]) => ({ kind, message })),
      warnings: [...this.#warnings.values()],
    };
  }

  addTo(metrics: Metrics): void {
    metrics.gauge('healthy', 'One while /health has no problem to report.', () =>
      Number(this.report().healthy),
    );
    metrics.gauge(
      'seconds_since_block',
      'Since the application last committed a block.',
      () => this.secondsSinceBlock,
    );
    metrics.gauge('disagrees', "One while validators vote for results that are not this node's.", () =>
      Number(this.#problems.has('disagrees')),
    );
  }
}
