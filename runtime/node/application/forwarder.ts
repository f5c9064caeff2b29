// CometBFT hands every `abci_query` to the application. They go on to its parent, which has the readers, and can reach
// the blocks and the index.
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { RequestQuery, ResponseQuery } from '../../codec/schemas/abci.ts';
import type { Forward } from '../abci/server.ts';
import type { Forwarded } from './protocol.ts';

export class Forwarder {
  readonly #ask: (question: Forwarded) => void;
  /** A connection has one at most, since it is answered in order. */
  readonly #waiting = new Map<number, (response: ResponseQuery) => void>();
  #lastId = 0;

  constructor(ask: (question: Forwarded) => void) {
    this.#ask = ask;
  }

  readonly forward: Forward = (request) =>
    new Promise((resolve) => {
      this.#waiting.set(++this.#lastId, resolve);
      this.#ask({ id: this.#lastId, message: toBase64(RequestQuery.encode(request)) });
    });

  receive({ id, message }: Forwarded): void {
    this.#waiting.get(id)?.(ResponseQuery.decode(fromBase64(message)));
    this.#waiting.delete(id);
  }
}
