// JSON-RPC 2.0, apart from how it travels.
import { ChainError, quote } from '../../codec/errors.ts';
import { NODE_LIMITS, Unavailable } from '../limits.ts';
import { reasonOf, type Log } from '../log.ts';
import type { Metrics } from '../metrics.ts';
import type { Client } from '../rate-limits.ts';
import { Parameters, type Methods } from './parameters.ts';

const ERRORS = {
  parse: { code: -32_700, message: 'Parse error' },
  request: { code: -32_600, message: 'Invalid Request' },
  method: { code: -32_601, message: 'Method not found' },
  /** As in CometBFT, every failure of a method is this, with its cause in `data`. */
  internal: { code: -32_603, message: 'Internal error' },
};

export type Id = string | number | null;

export function failure(id: Id, kind: keyof typeof ERRORS, cause: string): string {
  return JSON.stringify({ jsonrpc: '2.0', id, error: { ...ERRORS[kind], data: cause } });
}

/** A result that is JSON already. */
export class JsonText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export function success(id: Id, result: unknown): string {
  const text = result instanceof JsonText ? result.text : JSON.stringify(result);
  return `{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":${text}}`;
}

export class Dispatcher {
  readonly methods: Methods;
  readonly #metrics: Metrics;
  readonly #log: Log;

  constructor(methods: Methods, metrics: Metrics, log: Log) {
    this.methods = methods;
    this.#metrics = metrics;
    this.#log = log;
  }

  /** Answers one request or a batch. `more` gives the methods that only this connection has. */
  async answer(text: string, client: Client, more?: (id: Id) => Methods): Promise<string> {
    let parsed: unknown;
    try {
      parsed = JSON.parse(text);
    } catch (error) {
      return failure(null, 'parse', reasonOf(error));
    }
    if (!Array.isArray(parsed)) return this.#answerOne(parsed, client, more);
    if (parsed.length === 0 || parsed.length > NODE_LIMITS.batchRequests) {
      return failure(null, 'request', `a batch has 1 to ${NODE_LIMITS.batchRequests} requests`);
    }
    const answers: string[] = [];
    let size = 0;
    for (const request of parsed) {
      const answer = await this.#answerOne(request, client, more);
      answers.push(answer);
      size += answer.length;
      if (size > NODE_LIMITS.responseBytes)
        return failure(
          null,
          'request',
          `the answers to a batch may have at most ${NODE_LIMITS.responseBytes} bytes`,
        );
    }
    return `[${answers.join()}]`;
  }

  async call(
    id: Id,
    name: string,
    given: object,
    isFromUrl: boolean,
    client: Client,
    more: Methods = {},
  ): Promise<string> {
    const method = [more, this.methods].find((methods) => Object.hasOwn(methods, name))?.[name];
    if (method === undefined) return failure(id, 'method', `there is no method ${quote(name)}`);
    const values = Array.isArray(given)
      ? Object.fromEntries(method.names.map((key, index) => [key, given[index]]))
      : given;
    const start = performance.now();
    try {
      client.count();
      const result = await method.call(new Parameters(values as Record<string, unknown>, isFromUrl), client);
      this.#metrics.countRequest('rpc', name, true, start);
      return success(id, result);
    } catch (error) {
      this.#metrics.countRequest('rpc', name, false, start);
      if (!(error instanceof ChainError || error instanceof Unavailable))
        this.#log.error('a request failed', { method: name, reason: reasonOf(error) });
      return failure(id, 'internal', reasonOf(error));
    }
  }

  async #answerOne(request: unknown, client: Client, more?: (id: Id) => Methods): Promise<string> {
    const { id: given, method, params } = (request ?? {}) as Record<string, unknown>;
    const id = typeof given === 'string' || typeof given === 'number' ? given : null;
    if (typeof method !== 'string' || typeof (params ?? {}) !== 'object')
      return failure(id, 'request', 'a request has a method, and parameters in an object or an array');
    return this.call(id, method, params ?? {}, false, client, more?.(id));
  }
}
