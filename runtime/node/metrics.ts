import type { ServerResponse } from 'node:http';
import { Gauge, Histogram, Registry } from 'prom-client';

export const SECONDS_BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

export function addGauge(registry: Registry, name: string, help: string, read: () => number): void {
  const gauge: Gauge = new Gauge({
    name: `portcullis_${name}`,
    help,
    registers: [registry],
    collect: () => gauge.set(read()),
  });
}

export function measureProcess(registry: Registry, role: string): void {
  addGauge(registry, `${role}_resident_bytes`, `Resident memory of the ${role} process.`, () =>
    process.memoryUsage.rss(),
  );
  addGauge(
    registry,
    `${role}_heap_bytes`,
    `JavaScript heap in use by the ${role} process.`,
    () => process.memoryUsage().heapUsed,
  );
  addGauge(registry, `${role}_cpu_seconds`, `Processor time that the ${role} process has used.`, () => {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  });
}

/** What the process that faces the network measures. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #applicationText: () => Promise<string>;
  readonly #requests = new Histogram({
    name: 'portcullis_request_seconds',
    help: 'Time to answer RPC, gRPC and REST requests.',
    labelNames: ['protocol', 'method', 'result'],
    buckets: SECONDS_BUCKETS,
    registers: [this.#registry],
  });

  constructor(applicationText: () => Promise<string>) {
    this.#applicationText = applicationText;
    measureProcess(this.#registry, 'node');
  }

  /** `read` is called at each scrape. */
  gauge(name: string, help: string, read: () => number): void {
    addGauge(this.#registry, name, help, read);
  }

  /** `method` must be a name that the node knows, or clients could add series without end. */
  countRequest(protocol: 'rpc' | 'grpc' | 'rest', method: string, succeeded: boolean, start: number): void {
    this.#requests.observe(
      { protocol, method, result: succeeded ? 'ok' : 'failed' },
      (performance.now() - start) / 1000,
    );
  }

  async serve(response: ServerResponse): Promise<void> {
    const texts = await Promise.all([this.#registry.metrics(), this.#applicationText()]);
    response.writeHead(200, { 'content-type': this.#registry.contentType }).end(texts.join('\n'));
  }
}
