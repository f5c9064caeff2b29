import type { Duplex } from 'node:stream';
import { NodeFault } from '../../codec/errors.ts';
import type { Input } from '../../codec/protobuf.ts';
import { Request, Response } from '../../codec/schemas/abci.ts';
import { Unavailable } from '../limits.ts';
import { readBatches, writeFrame } from './frames.ts';
import type { Method, RequestOf, ResponseOf } from './methods.ts';
import { noteTimeSpent } from './spent.ts';

interface Call {
  readonly method: Method;
  resolve(response: never): void;
  reject(error: Error): void;
}

/** One ABCI connection. Calls may overlap, and are answered in order. */
export class AbciClient {
  readonly #connection: Duplex;
  readonly #calls: Call[] = [];
  #failure: Error | undefined;

  constructor(connection: Duplex) {
    this.#connection = connection;
    void this.#read();
  }

  /** Rejects with a NodeFault if the application answers with an exception, and with Unavailable if it is gone. */
  call<Name extends Method>(method: Name, request: Input<RequestOf<Name>>): Promise<ResponseOf<Name>> {
    return new Promise((resolve, reject) => {
      if (this.#failure !== undefined) return reject(this.#failure);
      writeFrame(this.#connection, Request.encode({ [method]: request }), setImmediate);
      this.#calls.push({ method, resolve, reject });
    });
  }

  async #read(): Promise<void> {
    let cause: unknown;
    try {
      for await (const frames of readBatches(this.#connection))
        for (const frame of frames) this.#settle(frame);
    } catch (error) {
      cause = error;
    }
    this.#failure =
      cause instanceof NodeFault ? cause : new Unavailable('the application process has stopped', { cause });
    for (const call of this.#calls.splice(0)) call.reject(this.#failure);
  }

  #settle(frame: Buffer): void {
    // Only gas bounds a block's events.
    const response = Response.decode(frame, { isUnbounded: true });
    if (response.query) noteTimeSpent(response.query, frame);
    const [call] = this.#calls;
    if (call === undefined || (response.exception ?? response[call.method]) === undefined) {
      throw new NodeFault(
        `the application answered out of turn, when ${call?.method ?? 'nothing'} was asked`,
      );
    }
    this.#calls.shift();
    if (response.exception) call.reject(new NodeFault(response.exception.error));
    else call.resolve(response[call.method] as never);
  }
}
