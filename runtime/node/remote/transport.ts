// JSON-RPC to a node that someone else runs. No address is ever called but the one that the user gave.
import { Buffer } from 'node:buffer';
import { z } from 'zod';
import { ChainError, fail } from '../../codec/errors.ts';
import { checkShape } from '../../codec/json.ts';
import { NODE_LIMITS, Unavailable } from '../limits.ts';
import { reasonOf } from '../log.ts';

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

/** A refusal is thrown as a ChainError, and no answer, or one that makes no sense, as Unavailable. */
export class Transport {
  /** Without the password or the path, which may hold a key. */
  readonly origin: string;
  readonly #url: URL;
  readonly #headers: Record<string, string> = { 'content-type': 'application/json' };
  readonly #stopping: AbortSignal | undefined;
  readonly #lanes: Promise<unknown>[] = Array.from({ length: REQUESTS_AT_ONCE }, async () => {});

  constructor(address: string, stopping?: AbortSignal) {
    // Cosmos SDK commands write an HTTP address with `tcp`.
    const url = URL.parse(address.replace(/^tcp:/, 'http:'));
    if (url === null || !/^https?:$/.test(url.protocol))
      fail('INVALID_ARGUMENT', "a node's address is an http or https URL, such as http://127.0.0.1:26657");
    if (url.username !== '' || url.password !== '') {
      const pair = Buffer.from(unescape(`${url.username}:${url.password}`), 'latin1');
      this.#headers.authorization = `Basic ${pair.toString('base64')}`;
      url.username = url.password = '';
    }
    this.origin = url.origin;
    this.#url = url;
    this.#stopping = stopping;
  }

  async call<Result>(method: string, params: object, shape: z.ZodType<Result>): Promise<Result> {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const answer = (this.#lanes.shift() as Promise<unknown>).then(() => this.#post(body));
    this.#lanes.push(answer.catch(() => {}));
    const { result, error } = await answer;
    if (error) {
      const cause = error.data ?? error.message;
      if (PASSING.test(cause)) throw new Unavailable(`${this.origin}: ${cause}`);
      fail(cause.includes('not found') ? 'NOT_FOUND' : 'INVALID_REQUEST', cause);
    }
    try {
      return checkShape(shape, result, method);
    } catch (cause) {
      throw new Unavailable(`${this.origin} does not answer as CometBFT does: ${reasonOf(cause)}`);
    }
  }

  async #post(body: string): Promise<z.infer<typeof Envelope>> {
    const timeout = AbortSignal.timeout(NODE_LIMITS.requestMilliseconds);
    const signal = AbortSignal.any(this.#stopping ? [timeout, this.#stopping] : [timeout]);
    try {
      const response = await fetch(this.#url, {
        method: 'POST',
        headers: this.#headers,
        body,
        signal,
        redirect: 'error',
      });
      const text = await readText(response);
      if (response.status === PAYLOAD_TOO_LARGE)
        fail('TX_TOO_LARGE', `${this.origin} takes no request of this size`);
      if (!text.trimStart().startsWith('{')) throw new Error(`it gives HTTP ${response.status} and no JSON`);
      return Envelope.parse(JSON.parse(text));
    } catch (error) {
      this.#stopping?.throwIfAborted();
      if (error instanceof ChainError) throw error;
      const reason = reasonOf((error as Error).cause ?? error) || reasonOf(error);
      throw new Unavailable(`the request to the node at ${this.origin} failed: ${reason}`, { cause: error });
    }
  }
}
