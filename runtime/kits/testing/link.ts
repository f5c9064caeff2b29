import { ack, type ParsedAck } from '../../../sdk/ack.ts';
import type { ChannelOrder } from '../../../sdk/handles.ts';
import type { Packet } from '../../../sdk/module.ts';
import { fail, ifRefused, quote } from '../../codec/errors.ts';
import { MsgChannelCloseInit } from '../../codec/schemas/ibc-channel.ts';
import { CLOSED, INIT, ORDERED, UNORDERED } from '../../ibc/channel/ends.ts';
import { causeOf } from '../../node/remote/causes.ts';
import { keyOf, sightingsIn } from '../../node/remote/packets.ts';
import { beginChannel, confirmClose, finishChannel } from '../relayer/channels.ts';
import { openConnection, registerCounterparty } from '../relayer/connections.ts';
import { answerRequest, collectFees, earnedFees, openRequests } from '../relayer/duties.ts';
import { Endpoint, submitDraft, type RelayOptions } from '../relayer/endpoint.ts';
import { Route, type Step } from '../relayer/route.ts';
import { requireSuccess, type TransactionResult } from '../transactions.ts';
import { warnOfUnknown } from '../unknown-options.ts';
import { relayInRounds, type Agenda, type Work } from './rounds.ts';
import type { Snapshot, TestChain } from './test-chain.ts';
import { Watcher } from './watcher.ts';

/** Each is a third of an unbonding period, and takes a few blocks: with the usual one, about nineteen years in all. */
const MAX_LEAPS = 1000n;

export interface LinkOptions {
  /** Of the connection, in nanoseconds. */
  readonly delayPeriod?: bigint;
  /** With 2, the clients are made each other's counterparties, and there is no connection. */
  readonly version?: 1 | 2;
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

type Side = 'a' | 'b';
const OTHER = { a: 'b', b: 'a' } as const;

/** In a packet of IBC v2 the channels are clients, and the data is the payload's value. */
export interface SentPacket extends Packet {
  readonly from: Side;
  /** Only a packet of IBC v2 has it. */
  readonly payload?: { readonly version: string; readonly encoding: string };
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

function refusalIn(result: TransactionResult): string | undefined {
  if (!result.events.some(({ type }) => type === 'packet_refused')) return undefined;
  const written = sightingsIn(result, 'write_acknowledgement').at(-1);
  return written && causeOf(written);
}

/** Two test chains with a client of each other, and their relayer. Every header is signed and every proof verified. */
export class Link {
  readonly #routes: Record<Side, Route>;
  readonly #watchers: Record<Side, Watcher>;
  readonly #a: Endpoint;
  readonly #b: Endpoint;
  /** The destination's time before which a packet is not delivered. Infinity for one that is dropped. */
  #heldUntil = new Map<string, bigint | number>();

