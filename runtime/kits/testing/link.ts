import { ack, type ParsedAck } from '../../../sdk/ack.ts';
import type { ChannelOrder } from '../../../sdk/handles.ts';
import type { Packet } from '../../../sdk/module.ts';
import { fail, quote } from '../../codec/errors.ts';
import { MsgChannelCloseInit } from '../../codec/schemas/ibc-channel.ts';
import { CLOSED, INIT, ORDERED, UNORDERED } from '../../ibc/channel/ends.ts';
import { requireSuccess, type TransactionResult } from '../transactions.ts';
import type { Endpoint, RelayOptions } from './relayer/endpoint.ts';
import { beginChannel, confirmClose, connectEnds, finishChannel } from './relayer/handshakes.ts';
import { Route, type Step } from './relayer/route.ts';
import { Watcher } from './relayer/watcher.ts';
import { relayInRounds, type Agenda, type Work } from './rounds.ts';
import type { Snapshot, TestChain } from './test-chain.ts';

/** Each is a third of an unbonding period, and takes a few blocks: with the usual one, about nineteen years in all. */
const MAX_LEAPS = 1000n;

export interface LinkOptions {
  readonly delayPeriod?: bigint;
}

export interface ChannelOptions {
  readonly portA: string;
  readonly portB: string;
  /** Without it, the module on chain A chooses. */
  readonly version?: string | undefined;
  readonly order?: ChannelOrder | undefined;
}

export interface OpenChannel {
  readonly portA: string;
  readonly portB: string;
  readonly idA: string;
  readonly idB: string;
  readonly version: string;
}

export interface SentPacket extends Packet {
  readonly from: 'a' | 'b';
}

/** One transaction that `relay` made for a packet. */
export interface Relayed {
  readonly step: Step;
  readonly packet: SentPacket;
  /** If it has one by now, and that is in the standard envelope. */
  readonly ack: ParsedAck | undefined;
  /** The same as it was written, in any format. */
  readonly acknowledgement: Uint8Array | undefined;
  /** Why the module refused the packet, if this step delivered it and it did. The ack itself has only a number. */
  readonly cause: string | undefined;
  readonly result: TransactionResult;
}

function checkDuration(nanoseconds: bigint): void {
  if (typeof nanoseconds !== 'bigint' || nanoseconds < 0n)
    fail('INVALID_ARGUMENT', 'give the nanoseconds as a bigint of zero or more');
}

/** The host's line about an error ack comes after all that the module logged. */
function causeOf(
  { destinationChannel, sequence }: Packet,
  { events, log }: TransactionResult,
): string | undefined {
  if (!events.some(({ type }) => type === 'packet_refused')) return undefined;
  return log.split(`: error ack for ${destinationChannel} packet ${sequence}: `).at(-1);
}

/** A connection between two test chains, and its relayer. Every header is signed and every proof verified. */
export class Link {
  readonly #routes: { readonly a: Route; readonly b: Route };
  readonly #a: Endpoint;
  readonly #b: Endpoint;

  /** @internal */
  constructor(a: Endpoint, b: Endpoint, delay: bigint) {
    const [sideA, sideB] = [
      { endpoint: a, watcher: new Watcher(a) },
      { endpoint: b, watcher: new Watcher(b) },
    ];
    this.#routes = { a: new Route(sideA, sideB, delay), b: new Route(sideB, sideA, delay) };
    this.#a = a;
    this.#b = b;
  }

  /** Chain A's client of chain B. */
  get clientIdA(): string {
    return this.#a.clientId;
  }

  get clientIdB(): string {
    return this.#b.clientId;
  }

  get connectionIdA(): string {
    return this.#a.connectionId;
  }

  get connectionIdB(): string {
    return this.#b.connectionId;
  }

