import type { ChannelName } from '../../ibc/keys.ts';
import { attributeOf } from '../../node/remote/history.ts';
import { keyOf, readPacket, type AnyPacket } from '../../node/remote/packets.ts';
import type { ChainEvent } from '../../store/context.ts';
import type { Endpoint } from '../relayer/endpoint.ts';
import type { TestChain } from './test-chain.ts';

interface Knowledge {
  /** How many of the chain's events it is drawn from. */
  seen: number;
  readonly sent: Map<string, AnyPacket>;
  readonly acks: Map<string, Uint8Array>;
  readonly begun: Map<string, ChannelName>;
  readonly closed: Map<string, ChannelName>;
  readonly types: Set<string>;
}

const nothing = (): Knowledge => ({
  seen: 0,
  sent: new Map(),
  acks: new Map(),
  begun: new Map(),
  closed: new Map(),
  types: new Set(),
});

function learn({ sent, acks, begun, closed, types }: Knowledge, end: Endpoint, event: ChainEvent): void {
  types.add(event.type);
  const attribute = (name: string): string => attributeOf(event, name) ?? '';
  const isOnConnection = attributeOf(event, 'connection_id') === end.connectionId;
  if (!isOnConnection && attribute('encoded_packet_hex') === '') return;
  const name = { portId: attribute('port_id'), channelId: attribute('channel_id') };
  if (event.type === 'channel_open_init') begun.set(name.channelId, name);
  if (event.type === 'channel_close_init' || event.type === 'channel_close') closed.set(name.channelId, name);
  const found = readPacket(event);
  if (found === undefined || !(isOnConnection || found.id === end.clientId)) return;
  const { type, packet, acknowledgement } = found;
  if (type === 'send_packet') sent.set(keyOf('commitments', packet), packet);
  else if (acknowledgement !== undefined) acks.set(keyOf('acks', packet), acknowledgement);
  else if (type !== 'recv_packet') sent.delete(keyOf('commitments', packet));
}

/** Learns what one chain has done on its end of a link, from its events. */
export class Watcher {
  readonly #endpoint: Endpoint;
  #known = nothing();
  #lastSeen: ChainEvent | undefined;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
  }

  /** Sent and not yet settled, oldest first. */
  inFlight(): AnyPacket[] {
    return [...this.#catchUp().sent.values()];
  }

  /** What this chain wrote for a packet that it received. */
  acknowledgement(packet: AnyPacket): Uint8Array | undefined {
    return this.#catchUp().acks.get(keyOf('acks', packet));
  }

  /** The handshakes begun since the last call. Each is given once, so one that is refused is not tried for ever. */
  takeBegun(): ChannelName[] {
    const { begun } = this.#catchUp();
    const names = [...begun.values()];
    begun.clear();
    return names;
  }

  ignoreBegun({ channelId }: ChannelName): void {
    this.#catchUp().begun.delete(channelId);
  }

  closed(): ChannelName[] {
    return [...this.#catchUp().closed.values()];
  }

  hasSeen(type: string): boolean {
    return this.#catchUp().types.has(type);
  }

  /** Gives a function that makes it know again just what it knows now. */
  save(): () => void {
    const [known, lastSeen] = [structuredClone(this.#catchUp()), this.#lastSeen];
    return () => {
      this.#known = structuredClone(known);
      this.#lastSeen = lastSeen;
    };
  }

  #catchUp(): Knowledge {
    const { events } = this.#endpoint.chain as TestChain;
    // The chain was restored without its link.
    if (events[this.#known.seen - 1] !== this.#lastSeen) this.#known = nothing();
    for (const event of events.slice(this.#known.seen)) learn(this.#known, this.#endpoint, event);
    this.#known.seen = events.length;
    this.#lastSeen = events.at(-1);
    return this.#known;
  }
}