  /** @internal */
  constructor(a: Endpoint, b: Endpoint, delay: bigint) {
    this.#routes = { a: new Route(a, b, delay), b: new Route(b, a, delay) };
    this.#watchers = { a: new Watcher(a), b: new Watcher(b) };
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

  /** Empty on a link of version 2. */
  get connectionIdA(): string {
    return this.#a.connectionId;
  }

  get connectionIdB(): string {
    return this.#b.connectionId;
  }

  /** All four steps, starting on chain A. A step that fails is thrown, with its `code`. */
  async openChannel(options: ChannelOptions): Promise<OpenChannel> {
    warnOfUnknown('openChannel', options, ['portA', 'portB', 'version', 'order']);
    const { portA, portB, version = '', order = 'unordered' } = options;
    if (order !== 'ordered' && order !== 'unordered')
      fail('INVALID_ARGUMENT', `order must be ordered or unordered, not ${quote(String(order))}`);
    if (this.connectionIdA === '')
      fail('INVALID_ARGUMENT', 'a link of version 2 has no channels: send by clientIdA');
    const ordering = order === 'ordered' ? ORDERED : UNORDERED;
    const name = await beginChannel(this.#a, { portId: portA, farPortId: portB, ordering, version });
    this.#watchers.a.ignoreBegun(name);
    const far = await finishChannel(this.#a, this.#b, name);
    return { portA, portB, idA: name.channelId, idB: far.channelId, version: far.version };
  }

  /** Both steps, starting on chain A, whose module must agree. */
  async closeChannel({ portA, idA }: OpenChannel): Promise<void> {
    const name = { portId: portA, channelId: idA };
    requireSuccess(await this.#a.submit(MsgChannelCloseInit, name), 'ChannelCloseInit');
    await confirmClose(this.#a, this.#b, name);
  }

  /** The packets that are sent and not yet settled, oldest first for each chain. */
  pending(): SentPacket[] {
    return (['a', 'b'] as const).flatMap((from) =>
      this.#watchers[from].inFlight().map((packet) => ({ ...packet, from })),
    );
  }

  /** One step for one packet, in any order and as often as you like. A refusal is a result. */
  deliver(packet: SentPacket, options?: RelayOptions): Promise<TransactionResult> {
    return submitDraft(this.#routeOf(packet).deliver(packet), options);
  }

  async acknowledge(packet: SentPacket, options?: RelayOptions): Promise<TransactionResult> {
    const route = this.#routeOf(packet);
    const acknowledgement =
      this.#acknowledgementOf(packet) ??
      fail('NOT_FOUND', `packet ${packet.sequence} has no acknowledgement yet`);
    return submitDraft(route.acknowledge(packet, acknowledgement), options);
  }

  /** A timeout on close, if the destination's end is closed. */
  async timeout(packet: SentPacket, options?: RelayOptions): Promise<TransactionResult> {
    return submitDraft(await this.#routeOf(packet).timeout(packet), options);
  }

  /** From now on `relay` does not deliver this packet, but does time it out when it is due. */
  drop(packet: SentPacket): void {
    this.#heldUntil.set(this.#nameOf(packet), Infinity);
  }

  /** `relay` does not deliver this packet until so many nanoseconds have passed. Later packets may overtake it. */
  delay(packet: SentPacket, nanoseconds: bigint): void {
    checkDuration(nanoseconds);
    this.#heldUntil.set(this.#nameOf(packet), this.#time + nanoseconds);
  }

  /** Moves both chains' clocks, and updates the clients on the way so that they do not expire. */
  async advanceTime(nanoseconds: bigint): Promise<void> {
    return advanceTogether([this], nanoseconds);
  }

  /** Of both chains, and of which packets are dropped or delayed. */
  snapshot(): Snapshot {
    const chains = [this.#a, this.#b].map(({ chain }) => (chain as TestChain).snapshot());
    const watchers = Object.values(this.#watchers).map((watcher) => watcher.save());
    const heldUntil = new Map(this.#heldUntil);
    return {
      restore: async () => {
        for (const chain of chains) await chain.restore();
        for (const restore of watchers) restore();
        this.#heldUntil = new Map(heldUntil);
      },
    };
  }

  /**
   * Relays packets, acks, timeouts, the handshakes that modules began and the proofs that flows asked for, until
   * nothing is left that can be, and collects its fees.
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
      proofs: () => this.#proofs(),
      closings: () => this.#closings(),
      fees: () => this.#fees(),
    };
  }

  /** @internal One step. A failure is thrown. */
  async take(step: Step, packet: SentPacket): Promise<Relayed> {
    const result = requireSuccess(
      await this[step](packet),
      `${step} of packet ${packet.sequence} from ${packet.sourceChannel}`,
    );
    const acknowledgement = this.#acknowledgementOf(packet);
    const parsed = acknowledgement && ack.parse(acknowledgement);
    return { step, packet, ack: parsed, acknowledgement, cause: refusalIn(result), result };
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

  #nameOf(packet: SentPacket): string {
    this.#routeOf(packet);
    return `${packet.from} ${keyOf('commitments', packet)}`;
  }

  #acknowledgementOf(packet: SentPacket): Uint8Array | undefined {
    return this.#watchers[OTHER[packet.from]].acknowledgement(packet);
  }

  async *#openings(): Work {
    for (const side of ['a', 'b'] as const) {
      const { source, destination } = this.#routes[side];
      for (const name of this.#watchers[side].takeBegun())
        if ((await source.channel(name))?.state === INIT)
          yield () => finishChannel(source, destination, name);
    }
  }

  async *#packets(record: (step: Relayed) => unknown): Work {
    // The block that moves a clock can run a scheduled call, which can send.
    if (this.pending().length > 0) await this.#a.matchClocks();
    for (const packet of this.pending()) {
      await this.#a.matchClocks();
      const route = this.#routes[packet.from];
      const step = await route.nextStep(packet);
      const isHeld = route.destination.chain.time < (this.#heldUntil.get(this.#nameOf(packet)) ?? 0n);
      if (step === undefined || (step === 'deliver' && isHeld)) continue;
      if (step === 'acknowledge' && this.#acknowledgementOf(packet) === undefined) continue;
      yield async () => record(await this.take(step, packet));
    }
  }

  /** To ask a module is to run it, so only one that has had work is asked. One that is paused has none. */
  async *#proofs(): Work {
    for (const side of ['a', 'b'] as const) {
      if (!this.#watchers[side].hasSeen('module-state_request')) continue;
      const {
        source,
        destination: { chain },
      } = this.#routes[side];
      for (const request of (await openRequests(source).catch(ifRefused)) ?? []) {
        if (chain.time < request.notBefore) await chain.advanceTime(request.notBefore - chain.time);
        const step = `proving ${chain.chainId}'s state for the request ${request.id}`;
        const explain = (error: Error): never => {
          error.message = `${step} failed: ${error.message}`;
          throw error;
        };
        yield async () =>
          requireSuccess(await submitDraft(answerRequest(source, request)).catch(explain), step);
      }
    }
  }

  async *#fees(): Work {
    for (const side of ['a', 'b'] as const) {
      if (!this.#watchers[side].hasSeen('module-relayer_fee')) continue;
      const { source } = this.#routes[side];
      for (const ids of (await earnedFees(source).catch(ifRefused)) ?? [])
        yield () => collectFees(source, ids);
    }
  }

  async *#closings(): Work {
    for (const side of ['a', 'b'] as const) {
      const { source, destination } = this.#routes[side];
      for (const name of this.#watchers[side].closed()) {
        const farName = (await source.channel(name))?.counterparty;
        const far = farName?.channelId ? await destination.channel(farName) : undefined;
        if (far && far.state !== CLOSED && far.state !== INIT)
          yield () => confirmClose(source, destination, name);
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

/** Creates a light client of each chain on the other, and joins the two. */
export async function connect(a: TestChain, b: TestChain, options: LinkOptions = {}): Promise<Link> {
  warnOfUnknown('connect', options, ['delayPeriod', 'version']);
  const { delayPeriod = 0n, version = 1 } = options;
  if (a === b) fail('INVALID_ARGUMENT', 'a link needs two chains');
  if (version !== 1 && version !== 2)
    fail('INVALID_ARGUMENT', `the version of a link is the number 1 or 2, not ${quote(String(version))}`);
  if (version === 2 && delayPeriod !== 0n) fail('INVALID_ARGUMENT', 'IBC v2 has no delay period');
  const [endA, endB] = [new Endpoint(a, b), new Endpoint(b, a)];
  await endA.createClient();
  await endB.createClient();
  if (version === 1) {
    await openConnection(endA, endB, delayPeriod);
  } else {
    await registerCounterparty(endA, endB);
    await registerCounterparty(endB, endA);
  }
  return new Link(endA, endB, delayPeriod);
}
