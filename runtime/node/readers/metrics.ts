import { Counter, Histogram, Registry } from 'prom-client';
import { addGauge, SECONDS_BUCKETS } from '../metrics.ts';

interface Figures {
  /** The resident bytes of each reader. */
  sizes(): number[];
  waiting(): number;
}

export class ReaderMetrics {
  readonly #registry = new Registry();
  readonly #queries = new Histogram({
    name: 'portcullis_query_seconds',
    help: 'Processor time that readers spent on queries and simulations.',
    labelNames: ['kind'],
    buckets: SECONDS_BUCKETS,
    registers: [this.#registry],
  });
  readonly #lost = new Counter({
    name: 'portcullis_readers_lost_total',
    help: 'Readers that died, were killed or did not start.',
    registers: [this.#registry],
  });
  #processorSeconds = 0;

  constructor({ sizes, waiting }: Figures) {
    const gauge = addGauge.bind(undefined, this.#registry);
    gauge('readers', 'Readers that are running.', () => sizes().length);
    gauge('readers_resident_bytes', 'Resident memory of all readers, as of their last answers.', () =>
      sizes().reduce((total, size) => total + size, 0),
    );
    gauge('readers_cpu_seconds', 'Processor time that readers have used.', () => this.#processorSeconds);
    gauge('waiting_queries', 'Queries and simulations that await a reader.', waiting);
  }

  countAnswer(kind: 'query' | 'simulation', milliseconds: number): void {
    this.#queries.observe({ kind }, milliseconds / 1000);
  }

  countProcessorTime(seconds: number): void {
    this.#processorSeconds += seconds;
  }

  countLoss(): void {
    this.#lost.inc();
  }

  text(): Promise<string> {
    return this.#registry.metrics();
  }
}
