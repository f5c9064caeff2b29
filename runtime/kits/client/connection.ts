import { setTimeout as sleep } from 'node:timers/promises';
import type { Comet38Client } from '@cosmjs/tendermint-rpc';
import { readFailure } from '../../chain/results.ts';
import { fail, quote } from '../../codec/errors.ts';
import { toHex } from '../../codec/bytes.ts';
import type { Input, MessageType } from '../../codec/protobuf.ts';
import { readResult, type TransactionResult } from '../transactions.ts';
import { loadCosmjs } from './cosmjs.ts';
// For the names of the failures that a node reports by number.
import '../../clients/celestia/errors.ts';
import '../../clients/tendermint/errors.ts';
import '../../ibc/client/errors.ts';
import '../../ibc/commitment/errors.ts';
import '../../ibc/errors.ts';
import '../../ibc/identifiers.ts';

const POLL_MILLISECONDS = 100;
const MAX_POLL_MILLISECONDS = 1000;

/** The node could not be reached, or did not answer in time. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
  readonly code: 'NO_CONNECTION' | 'TIMEOUT';

  constructor(code: ConnectionError['code'], message: string, cause?: unknown) {
    super(message, { cause });
    this.code = code;
  }
}

/** A transaction's result, with the hash by which explorers know it. */
export type Receipt<Value = unknown> = TransactionResult<Value> & { readonly hash: string };

/** A node's RPC. What the chain refuses is thrown as a ChainError with the chain's code. */
export class Connection {
  readonly url: string;
  readonly #timeout: number;
  readonly #comet: Comet38Client;

  constructor(url: string, timeoutMilliseconds: number) {
    if (!/^https?:\/\/./.test(url)) fail('INVALID_ARGUMENT', `${quote(url)} is not an http or https URL`);
    this.url = url;
    this.#timeout = timeoutMilliseconds;
    const rpc = loadCosmjs('@cosmjs/tendermint-rpc');
    this.#comet = rpc.Comet38Client.create(new rpc.HttpClient(url, timeoutMilliseconds));
  }

  async query<Request, Response>(
    path: string,
    requestType: MessageType<Request>,
    responseType: MessageType<Response>,
    request: NoInfer<Input<Request>>,
    height = 0n,
  ): Promise<Response> {
    const data = requestType.encode(request);
    const answer = await this.#call((comet) => comet.abciQuery({ path, data, height: Number(height) }));
    throwIfRefused(answer);
    return responseType.decode(answer.value);
  }

  /** The time of the latest block, in nanoseconds. */
  async time(): Promise<bigint> {
    const { syncInfo } = await this.#call((comet) => comet.status());
    return BigInt(syncInfo.latestBlockTime.getTime()) * 1_000_000n;
  }

  /** Waits until the transaction is in a block. */
  async broadcast(tx: Uint8Array): Promise<Receipt<unknown[]>> {
    const answer = await this.#call((comet) => comet.broadcastTxSync({ tx }));
    throwIfRefused(answer);
    const hash = toHex(answer.hash).toUpperCase();
    const unknownFate = `transaction ${hash} was accepted and may still run`;
    const deadline = performance.now() + this.#timeout;
    for (
      let pause = POLL_MILLISECONDS;
      performance.now() < deadline;
      pause = Math.min(pause * 1.5, MAX_POLL_MILLISECONDS)
    ) {
      await sleep(pause);
      const {
        txs: [found],
      } = await this.#call((comet) => comet.txSearch({ query: `tx.hash='${hash}'` }), `; ${unknownFate}`);
      if (found !== undefined) return { ...readResult(BigInt(found.height), found.result), hash };
    }
    throw new ConnectionError('TIMEOUT', `${unknownFate}, but it was in no block after ${this.#timeout} ms`);
  }

  async #call<Answer>(request: (comet: Comet38Client) => Promise<Answer>, note = ''): Promise<Answer> {
    try {
      return await request(this.#comet);
    } catch (error) {
      const { message, cause } = error as Error;
      const reason = cause instanceof Error && cause.message !== '' ? cause.message : message;
      throw new ConnectionError(
        'NO_CONNECTION',
        `the request to the node at ${this.url} failed: ${reason}${note}`,
        error,
      );
    }
  }
}

function throwIfRefused({
  code = 0,
  codespace = '',
  log = '',
}: {
  code?: number;
  codespace?: string;
  log?: string;
}): void {
  if (code !== 0) throw readFailure({ code, codespace, log }).error;
}
