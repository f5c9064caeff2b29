// What each client may have for free: so many requests, and so much of the readers' time.
import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIP, isIPv6, SocketAddress } from 'node:net';
import type { ResponseQuery } from '../codec/schemas/abci.ts';
import { millisecondsSpentOn } from './abci/spent.ts';
import type { Settings } from './home/settings.ts';
import { NODE_LIMITS, RateLimited } from './limits.ts';

/** A client that has been quiet may use this many seconds' worth at once. */
const BURST_SECONDS = 30;

export interface Client {
  /** Counts one request. Throws RateLimited. */
  count(): void;
  /** Runs a query or a simulation after the client's earlier ones, and charges its time. Rejects with RateLimited. */
  spend(query: () => Promise<ResponseQuery>): Promise<ResponseQuery>;
  /** Throws RateLimited if the client has no time left. */
  checkTime(): void;
  /** Runs work of the server's own, such as on JSON, and charges its time even if it throws. */
  charge<Result>(work: () => Result): Result;
}

export const UNLIMITED: Client = {
  count() {},
  spend: (query) => query(),
  checkTime() {},
  charge: (work) => work(),
};

/** Fills at a steady rate. What a query takes is known only afterwards, so it can be overdrawn. */
class Bucket {
  readonly #perSecond: number;
  readonly #refusal: string;
  readonly #clock: () => number;
  /** When it will be full again, in the clock's milliseconds. */
  #fullAt = -Infinity;

  constructor(perSecond: number, what: string, clock: () => number) {
    this.#perSecond = perSecond;
    this.#refusal = `a client may have ${perSecond} ${what} each second`;
    this.#clock = clock;
  }

  check(): void {
    const seconds = (this.#fullAt - this.#clock()) / 1000 - BURST_SECONDS;
    if (seconds >= 0)
      throw new RateLimited(`${this.#refusal}; wait ${Math.floor(seconds) + 1} s and try again`);
  }

  take(amount: number): void {
    if (this.#perSecond > 0)
      this.#fullAt = Math.max(this.#fullAt, this.#clock()) + (amount * 1000) / this.#perSecond;
  }
}

class Account implements Client {
  readonly #requests: Bucket;
  readonly #time: Bucket;
  readonly #clock: () => number;
  #last: Promise<unknown> = Promise.resolve();

  constructor(settings: Settings, clock: () => number) {
    this.#clock = clock;
    this.#requests = new Bucket(settings.clientQueriesPerSecond, 'requests', clock);
    this.#time = new Bucket(settings.clientMillisecondsPerSecond, 'milliseconds of queries', clock);
  }

  count(): void {
    this.#requests.check();
    this.#requests.take(1);
  }

  checkTime(): void {
    this.#time.check();
  }

  charge<Result>(work: () => Result): Result {
    const start = this.#clock();
    try {
      return work();
    } finally {
      this.#time.take(this.#clock() - start);
    }
  }

  /** One at a time, so that a thousand slow ones cannot all get in before the first is charged. */
  spend(query: () => Promise<ResponseQuery>): Promise<ResponseQuery> {
    const answer = this.#last.then(async () => {
      this.#time.check();
      const response = await query();
      this.#time.take(millisecondsSpentOn(response));
      return response;
    });
    this.#last = answer.then(
      () => {},
      () => {},
    );
    return answer;
  }
}

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');

function listOf(networks: readonly string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const network of networks) {
    const [address = '', prefix] = network.split('/');
    if (prefix === undefined) list.addAddress(address, familyOf(address));
    else list.addSubnet(address, Number(prefix), familyOf(address));
  }
  return (address) => list.check(address, familyOf(address));
}

/** One host has a whole /64 of IPv6 addresses to choose from. */
function keyOf(given: string): string {
  if (!isIPv6(given)) return given;
  const { address } = new SocketAddress({ address: given.replace(/%.*/, ''), family: 'ipv6' });
  if (address.includes('.')) return address.slice(address.lastIndexOf(':') + 1);
  const [head = [], tail = []] = address.split('::').map((half) => (half === '' ? [] : half.split(':')));
  return [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail].slice(0, 4).join(':');
}

/** Shared by a node's servers, so that a client has one allowance on all of them. */
export class RateLimits {
  readonly #settings: Settings;
  readonly #clock: () => number;
  readonly #isUnlimited: (address: string) => boolean;
  readonly #isProxy: (address: string) => boolean;
  /** The one that has been quiet for longest comes first. */
  readonly #accounts = new Map<string, Account>();

  constructor(settings: Settings, clock = (): number => performance.now()) {
    this.#settings = settings;
    this.#clock = clock;
    this.#isUnlimited = listOf(settings.unlimitedClients);
    this.#isProxy = listOf(settings.trustedProxies);
  }

  /** `peer` is the address at the other end of the connection. */
  clientOf(peer: string | undefined, headers: IncomingHttpHeaders): Client {
    // Each proxy adds its own peer at the end. What comes before the last stranger is that stranger's word.
    const hops = headers['x-forwarded-for']?.toString().split(',') ?? [];
    let address = peer ?? '';
    while (hops.length > 0 && this.#isProxy(address)) address = (hops.pop() as string).trim();
    if (this.#isUnlimited(address)) return UNLIMITED;
    const key = isIP(address) ? keyOf(address) : 'unknown';
    return {
      count: () => this.#account(key).count(),
      spend: (query) => this.#account(key).spend(query),
      checkTime: () => this.#account(key).checkTime(),
      charge: (work) => this.#account(key).charge(work),
    };
  }

  #account(key: string): Account {
    const account = this.#accounts.get(key) ?? new Account(this.#settings, this.#clock);
    this.#accounts.delete(key);
    this.#accounts.set(key, account);
    if (this.#accounts.size > NODE_LIMITS.rememberedClients)
      this.#accounts.delete(this.#accounts.keys().next().value as string);
    return account;
  }
}
