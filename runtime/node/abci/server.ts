import { once } from 'node:events';
import type { ListenOptions } from 'node:net';
import type { Duplex } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import { Request, Response, type RequestQuery, type ResponseQuery } from '../../codec/schemas/abci.ts';
import { reasonOf } from '../log.ts';
import { readFrames, writeFrame } from './frames.ts';
import type { AbciApplication, Method } from './methods.ts';
import { refusalOf } from './refusals.ts';
import { withTimeSpent } from './spent.ts';

/** A connection gives way to the others once it has had the thread for this long. */
const TURN_MILLISECONDS = 10;
/** A query takes longer only if the process was suspended in it. */
const LONGEST_REST_MILLISECONDS = 60_000;

/** Gives the answer to a query that is not the application's, and undefined for any other. */
export type Forward = (request: RequestQuery) => Promise<ResponseQuery> | undefined;

export interface ServerHooks {
  /** After each answer of the application. */
  onAnswer(method: Method, response: Partial<Response>, milliseconds: number): void;
  /** A request could not be read, run or answered, and was refused. The node goes on. */
  onRefusal?(method: Method, error: unknown): void;
  /** The same for a method that cannot be refused. The client was sent the exception. */
  onFailure(method: Method, error: unknown): void;
}

/** Takes CometBFT's forms: `tcp://host:port` and `unix://path`. */
export function parseAbciAddress(address: string): ListenOptions {
  if (address.startsWith('unix://') && address.length > 7) return { path: address.slice(7) };
  const [, host, port] = /^tcp:\/\/\[?([^[\]/]+?)\]?:(\d{1,5})$/.exec(address) ?? [];
  if (host === undefined || Number(port) > 65_535) {
    fail(
      'INVALID_ARGUMENT',
      `${quote(address)} is not an ABCI address such as tcp://127.0.0.1:26658 or unix:///run/app.sock`,
    );
  }
  return { host, port: Number(port) };
}

/** From the request's first tag, so that one which cannot be decoded can still be answered. */
function methodOf([low = 0, high = 0]: Buffer): Method {
  const number = (low < 0x80 ? low : (low & 0x7f) | (high << 7)) >>> 3;
  return (
    (Request.fields.find((field) => field.number === number)?.name as Method | undefined) ??
    fail('UNKNOWN_REQUEST', 'the request is not one of ABCI 2.0; this application needs CometBFT 0.38')
  );
}

function forwardFrame(frame: Buffer, forward: Forward): ReturnType<Forward> {
  try {
    const { query } = Request.decode(frame);
    return query && forward(query);
  } catch (error) {
    // It is refused in the usual way.
    if (error instanceof ChainError) return undefined;
    throw error;
  }
}

function answer(application: AbciApplication, method: Method, frame: Buffer): Partial<Response> {
  const request = Request.decode(frame)[method];
  if (method === 'echo' || method === 'flush') return { [method]: request };
  return { [method]: application[method](request as never) };
}

/**
 * Shares the application's one thread among connections. Queries are free, so after a slow one no other starts
 * for as long again. Otherwise a queue of them would come between every two steps of a block.
 */
export class AbciServer {
  readonly #application: AbciApplication;
  readonly #hooks: ServerHooks;
  /** Settles when queries may go on. Connections wake in the order that they began to wait, and so take turns. */
  #rest: Promise<unknown> | undefined;

  constructor(application: AbciApplication, hooks: ServerHooks) {
    this.#application = application;
    this.#hooks = hooks;
  }

  /** Answers in order until the peer hangs up. Rejects, with the connection closed, if the peer does not speak ABCI. */
  async serve(connection: Duplex, forward?: Forward): Promise<void> {
    let busy = 0;
    for await (const frame of readFrames(connection)) {
      const method = methodOf(frame);
      const query = method === 'query' && forward && forwardFrame(frame, forward);
      if (query) {
        writeFrame(connection, Response.encode({ query: await query }), process.nextTick);
        if (connection.writableNeedDrain) await once(connection, 'drain');
        continue;
      }
      while (method === 'query' && this.#rest !== undefined) await this.#rest;
      const milliseconds = this.#respond(connection, method, frame);
      if (method === 'query' && milliseconds > TURN_MILLISECONDS) this.#restFor(milliseconds);
      busy += milliseconds;
      if (busy < TURN_MILLISECONDS && !connection.writableNeedDrain) continue;
      busy = 0;
      if (connection.writableNeedDrain) await once(connection, 'drain');
      await setImmediate();
    }
  }

  /** The encoded answer, or the method's refusal. Throws if it has none. */
  #answer(method: Method, frame: Buffer): [Partial<Response>, Uint8Array] {
    try {
      const response = answer(this.#application, method, frame);
      return [response, Response.encode(response)];
    } catch (error) {
      const refusal = refusalOf(method, error);
      if (refusal === undefined) throw error;
      this.#hooks.onRefusal?.(method, error);
      return [refusal, Response.encode(refusal)];
    }
  }

  #restFor(milliseconds: number): void {
    // A timer can be a millisecond early.
    const length = Math.min(Math.ceil(milliseconds) + 1, LONGEST_REST_MILLISECONDS);
    this.#rest = setTimeout(length).then(() => (this.#rest = undefined));
  }

  /** Gives the time that it took. */
  #respond(connection: Duplex, method: Method, frame: Buffer): number {
    const start = performance.now();
    try {
      const [response, bytes] = this.#answer(method, frame);
      const milliseconds = performance.now() - start;
      const message = method === 'query' ? withTimeSpent(bytes, milliseconds) : bytes;
      writeFrame(connection, message, process.nextTick);
      this.#hooks.onAnswer(method, response, milliseconds);
    } catch (error) {
      writeFrame(connection, Response.encode({ exception: { error: reasonOf(error).toWellFormed() } }));
      // The hook may close the connection.
      connection.uncork();
      this.#hooks.onFailure(method, error);
    }
    return performance.now() - start;
  }
}
