const MEBIBYTE = 1024 * 1024;

/** What a node takes from its clients. None of these is part of consensus. */
export const NODE_LIMITS = {
  /** An HTTP body, a websocket message or a gRPC message. The largest transaction takes 5.4 MiB in base64. */
  requestBytes: 8 * MEBIBYTE,
  /** A GET request's line and headers. */
  headerBytes: MEBIBYTE,
  /** All requests that one server holds at once. */
  heldRequestBytes: 128 * MEBIBYTE,
  requestMilliseconds: 30_000,
  /** One page of a search, or the answers to one batch. */
  responseBytes: 64 * MEBIBYTE,
  /** All large answers that one server has not yet got rid of. */
  heldResponseBytes: 256 * MEBIBYTE,
  batchRequests: 100,
  /** Sent on one connection without waiting for the answers. */
  pipelinedRequests: 16,
  connections: 900,
  /** A connection that is silent for this long is closed. */
  idleMilliseconds: 120_000,
  websockets: 100,
  subscriptionsPerWebsocket: 32,
  /** Sent to all websockets and not yet read. Beyond it, the client that is furthest behind is dropped. */
  websocketBacklogBytes: 128 * MEBIBYTE,
  /** The segments of a REST path; its parameters; the items of a list in either. */
  pathSegments: 256,
  urlValues: 10_000,
  /** The fields and list items in the JSON of a REST request, and of its answer. */
  bodyValues: 100_000,
  answerValues: 2_000_000,
  /** One request on a stream of gRPC reflection. */
  reflectionBytes: 4096,
  queryCharacters: 4096,
  queryConditions: 32,
  /** The index entries or records that one search may read. */
  searchSteps: 1_000_000,
  searchesAtOnce: 32,
  /** Of the quick kinds, and again of the slow. */
  waitingQueries: 1000,
  /** Far more than a query's gas allows. A reader that takes this long to start or to answer is killed. */
  readerMilliseconds: 120_000,
  /** Calls of broadcast_tx_commit that await their block, and for how long. */
  commitWaiters: 1000,
  commitWaitMilliseconds: 10_000,
  /** For their rate limits. Beyond it, the one that has been quiet for longest starts afresh. */
  rememberedClients: 100_000,
  mempoolTransactions: 5000,
  mempoolBytes: 128 * MEBIBYTE,
} as const;

export const TOO_MANY_QUERIES = 'too many queries are waiting; try again';

/** The node is at a limit or between two runs of its application. The same request may succeed later. */
export class Unavailable extends Error {
  override readonly name = 'Unavailable';
  readonly code = 'UNAVAILABLE';
}

/** This client has had its share for now. */
export class RateLimited extends Unavailable {}

/** An amount that requests share, such as memory or places in a queue. */
export class Allowance {
  readonly #refusal: string;
  #left: number;

  constructor(total: number, refusal: string) {
    this.#left = total;
    this.#refusal = refusal;
  }

  take(amount: number): void {
    if (amount > this.#left) throw new Unavailable(this.#refusal);
    this.#left -= amount;
  }

  giveBack(amount: number): void {
    this.#left += amount;
  }

  async during<Result>(amount: number, work: () => Promise<Result>): Promise<Result> {
    this.take(amount);
    try {
      return await work();
    } finally {
      this.giveBack(amount);
    }
  }
}
