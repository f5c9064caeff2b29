// Reads every block's events in order, by height. A websocket only tells when to look, so losing it loses nothing.
import { ChainError, fail, quote } from '../../codec/errors.ts';
import { Unavailable } from '../../node/limits.ts';
import * as answers from '../../node/remote/answers.ts';
import type { ChainEvent } from '../../store/context.ts';
import { toConnectionError, type Connection, type ConnectionError } from './connection.ts';
import { sleep } from './waiting.ts';

const READ_AHEAD = 8n;
const POLL_MILLISECONDS = 500;
/** A websocket can go silent without closing. */
const POLL_BESIDE_SOCKET_MILLISECONDS = 5000;
const [FIRST_PAUSE_MILLISECONDS, LONGEST_PAUSE_MILLISECONDS] = [100, 5000];
/** A node has a block a moment before it has the results, and one behind a balancer may lag for longer. */
const MAX_REFUSALS = 10;
const LOST_FOR_GOOD = /lowest height is|not persisting/;
const SUBSCRIBE = {
  jsonrpc: '2.0',
  id: 1,
  method: 'subscribe',
  params: { query: "tm.event='NewBlockHeader'" },
};

export interface FeedOptions {
  /** Ends the subscription. */
  readonly signal?: AbortSignal | undefined;
  /** Told each time that the node cannot be reached. The subscription goes on trying. */
  readonly onInterruption?: ((error: ConnectionError) => void) | undefined;
}

export interface BlockResults {
  readonly height: bigint;
  /** Of the block's own work, which comes before its transactions. */
  readonly events: readonly ChainEvent[];
  readonly transactions: readonly { readonly code: number; readonly events: readonly ChainEvent[] }[];
}

/** Rings when there may be a new block. */
class Bell {
  readonly #url: string | undefined;
  #socket: WebSocket | undefined;
  #openedAt = -Infinity;
  #rung = new AbortController();

  constructor(address: string) {
    const url = new URL(address.replace(/^(http|tcp)/, 'ws'));
    url.pathname = url.pathname.replace(/\/?$/, '/websocket');
    // Node 20 has no websocket, and none can send a password.
    const isUsable = typeof WebSocket === 'function' && url.username + url.password + url.hash === '';
    this.#url = isUsable ? url.href : undefined;
  }

  async wait(): Promise<void> {
    if (this.#url !== undefined && this.#socket === undefined) this.#open(this.#url);
    const isOpen = this.#socket?.readyState === 1;
    await sleep(isOpen ? POLL_BESIDE_SOCKET_MILLISECONDS : POLL_MILLISECONDS, this.#rung.signal).catch(
      () => {},
    );
    this.#rung = new AbortController();
  }

  readonly close = (): void => {
    this.#socket?.close();
    this.#rung.abort();
  };

  #open(url: string): void {
    if (performance.now() < this.#openedAt + LONGEST_PAUSE_MILLISECONDS) return;
    this.#openedAt = performance.now();
    const socket = (this.#socket = new WebSocket(url));
    socket.onopen = () => socket.send(JSON.stringify(SUBSCRIBE));
    socket.onmessage = () => this.#rung.abort();
    socket.onclose = socket.onerror = () => {
      if (this.#socket === socket) this.#socket = undefined;
      this.#rung.abort();
    };
  }
}

export class BlockFeed {
  readonly #connection: Connection;
  readonly #chainId: string;
  readonly #options: FeedOptions;

  constructor(connection: Connection, chainId: string, options: FeedOptions) {
    this.#connection = connection;
    this.#chainId = chainId;
    this.#options = options;
  }

  async latest(): Promise<bigint> {
    const { node_info: node, sync_info: sync } = await this.#connection.transport.call(
      'status',
      {},
      answers.Status,
    );
    if (node.network !== this.#chainId)
      fail('INVALID_CHAIN_ID', `the node now runs ${quote(node.network)}, not ${quote(this.#chainId)}`);
    return sync.latest_block_height;
  }

  /** Never ends by itself. Throws if the node no longer has a block, and the signal's reason once that is aborted. */
  async *from(height: bigint): AsyncGenerator<BlockResults, never> {
    const { signal } = this.#options;
    const bell = new Bell(this.#connection.url);
    signal?.addEventListener('abort', bell.close);
    try {
      for (let latest = 0n; ;) {
        if (height > latest) latest = await this.#persist(() => this.latest());
        signal?.throwIfAborted();
        if (height > latest) await bell.wait();
        const heights: bigint[] = [];
        while (height <= latest && heights.length < READ_AHEAD) heights.push(height++);
        if (heights.length > 0)
          yield* await this.#persist(() => Promise.all(heights.map((each) => this.#read(each))));
      }
    } finally {
      signal?.removeEventListener('abort', bell.close);
      bell.close();
    }
  }

  transactions(height: bigint): Promise<Uint8Array[]> {
    const params = { height: String(height) };
    return this.#persist(() => this.#connection.transport.call('block', params, answers.BlockTransactions));
  }

  async #read(height: bigint): Promise<BlockResults> {
    const params = { height: String(height) };
    const results = await this.#connection.transport.call('block_results', params, answers.BlockResults);
    if (results.height !== height)
      throw new Unavailable(`the node gave block ${results.height} for ${height}`);
    return { height, events: results.finalize_block_events, transactions: results.txs_results };
  }

  async #persist<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
    const { signal, onInterruption } = this.#options;
    let refusals = 0;
    for (let pause = FIRST_PAUSE_MILLISECONDS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLISECONDS)) {
      signal?.throwIfAborted();
      try {
        return await ask();
      } catch (error) {
        if (error instanceof Unavailable) onInterruption?.(toConnectionError(error));
        else if (!(error instanceof ChainError) || error.code === 'INVALID_CHAIN_ID') throw error;
        else if (LOST_FOR_GOOD.test(error.message) || ++refusals > MAX_REFUSALS)
          fail(
            'INVALID_HEIGHT',
            `the node cannot give every block, so events would be missed: ${error.message}`,
          );
      }
      await sleep(pause, signal);
    }
  }
}