  /** All four steps, starting on chain A. A step that fails is thrown, with its `code`. */
  async openChannel({
    portA,
    portB,
    version = '',
    order = 'unordered',
  }: ChannelOptions): Promise<OpenChannel> {
    if (order !== 'ordered' && order !== 'unordered')
      fail('INVALID_ARGUMENT', `order must be ordered or unordered, not ${quote(String(order))}`);
    const name = await beginChannel(
      this.#a,
      portA,
      portB,
      order === 'ordered' ? ORDERED : UNORDERED,
      version,
    );
    this.#routes.a.source.watcher.ignoreBegun(name);
    const far = await finishChannel(this.#a, this.#b, name);
    return { portA, portB, idA: name.channelId, idB: far.channelId, version: far.version };
  }

  /** Both steps, starting on chain A, whose module must agree. */
  async closeChannel({ portA, portB, idA, idB }: OpenChannel): Promise<void> {
    const name = { portId: portA, channelId: idA };
    requireSuccess(await this.#a.submit(MsgChannelCloseInit, name), 'ChannelCloseInit');
    await confirmClose(this.#b, { portId: portB, channelId: idB }, name);
  }

  /** The packets that are sent and not yet settled, oldest first for each chain. */
  pending(): SentPacket[] {
    return (['a', 'b'] as const).flatMap((from) =>
      this.#routes[from].source.watcher.inFlight().map((packet) => ({ ...packet, from })),
    );
  }

  /** One step for one packet, in any order and as often as you like. A refusal is a result. */
  deliver(packet: SentPacket, options?: RelayOptions): Promise<TransactionResult> {
    return this.#routeOf(packet).deliver(packet, options);
  }

  acknowledge(packet: SentPacket, options?: RelayOptions): Promise<TransactionResult> {
    return this.#routeOf(packet).acknowledge(packet, options);
  }

  /** A timeout on close, if the destination's end is closed. */
  timeout(packet: SentPacket, options?: RelayOptions): Promise<TransactionResult> {
    return this.#routeOf(packet).timeout(packet, options);
  }

  /** From now on `relay` does not deliver this packet, but does time it out when it is due. */
  drop(packet: SentPacket): void {
    this.#routeOf(packet).hold(packet, Infinity);
  }

  /** `relay` does not deliver this packet until so many nanoseconds have passed. Later packets may overtake it. */
  delay(packet: SentPacket, nanoseconds: bigint): void {
    checkDuration(nanoseconds);
    this.#routeOf(packet).hold(packet, this.#time + nanoseconds);
  }

  /** Moves both chains' clocks, and updates the clients on the way so that they do not expire. */
  async advanceTime(nanoseconds: bigint): Promise<void> {
    return advanceTogether([this], nanoseconds);
  }

  /** Of both chains, and of which packets are dropped or delayed. */
  snapshot(): Snapshot {
    const chains = [this.#a, this.#b].map(({ chain }) => (chain as TestChain).snapshot());
    const routes = Object.values(this.#routes).map((route) => route.save());
    return {
      async restore() {
        for (const chain of chains) await chain.restore();
        for (const restore of routes) restore();
      },
    };
  }

  /**
   * Relays packets, acks, timeouts, and the handshakes that modules began, until nothing is left that can be.
   * If a transaction fails, the rest is still relayed and then the first failure is thrown, with its `code`.
   */
  async relay(): Promise<Relayed[]> {
    const relayed: Relayed[] = [];
    await relayInRounds([this.agenda((step) => relayed.push(step))]);
    return relayed;
  }

  /** @internal */
  get ends(): readonly Endpoint[] {
    return [this.#a, this.#b];
  }

  /** @internal */
  agenda(record: (step: Relayed) => unknown): Agenda {
    return {
      openings: () => this.#openings(),
      packets: () => this.#packets(record),
      closings: () => this.#closings(),
    };
  }

  /** @internal One step. A failure is thrown. */
  async take(step: Step, packet: SentPacket): Promise<Relayed> {
    const route = this.#routes[packet.from];
    const result = requireSuccess(
      await route[step](packet),
      `${step} of packet ${packet.sequence} from ${packet.sourceChannel}`,
    );
    const acknowledgement = route.destination.watcher.acknowledgement(packet);
    const parsed = acknowledgement && ack.parse(acknowledgement);
    return { step, packet, ack: parsed, acknowledgement, cause: causeOf(packet, result), result };
  }

  /** The later of the two clocks. */
  get #time(): bigint {
    const [timeA, timeB] = [this.#a.chain.time, this.#b.chain.time];
    return timeA > timeB ? timeA : timeB;
  }

  #routeOf(packet: SentPacket | undefined): Route {
    const from = packet?.from;
    return from === 'a' || from === 'b'
      ? this.#routes[from]
      : fail('INVALID_ARGUMENT', "give one of the packets in the link's pending()");
  }

  async *#openings(): Work {
    for (const { source, destination } of Object.values(this.#routes)) {
      for (const name of source.watcher.takeBegun()) {
        if ((await source.endpoint.channel(name))?.state === INIT)
          yield () => finishChannel(source.endpoint, destination.endpoint, name);
      }
    }
  }

  async *#packets(record: (step: Relayed) => unknown): Work {
    // The block that moves a clock can run a scheduled call, which can send.
    if (this.pending().length > 0) await this.#a.matchClocks();
    for (const packet of this.pending()) {
      await this.#a.matchClocks();
      const step = await this.#routes[packet.from].nextStep(packet);
      if (step !== undefined) yield async () => record(await this.take(step, packet));
    }
  }

  async *#closings(): Work {
    for (const { source, destination } of Object.values(this.#routes)) {
      for (const name of source.watcher.closed()) {
        const farName = (await source.endpoint.channel(name))?.counterparty;
        const far = farName?.channelId ? await destination.endpoint.channel(farName) : undefined;
        if (farName && far && far.state !== CLOSED && far.state !== INIT)
          yield () => confirmClose(destination.endpoint, farName, name);
      }
    }
  }
}

/** Brings all the links' chains to one time, this far after the latest of them. */
export async function advanceTogether(links: readonly Link[], nanoseconds: bigint): Promise<void> {
  checkDuration(nanoseconds);
  const ends = links.flatMap((link) => link.ends);
  if (ends.length === 0) return;
  const latest = (): bigint => ends.map(({ chain }) => chain.time).reduce((a, b) => (a > b ? a : b));
  const longest = ends.map(({ chain }) => chain.unbondingPeriod).reduce((a, b) => (a < b ? a : b)) / 3n;
  if (nanoseconds > MAX_LEAPS * longest)
    fail('LIMIT', `a link moves at most ${MAX_LEAPS * longest} nanoseconds at once`);
  const target = latest() + nanoseconds;
  do {
    const until = target - latest() > longest ? latest() + longest : target;
    for (const end of ends) await end.keepClientAlive(until - end.chain.time);
    for (const { chain } of ends) if (chain.time < until) await chain.advanceTime(until - chain.time);
  } while (latest() < target);
}

/** Creates a light client of each chain on the other, and a connection. `delayPeriod` is in nanoseconds. */
export async function connect(
  a: TestChain,
  b: TestChain,
  { delayPeriod = 0n }: LinkOptions = {},
): Promise<Link> {
  if (a === b) fail('INVALID_ARGUMENT', 'a link needs two chains');
  return new Link(...(await connectEnds(a, b, delayPeriod)), delayPeriod);
}
