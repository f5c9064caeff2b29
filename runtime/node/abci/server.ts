import { once } from 'node:events';
import type { ListenOptions } from 'node:net';
import type { Duplex } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { ChainError, fail, quote } from '../../codec/errors.ts';
import {
  CheckTxType,
  Request,
  Response,
  type RequestQuery,
  type ResponseQuery,
} from '../../codec/schemas/abci.ts';
import { reasonOf } from '../log.ts';
import { readBatches, writeFrame } from './frames.ts';
import type { AbciApplication, Method } from './methods.ts';
import { refusalOf } from './refusals.ts';
import { withTimeSpent } from './spent.ts';

/** A connection gives way to the others once it has had the thread for this long. */
const TURN_MILLISECONDS = 10;
/** A query takes longer only if the process was suspended in it. */
const LONGEST_REST_MILLISECONDS = 60_000;
const NOT_ABCI_2 = 'the request is not one of ABCI 2.0; this application needs CometBFT 0.38';

/** Has a query answered elsewhere. */
export type Forward = (request: RequestQuery) => Promise<ResponseQuery>;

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

const METHODS = new Map(Request.fields.map(({ number, name }) => [number, name as Method]));

/** A request, or why it cannot be decoded. Its method is from its first tag, so that it can be answered even then. */
interface Asked {
  readonly method: Method | undefined;
  readonly request: Request | ChainError;
}

function readRequest(frame: Buffer): Asked {
  const [low, high] = [frame[0] ?? 0, frame[1] ?? 0];
  const method = METHODS.get((low < 0x80 ? low : (low & 0x7f) | (high << 7)) >>> 3);
  try {
    return { method, request: Request.decode(frame) };
  } catch (error) {
    if (error instanceof ChainError) return { method, request: error };
    throw error;
  }
}

function newTransactions(batch: readonly Asked[]): Uint8Array[] {
  const transactions: Uint8Array[] = [];
  for (const { request } of batch) {
    const check = request instanceof ChainError ? undefined : request.checkTx;
    if (check?.type === CheckTxType.values.NEW) transactions.push(check.tx);
  }
  return transactions;
}

function answer(application: AbciApplication, method: Method, request: Asked['request']): Partial<Response> {
  if (request instanceof ChainError) throw request;
  const asked = request[method] as never;
  const response = Response.create();
  response[method] = (method === 'echo' || method === 'flush' ? asked : application[method](asked)) as never;
  return response;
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
    for await (const frames of readBatches(connection)) {
      const batch = frames.map(readRequest);
      const transactions = newTransactions(batch);
      if (transactions.length > 1) this.#application.expectChecks?.(transactions);
      for (const { method = fail('UNKNOWN_REQUEST', NOT_ABCI_2), request } of batch) {
        busy +=
          method === 'query'
            ? await this.#query(connection, request, forward)
            : this.#respond(connection, method, request);
        if (busy < TURN_MILLISECONDS && !connection.writableNeedDrain) continue;
        busy = 0;
        if (connection.writableNeedDrain) await once(connection, 'drain');
        await setImmediate();
      }
    }
  }

  /** Gives the time that it took on this thread. */
  async #query(connection: Duplex, request: Asked['request'], forward: Forward | undefined): Promise<number> {
    if (forward !== undefined && !(request instanceof ChainError) && request.query) {
      writeFrame(connection, Response.encode({ query: await forward(request.query) }), process.nextTick);
      return 0;
    }
    while (this.#rest !== undefined) await this.#rest;
    const milliseconds = this.#respond(connection, 'query', request);
    if (milliseconds > TURN_MILLISECONDS) this.#restFor(milliseconds);
    return milliseconds;
  }

  /** The encoded answer, or the method's refusal. Throws if it has none. */
  #answer(method: Method, request: Asked['request']): [Partial<Response>, Uint8Array] {
    try {
      const response = answer(this.#application, method, request);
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
  #respond(connection: Duplex, method: Method, request: Asked['request']): number {
    const start = performance.now();
    try {
      const [response, bytes] = this.#answer(method, request);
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
