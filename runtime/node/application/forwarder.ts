// CometBFT hands every `abci_query` to the application, which has no blocks and no index. Those go on to its parent.
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { RequestQuery, ResponseQuery } from '../../codec/schemas/abci.ts';
import type { Forward } from '../abci/server.ts';
import type { Forwarded } from './protocol.ts';

export class Forwarder {
  readonly #paths: ReadonlySet<string>;
  readonly #ask: (question: Forwarded) => void;
  /** A connection has one at most, since it is answered in order. */
  readonly #waiting = new Map<number, (response: ResponseQuery) => void>();
  #lastId = 0;

  constructor(paths: readonly string[], ask: (question: Forwarded) => void) {
    this.#paths = new Set(paths.flatMap((path) => [path, path.slice(1)]));
    this.#ask = ask;
  }

  readonly forward: Forward = (request) => {
    if (!this.#paths.has(request.path)) return undefined;
    return new Promise((resolve) => {
      this.#waiting.set(++this.#lastId, resolve);
      this.#ask({ id: this.#lastId, message: toBase64(RequestQuery.encode(request)) });
    });
  };

  receive({ id, message }: Forwarded): void {
    this.#waiting.get(id)?.(ResponseQuery.decode(fromBase64(message)));
    this.#waiting.delete(id);
  }
}
