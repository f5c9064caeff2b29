// The queries that wait for a reader. What one will cost is known only afterwards, so they are sorted into kinds, and
// the kinds take turns: a flood of one delays another by a query, and not by the flood.
import { fullPath, SIMULATE_PATH } from '../../chain/queries.ts';
import type { Input } from '../../codec/protobuf.ts';
import { queries } from '../../codec/queries.ts';
import { RequestQuery, type ResponseQuery } from '../../codec/schemas/abci.ts';
import { QueryCallRequest } from '../../codec/schemas/module.ts';
import { Allowance, NODE_LIMITS, TOO_MANY_QUERIES, Unavailable } from '../limits.ts';

/** Any path can be made slow by a large request, which must not give that path a bad name. */
const LARGE_BYTES = 64 * 1024;
/** A path on which a query took this long counts as slow for a while. */
const SLOW = { milliseconds: 100, forMilliseconds: 10_000 };

export interface Waiting extends Omit<PromiseWithResolvers<ResponseQuery>, 'promise'> {
  readonly request: Input<RequestQuery>;
  readonly encoded: Uint8Array;
  readonly kind: string;
  readonly isSimulation: boolean;
  leave(): void;
}

function calledMethod(data: Uint8Array = new Uint8Array()): string {
  try {
    const { module, method } = QueryCallRequest.decode(data);
    return `${module} ${method}`;
  } catch {
    // The reader will say what is wrong with it.
    return '';
  }
}

/** The path, unless a stranger chooses what it costs. Those kinds have no first slash, and are always slow. */
function kindOf(path: string, data: Uint8Array | undefined, size: number): string {
  if (size > LARGE_BYTES) return 'large';
  if (path === SIMULATE_PATH) return 'simulation';
  if (path === queries.module.Methods.path) return 'methods';
  return path === queries.module.Call.path ? `call ${calledMethod(data)}` : path;
}

export class QueryQueue {
  /** The kind whose turn is next comes first. None is empty. */
  readonly #kinds = new Map<string, Set<Waiting>>();
  /** Until when each of these paths counts as slow. */
  readonly #slowPaths = new Map<string, number>();
  /** Apart, so that slow queries cannot fill the places of quick ones. */
  readonly #quickPlaces = new Allowance(NODE_LIMITS.waitingQueries, TOO_MANY_QUERIES);
  readonly #slowPlaces = new Allowance(NODE_LIMITS.waitingQueries, TOO_MANY_QUERIES);
  readonly #patience: number;
  #size = 0;

  /** A query that has waited for `patience` milliseconds is refused. */
  constructor(patience: number = NODE_LIMITS.requestMilliseconds) {
    this.#patience = patience;
  }

  get size(): number {
    return this.#size;
  }

  /** Whoever takes the query settles the promise. Throws Unavailable if there is no room. */
  add(request: Input<RequestQuery>): Promise<ResponseQuery> {
    const [path, encoded] = [fullPath(request.path ?? ''), RequestQuery.encode(request)];
    const kind = kindOf(path, request.data, encoded.length);
    const places = this.isSlow(kind) ? this.#slowPlaces : this.#quickPlaces;
    places.take(1);
    const { promise, resolve, reject } = Promise.withResolvers<ResponseQuery>();
    const others = this.#kinds.get(kind) ?? new Set();
    const timer = setTimeout(() => (leave(), reject(new Unavailable(TOO_MANY_QUERIES))), this.#patience);
    const leave = (): void => {
      clearTimeout(timer);
      places.giveBack(1);
      this.#size--;
      others.delete(waiting);
      if (others.size === 0) this.#kinds.delete(kind);
    };
    const waiting = { request, encoded, kind, isSimulation: path === SIMULATE_PATH, resolve, reject, leave };
    this.#kinds.set(kind, others.add(waiting));
    this.#size++;
    return promise;
  }

  /** The query whose turn it is. It stays until it is taken. */
  next({ mayBeSlow }: { mayBeSlow: boolean }): Waiting | undefined {
    for (const [kind, [first]] of this.#kinds) if (mayBeSlow || !this.isSlow(kind)) return first;
    return undefined;
  }

  take(waiting: Waiting): void {
    waiting.leave();
    const others = this.#kinds.get(waiting.kind);
    if (others === undefined) return;
    this.#kinds.delete(waiting.kind);
    this.#kinds.set(waiting.kind, others);
  }

  takeAll(): Waiting[] {
    const all = [...this.#kinds.values()].flatMap((each) => [...each]);
    for (const waiting of all) waiting.leave();
    return all;
  }

  isSlow(kind: string): boolean {
    return !kind.startsWith('/') || performance.now() < (this.#slowPaths.get(kind) ?? 0);
  }

  noteTime(kind: string, milliseconds: number): void {
    if (milliseconds < SLOW.milliseconds || !kind.startsWith('/')) return;
    const now = performance.now();
    for (const [path, until] of this.#slowPaths) if (until <= now) this.#slowPaths.delete(path);
    this.#slowPaths.set(kind, now + SLOW.forMilliseconds);
  }
}
