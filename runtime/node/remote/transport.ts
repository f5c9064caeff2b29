// JSON-RPC to a node that someone else runs. No address is ever called but the one that the user gave.
import { Buffer } from '../../codec/buffer.ts';
import { ChainError, fail } from '../../codec/errors.ts';
import { checkShape } from '../../codec/json.ts';
import { NODE_LIMITS, Unavailable } from '../limits.ts';
import { reasonOf } from '../log.ts';
import type { RpcTransport } from '../rpc/client.ts';
import * as z from './shapes.ts';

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
  // Not every browser can iterate over a stream.
  const reader = body?.getReader();
  for (let part = await reader?.read(); part?.done === false; part = await reader?.read()) {
    chunks.push(part.value);
    size += part.value.length;
    if (size <= NODE_LIMITS.responseBytes) continue;
    await reader?.cancel();
    throw new Error(`its answer is over ${NODE_LIMITS.responseBytes} bytes`);
  }
  return Buffer.concat(chunks).toString();
}

/** A URL has escaped all that is not ASCII, so each character of the result is a byte. */
const unescapeBytes = (text: string): string =>
  text.replace(/%([\da-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));

interface HttpOptions {
  readonly timeoutMilliseconds?: number;
  readonly redirect?: 'error' | 'follow';
}

/** Sends the text of a request and gives that of its answer, a few at a time. */
function overHttp(url: URL, stopping: AbortSignal | undefined, options: HttpOptions): RpcTransport {
  const { timeoutMilliseconds = NODE_LIMITS.requestMilliseconds, redirect = 'error' } = options;
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  if (url.username !== '' || url.password !== '') {
    headers.authorization = `Basic ${btoa(unescapeBytes(`${url.username}:${url.password}`))}`;
    url.username = url.password = '';
  }
  async function post(body: string): Promise<string> {
    const timeout = AbortSignal.timeout(timeoutMilliseconds);
    const signal = stopping ? AbortSignal.any([timeout, stopping]) : timeout;
    try {
      const response = await fetch(url, { method: 'POST', headers, body, signal, redirect });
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

  static to(address: string, stopping?: AbortSignal, options: HttpOptions = {}): Transport {
    // Cosmos SDK commands write an HTTP address with `tcp`.
    const text = address.replace(/^tcp:/, 'http:');
    if (!/^https?:\/\//.test(text) || !URL.canParse(text))
      fail('INVALID_ARGUMENT', "a node's address is an http or https URL, such as http://127.0.0.1:26657");
    const url = new URL(text);
    return new Transport(url.origin, overHttp(url, stopping, options));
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
