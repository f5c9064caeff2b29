// JSON-RPC to a node that someone else runs. No address is ever called but the one that the user gave.
import { Buffer } from 'node:buffer';
import { unescape } from 'node:querystring';
import { z } from 'zod';
import { ChainError, fail } from '../../codec/errors.ts';
import { checkShape } from '../../codec/json.ts';
import { NODE_LIMITS, Unavailable } from '../limits.ts';
import { reasonOf } from '../log.ts';
import type { RpcTransport } from '../rpc/client.ts';

const REQUESTS_AT_ONCE = 8;
const PAYLOAD_TOO_LARGE = 413;
/** What a node says when the same request may succeed later. */
const PASSING = /try again$|mempool is full|catching up/;

const Envelope = z.object({
  result: z.unknown().optional(),
  error: z.object({ message: z.string(), data: z.string().optional() }).nullish(),
});

async function readText({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > NODE_LIMITS.responseBytes)
      throw new Error(`its answer is over ${NODE_LIMITS.responseBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** Sends the text of a request and gives that of its answer, a few at a time. */
function overHttp(url: URL, stopping: AbortSignal | undefined): RpcTransport {
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  if (url.username !== '' || url.password !== '') {
    headers.authorization = `Basic ${Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64')}`;
    url.username = url.password = '';
  }
  async function post(body: string): Promise<string> {
    const timeout = AbortSignal.timeout(NODE_LIMITS.requestMilliseconds);
    const signal = AbortSignal.any(stopping ? [timeout, stopping] : [timeout]);
    try {
      const response = await fetch(url, { method: 'POST', headers, body, signal, redirect: 'error' });
      const text = await readText(response);
      if (response.status === PAYLOAD_TOO_LARGE)
        fail('TX_TOO_LARGE', `${url.origin} takes no request of this size`);
      if (!text.trimStart().startsWith('{')) throw new Error(`it gives HTTP ${response.status} and no JSON`);
      return text;
    } catch (error) {
      stopping?.throwIfAborted();
      if (error instanceof ChainError) throw error;
      const reason = reasonOf((error as Error).cause ?? error) || reasonOf(error);
      throw new Unavailable(`the request to the node at ${url.origin} failed: ${reason}`, { cause: error });
    }
  }
  const turns: Promise<unknown>[] = Array.from({ length: REQUESTS_AT_ONCE }, async () => {});
  return (body) => {
    const answer = (turns.shift() as Promise<unknown>).then(() => post(body));
    turns.push(answer.catch(() => {}));
    return answer;
  };
}

/** A refusal is thrown as a ChainError, and no answer, or one that makes no sense, as Unavailable. */
export class Transport {
  /** Without the password or the path, which may hold a key. */
  readonly origin: string;
  readonly #send: RpcTransport;

  constructor(origin: string, send: RpcTransport) {
    this.origin = origin;
    this.#send = send;
  }

  static to(address: string, stopping?: AbortSignal): Transport {
    // Cosmos SDK commands write an HTTP address with `tcp`.
    const text = address.replace(/^tcp:/, 'http:');
    if (!/^https?:\/\//.test(text) || !URL.canParse(text))
      fail('INVALID_ARGUMENT', "a node's address is an http or https URL, such as http://127.0.0.1:26657");
    const url = new URL(text);
    return new Transport(url.origin, overHttp(url, stopping));
  }

  async call<Result>(method: string, params: object, shape: z.ZodType<Result>): Promise<Result> {
    const text = await this.#send(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }));
    const { result, error } = this.#read(() => checkShape(Envelope, JSON.parse(text), method));
    if (!error) return this.#read(() => checkShape(shape, result, method));
    const cause = error.data ?? error.message;
    if (PASSING.test(cause)) throw new Unavailable(`${this.origin}: ${cause}`);
    return fail(cause.includes('not found') ? 'NOT_FOUND' : 'INVALID_REQUEST', cause);
  }

  #read<Value>(read: () => Value): Value {
    try {
      return read();
    } catch (error) {
      throw new Unavailable(`${this.origin} does not answer as CometBFT does: ${reasonOf(error)}`);
    }
  }
}
