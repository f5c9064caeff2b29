// What should happen to tokens on a network of chains, by the rules of ICS-20, forwarding and rate limits. It shares no
// code with the modules. A token is named by its path, a route by its id, and time is a count of hours.
//
// An end is { chain, id, peer }. A hostile chain has no ledger here: it sends and answers as it likes.
// A plan is { hops: [{ channel, hours, retries }], receiver, call, refuses }: what a packet's receiver and memo ask for.

export const NOBODY = 'nobody';

class Refusal extends Error {}

function refuse(reason) {
  throw new Refusal(reason);
}

const prefixOf = ({ id }) => `transfer/${id}/`;

export class Model {
  hour = 0;
  /** Packets that are not settled. `answer` is undefined until the ack is written. */
  flights = [];
  /** How often each kind of thing has happened. */
  seen;
  #ends;
  #state;

  /** `balances` are by `<chain> <holder> <path>`, where a route's escrow is held by its id. */
  constructor(ends, balances, seen) {
    this.#ends = ends;
    this.seen = seen;
    this.#state = { balances: { ...balances }, limits: {}, paused: {}, sequences: {}, windows: 0 };
  }

  /** As `{ chain, holder, path, amount }`, with those that have fallen to 0. */
  get balances() {
    return Object.entries(this.#state.balances).map(([key, amount]) => {
      const [chain, holder, path] = key.split(' ');
      return { chain, holder, path, amount };
    });
  }

  supply(chain, path) {
    const held = this.balances.filter((each) => each.chain === chain && each.path === path);
    return held.reduce((sum, { amount }) => sum + amount, 0n);
  }

  isPaused(chain, module) {
    return this.#state.paused[`${chain} ${module}`] ?? false;
  }

  setPaused(chain, module, isPaused) {
    this.#state.paused[`${chain} ${module}`] = isPaused;
  }

  hasLimit(end, path) {
    return this.#state.limits[`${end.chain} ${path}`]?.[end.id] !== undefined;
  }

  /** Each of these four says whether the transaction should succeed. */
  setLimit(end, path, quota) {
    return this.#attempt(() => {
      this.#requireRunning(end.chain, 'ibc/rate-limit');
      if (!this.hasLimit(end, path)) {
        this.#requireRunning(end.chain, 'transfer');
        if (this.supply(end.chain, path) === 0n) refuse('no supply');
      }
      (this.#state.limits[`${end.chain} ${path}`] ??= {})[end.id] = this.#window(end, path, quota);
    });
  }

  send(end, { sender, path, amount, hours, plan }) {
    return this.#attempt(() => {
      this.#requireRunning(end.chain, 'transfer');
      this.#add(end.chain, sender, path, -amount);
      this.#depart(end, { sender, path, amount, hours, plan });
    });
  }

  deliver(flight) {
    if (this.isPaused(flight.end.peer.chain, 'transfer')) return false;
    if (!this.#attempt(() => this.#arrive(flight))) flight.answer = 'error';
    flight.isDelivered = true;
    return true;
  }

  settle(flight, outcome) {
    const { end, path, amount, incoming } = flight;
    return this.#attempt(() => {
      this.#requireRunning(end.chain, 'transfer');
      if (outcome !== 'success') {
        if (!path.startsWith(prefixOf(end))) this.#add(end.chain, end.id, path, -amount);
        this.#uncount(end, path, 'send', amount, flight.counted);
        if (incoming === undefined) this.#add(end.chain, flight.sender, path, amount);
      } else this.#confirm(end, path, 'send', amount, flight.counted);
      this.flights = this.flights.filter((each) => each !== flight);
      this.#note(
        `${incoming ? 'hop' : 'transfer'} ${outcome} on ${end.id.startsWith('channel') ? 'classic' : 'v2'}`,
      );
      if (incoming !== undefined) this.#endHop(flight, outcome);
    });
  }

  /** A packet that a hostile chain makes up. */
  forge(end, fields) {
    return this.#launch(end, { ...fields, hours: Infinity });
  }

  #note(kind) {
    this.seen[kind] = (this.seen[kind] ?? 0) + 1;
  }

  #attempt(work) {
    const [state, flights] = [structuredClone(this.#state), [...this.flights]];
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      [this.#state, this.flights] = [state, flights];
      this.#note(error.message);
      return false;
    }
  }

  #requireRunning(chain, module) {
    if (this.isPaused(chain, module)) refuse('paused');
  }

  #add(chain, holder, path, amount) {
    const { balances } = this.#state;
    const key = `${chain} ${holder} ${path}`;
    balances[key] = (balances[key] ?? 0n) + amount;
    if (balances[key] < 0n) refuse('not there');
  }

  /** `moving` is what has left its holder and is not yet burnt or in escrow. */
  #window(end, path, quota, moving = 0n) {
    const value = this.supply(end.chain, path) + moving;
    const index = Math.floor(this.hour / quota.hours);
    const [flow, settled] = [
      { send: 0n, receive: 0n },
      { send: 0n, receive: 0n },
    ];
    return { quota, value, index, id: ++this.#state.windows, flow, settled };
  }

  #count(end, path, direction, amount) {
    const limits = this.#state.limits[`${end.chain} ${path}`];
    if (limits === undefined) return undefined;
    this.#requireRunning(end.chain, 'ibc/rate-limit');
    let limit = limits[end.id];
    if (limit === undefined) return undefined;
    if (limit.index !== Math.floor(this.hour / limit.quota.hours))
      limit = limits[end.id] = this.#window(end, path, limit.quota, direction === 'send' ? amount : 0n);
    limit.flow[direction] += amount;
    const net = limit.flow[direction] - limit.settled[direction === 'send' ? 'receive' : 'send'];
    if (limit.value > 0n && net * 100n > limit.value * limit.quota[direction]) refuse('rate limit');
    return limit.id;
  }

  /** The window that counted a transfer, if it is still open and can be told. */
  #counting(end, path, id) {
    const limit = this.#state.limits[`${end.chain} ${path}`]?.[end.id];
    return id !== undefined && limit.id === id && !this.isPaused(end.chain, 'ibc/rate-limit') && limit;
  }

  #uncount(end, path, direction, amount, id) {
    const limit = this.#counting(end, path, id);
    if (limit) limit.flow[direction] -= amount;
  }

  #confirm(end, path, direction, amount, id) {
    const limit = this.#counting(end, path, id);
    if (limit) limit.settled[direction] += amount;
  }

  #launch(end, fields) {
    const { sequences } = this.#state;
    const key = `${end.chain} ${end.id}`;
    sequences[key] = (sequences[key] ?? 0n) + 1n;
    const flight = { ...fields, end, sequence: sequences[key], lastHour: this.hour + fields.hours };
    this.flights.push(flight);
    return flight;
  }

  #depart(end, fields) {
    const { path, amount } = fields;
    const counted = this.#count(end, path, 'send', amount);
    if (!path.startsWith(prefixOf(end))) this.#add(end.chain, end.id, path, amount);
    this.#launch(end, { ...fields, counted });
  }

  #arrive(flight) {
    const { end: from, amount, plan } = flight;
    const end = from.peer;
    const isHome = flight.path.startsWith(prefixOf(from));
    const path = isHome ? flight.path.slice(prefixOf(from).length) : prefixOf(end) + flight.path;
    const counted = this.#count(end, path, 'receive', amount);
    if (isHome) this.#add(end.chain, end.id, path, -amount);

    const [hop, ...hops] = plan.hops;
    if (hop !== undefined) {
      this.#requireRunning(end.chain, 'ibc/forward');
      const next =
        this.#ends.find(({ chain, id }) => chain === end.chain && id === hop.channel) ?? refuse('no route');
      const incoming = { flight, isHome, counted };
      return this.#depart(next, { ...hop, path, amount, plan: { ...plan, hops }, incoming });
    }
    if (plan.receiver === NOBODY) refuse('no receiver');
    if (plan.call === 'dest_callback') this.#requireRunning(end.chain, 'ibc/callbacks');
    if (plan.call !== undefined) {
      this.#requireRunning(end.chain, plan.receiver);
      if (plan.refuses) refuse('callback refused');
      this.#note('callback');
    }
    this.#add(end.chain, plan.receiver, path, amount);
    this.#confirm(end, path, 'receive', amount, counted);
    flight.answer = 'success';
  }

  #endHop(flight, outcome) {
    const { end, path, amount, hours, plan, retries, incoming } = flight;
    const again = { path, amount, hours, plan, incoming, retries: retries - 1 };
    const mayRetry = outcome === 'timeout' && retries > 0 && !this.isPaused(end.chain, 'ibc/forward');
    if (mayRetry && this.#attempt(() => this.#depart(end, again))) return this.#note('retry');
    incoming.flight.answer = outcome === 'success' ? 'success' : 'error';
    const back = incoming.flight.end.peer;
    if (outcome === 'success') return this.#confirm(back, path, 'receive', amount, incoming.counted);
    if (incoming.isHome) this.#add(back.chain, back.id, path, amount);
    this.#uncount(back, path, 'receive', amount, incoming.counted);
  }
}
