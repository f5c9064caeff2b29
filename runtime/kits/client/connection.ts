import type { ZodType } from 'zod';
import { throwIfRefused } from '../../chain/results.ts';
import { toBase64, toHex, upperHex } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Query, Question } from '../../codec/queries.ts';
import { Unavailable } from '../../node/limits.ts';
import * as answers from '../../node/remote/answers.ts';
import '../../node/remote/error-names.ts';
import { Transport } from '../../node/remote/transport.ts';
import { readResult, type TransactionResult } from '../transactions.ts';
import { sleep } from './waiting.ts';

const POLL_MILLISECONDS = 100;
const MAX_POLL_MILLISECONDS = 1000;
/** A caller who is told of a failure may well send again, so a node that is busy or restarting gets a few tries. */
const MAX_FAILED_LOOKS = 5;
/** A node writes this for CosmJS. An error's code says the same. */
const GRPC_STATUS = /^rpc error: code = \w+ desc = /;

/** The node could not be reached, or did not answer in time. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
  readonly code: 'NO_CONNECTION' | 'TIMEOUT';

  constructor(code: ConnectionError['code'], message: string, cause?: unknown) {
    super(message, { cause });
    this.code = code;
  }
}

export const toConnectionError = (error: Unavailable): ConnectionError =>
  new ConnectionError('NO_CONNECTION', error.message, error);

/** For work that asks a node by other means than a Connection. */
export function reaching<Result>(work: Promise<Result>): Promise<Result> {
  return work.catch((error: unknown) => {
    throw error instanceof Unavailable ? toConnectionError(error) : error;
  });
}

/** A transaction's result, with the hash by which explorers know it. */
export type Receipt<Value = unknown> = TransactionResult<Value> & { readonly hash: string };

/** A node's RPC. What the chain refuses is thrown as a ChainError with the chain's code. */
export class Connection {
  readonly url: string;
  readonly transport: Transport;
  /** In milliseconds. */
  readonly timeout: number;

  constructor(url: string, timeoutMilliseconds: number) {
    this.url = url;
    this.transport = Transport.to(String(url), undefined, { timeoutMilliseconds, redirect: 'follow' });
    this.timeout = timeoutMilliseconds;
  }

  async query<Request, Response>(
    query: Query<Request, Response>,
    request: Question<Request>,
    height = 0n,
  ): Promise<Response> {
    const params = { path: query.path, data: toHex(query.request.encode(request)), height: String(height) };
    const { response } = await this.#call('abci_query', params, answers.Query);
    throwIfRefused({ ...response, log: response.log.replace(GRPC_STATUS, '') });
    return query.response.decode(new Uint8Array(response.value));
  }

  /** The time of the latest block, in nanoseconds. */
  async time(): Promise<bigint> {
    return (await this.#call('status', {}, answers.Status)).sync_info.latest_block_time;
  }

  /** Gives the transaction's hash once the mempool has it. */
  async broadcast(tx: Uint8Array): Promise<string> {
    const hash = upperHex(sha256(tx));
    const note = `; if it was accepted, transaction ${hash} may still run`;
    throwIfRefused(await this.#call('broadcast_tx_sync', { tx: toBase64(tx) }, answers.Broadcast, note));
    return hash;
  }

  /** Undefined unless the transaction is in a block. */
  async find(
    hash: string,
    note = '',
  ): Promise<{ receipt: Receipt<unknown[]>; bytes: Uint8Array } | undefined> {
    const search = { query: `tx.hash='${hash}'` };
    const [found] = (await this.#call('tx_search', search, answers.Transactions, note)).txs;
    if (found === undefined) return undefined;
    const { gas_used: gasUsed, data, ...rest } = found.tx_result;
    const result = readResult(found.height, { ...rest, gasUsed, data: new Uint8Array(data) });
    return { receipt: { ...result, hash }, bytes: new Uint8Array(found.tx) };
  }

  /** Waits until the transaction is in a block. */
  async receipt(hash: string): Promise<Receipt<unknown[]>> {
    const unknownFate = `transaction ${hash} was accepted and may still run`;
    const deadline = performance.now() + this.timeout;
    let failures = 0;
    for (
      let pause = POLL_MILLISECONDS;
      performance.now() < deadline;
      pause = Math.min(pause * 1.5, MAX_POLL_MILLISECONDS)
    ) {
      await sleep(pause);
      try {
        const found = await this.find(hash, `; ${unknownFate}`);
        if (found !== undefined) return found.receipt;
        failures = 0;
      } catch (error) {
        if (!(error instanceof ConnectionError) || ++failures === MAX_FAILED_LOOKS) throw error;
      }
    }
    throw new ConnectionError('TIMEOUT', `${unknownFate}, but it was in no block after ${this.timeout} ms`);
  }

  async #call<Answer>(method: string, params: object, shape: ZodType<Answer>, note = ''): Promise<Answer> {
    try {
      return await this.transport.call(method, params, shape);
    } catch (error) {
      const { message } = error as Error;
      const reason =
        error instanceof Unavailable
          ? message
          : `the request to the node at ${this.transport.origin} failed: ${message}`;
      throw new ConnectionError('NO_CONNECTION', reason + note, error);
    }
  }
}
