// Follows a packet over every hop, through the chains whose nodes the user gave.
//
// No chain says which packet continues which. But one that forwards defers its ack and sends in the same message, and
// one that tries again sends in the message that settles its last try. That holds for ibc-go's middleware too.
import { ack } from '../../../sdk/ack.ts';
import { equalBytes } from '../../codec/bytes.ts';
import { ifRefused } from '../../codec/errors.ts';
import { Any } from '../../codec/schemas/base.ts';
import { Channel } from '../../codec/schemas/ibc-channel.ts';
import { ConnectionEnd } from '../../codec/schemas/ibc-connection.ts';
import { ClientState } from '../../codec/schemas/tendermint-client.ts';
import { CLIENT_STATE_KEY, IBC_STORE } from '../../ibc/client/client-store.ts';
import { isChannelId } from '../../ibc/identifiers.ts';
import { channelKey, connectionKey, type ChannelName } from '../../ibc/keys.ts';
import { destinationOf, sourceOf } from '../../ibc/packet/packet.ts';
import { causeOf, isRefusal } from './causes.ts';
import { eventsOfMessage, type History, type Occasion } from './history.ts';
import { findPacket, keyOf, sightingsIn, type AnyPacket, type Sighting } from './packets.ts';
import { relayingOf } from './relaying.ts';

/** Of one journey, with every try counted. */
const MAX_HOPS = 100;
/** It is for the module's author, who has it in the transaction's log. */
const STACK = /\n +at [^]*/;
const TIMED_OUT = 'the packet timed out before it was received';

/** One packet of a journey. */
export interface Hop {
  /** Chain ids. One is undefined if its client does not tell it and no node that was given has the packet. */
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly sourcePort: string;
  /** In IBC v2, these two are clients. */
  readonly sourceChannel: string;
  readonly destinationChannel: string;
  readonly destinationPort: string;
  readonly sequence: bigint;
  /** How many hops come before it. Each try of a hop has the same. */
  readonly depth: number;
  /** `unknown` is for a packet that is settled in a way that the nodes cannot tell. */
  readonly status: 'in flight' | 'awaiting ack' | 'success' | 'error' | 'timeout' | 'unknown';
  /** Whether the chain that sent it has had its ack or its timeout. */
  readonly settled: boolean;
  /** Of an error or a timeout. It is the word of a node, and of the module that refused. */
  readonly cause: string | undefined;
  /** The hash of the transaction that delivered it. */
  readonly receivedIn: string | undefined;
}

export interface Journey {
  /** As the first chain has it, so it is `pending` until the ack or the timeout is back there. */
  readonly outcome: 'pending' | 'success' | 'error' | 'timeout' | 'unknown';
  /** Each is followed by those that continue it. */
  readonly hops: readonly Hop[];
  /** Where the failure began. */
  readonly failure: { readonly chainId: string | undefined; readonly cause: string } | undefined;
  /** The chains on its way for which no node was given. The journey may go on beyond them. */
  readonly unseen: readonly string[];
}

interface Place {
  readonly chainId: string | undefined;
  readonly history: History | undefined;
}

interface Followed {
  readonly failure: Journey['failure'];
  /** The event of its ack or its timeout on its source. */
  readonly settling: Sighting | undefined;
}

/** The id of the chain at the other end of a channel, or of a client. */
async function chainBehind(history: History, name: ChannelName): Promise<string | undefined> {
  const read = async (key: string): Promise<Uint8Array> =>
    (await history.read(IBC_STORE, key)) ?? new Uint8Array();
  let clientId = name.channelId;
  if (isChannelId(clientId)) {
    const [connectionId = ''] = Channel.decode(await read(channelKey(name))).connectionHops;
    ({ clientId } = ConnectionEnd.decode(await read(connectionKey(connectionId))));
  }
  return ClientState.unpack(Any.decode(await read(`clients/${clientId}/${CLIENT_STATE_KEY}`))).chainId;
}

const beside = (sighting: Sighting, type: Sighting['type']): Sighting[] =>
  sightingsIn(sighting.occasion, type, eventsOfMessage(sighting.occasion, sighting.event));

async function findSettling(source: History, packet: AnyPacket): Promise<[isSettled: boolean, Sighting?]> {
  // Undefined if the node refuses to say, and then only an event settles it.
  const isCommitted = await source.read(IBC_STORE, keyOf('commitments', packet)).then(Boolean, ifRefused);
  if (isCommitted) return [false];
  for (const type of ['acknowledge_packet', 'timeout_packet'] as const) {
    const found = await findPacket(source, type, packet.sourceChannel, packet.sequence);
    if (found !== undefined) return [true, found];
  }
  return [isCommitted === false];
}

function verdictOf(
  isSettled: boolean,
  settling: Sighting | undefined,
  received: Sighting | undefined,
  written: Sighting | undefined,
): [Hop['status'], string?] {
  if (settling?.type === 'timeout_packet') return ['timeout', TIMED_OUT];
  const bytes =
    written?.acknowledgement ??
    (settling && relayingOf(settling.occasion.transaction, settling.event)?.acknowledgement);
  if (bytes === undefined) return [isSettled ? 'unknown' : received ? 'awaiting ack' : 'in flight'];
  const parsed = ack.parse(bytes);
  if (parsed?.success !== false && !(written && isRefusal(written))) return ['success'];
  return [
    'error',
    (written && causeOf(written)?.replace(STACK, '')) ??
      (parsed?.success === false ? parsed.error : 'no cause was given'),
  ];
}

class Follower {
  readonly #histories: readonly History[];
  readonly #hops: Hop[] = [];
  readonly #unseen = new Set<string>();

  constructor(histories: readonly History[]) {
    this.#histories = histories;
  }

  /** From the event of its sending, or of its receipt. */
  async journey(history: History, { type, packet }: Sighting): Promise<Journey> {
    const here = { chainId: history.chainId, history };
    const { failure } = await (type === 'send_packet'
      ? this.#follow(packet, here, await this.#across(history, sourceOf(packet)), 0)
      : this.#follow(packet, await this.#across(history, destinationOf(packet)), here, 0));
    const { status, settled } = this.#hops[0] as Hop;
    const outcome = settled ? (status as Journey['outcome']) : 'pending';
    return { outcome, hops: this.#hops, failure, unseen: [...this.#unseen] };
  }

  async #across(history: History, name: ChannelName): Promise<Place> {
    const chainId = await chainBehind(history, name).catch(ifRefused);
    const found = this.#histories.find((each) => each.chainId === chainId);
    if (chainId !== undefined && found === undefined) this.#unseen.add(chainId);
    return { chainId, history: found };
  }

  /** Many chains have a channel of that name, so the whole packet must be the same. */
  async #findReceipt(packet: AnyPacket, { chainId, history }: Place): Promise<[History, Sighting] | []> {
    const isIt = ({ packet: other }: Sighting): boolean =>
      other.sourceChannel === packet.sourceChannel &&
      other.timeoutTimestamp === packet.timeoutTimestamp &&
      equalBytes(other.data, packet.data);
    for (const each of chainId === undefined ? this.#histories : history ? [history] : []) {
      const found = await findPacket(each, 'recv_packet', packet.destinationChannel, packet.sequence, isIt);
      if (found !== undefined) return [each, found];
    }
    return [];
  }

  async #follow(packet: AnyPacket, source: Place, destination: Place, depth: number): Promise<Followed> {
    const { sourcePort, sourceChannel, destinationPort, destinationChannel, sequence } = packet;
    // The source is asked first, so that the destination's answer is never the older.
    const [settled, settling] = source.history ? await findSettling(source.history, packet) : [false];
    const [there, received] =
      settling?.type === 'timeout_packet' ? [] : await this.#findReceipt(packet, destination);
    const isItsAck = ({ id, packet: other }: Sighting): boolean =>
      id === destinationChannel && other.sequence === sequence;
    const atOnce = received && beside(received, 'write_acknowledgement').find(isItsAck);
    const written =
      atOnce ?? (there && (await findPacket(there, 'write_acknowledgement', destinationChannel, sequence)));
    const [status, cause] = verdictOf(settled, settling, received, written);
    const [from, to, receivedIn] = [
      source.chainId,
      there?.chainId ?? destination.chainId,
      received?.occasion.hash,
    ];
    const ends = { sourcePort, sourceChannel, destinationPort, destinationChannel };
    this.#hops.push({ from, to, ...ends, sequence, depth, status, settled, cause, receivedIn });

    let further: Journey['failure'];
    const onward = received && !atOnce ? beside(received, 'send_packet') : [];
    for (const { packet: next } of onward) {
      if (there === undefined || this.#hops.length >= MAX_HOPS) break;
      const place = { chainId: to, history: there };
      const hop = await this.#follow(next, place, await this.#across(there, sourceOf(next)), depth + 1);
      const isLast = !hop.settling || beside(hop.settling, 'write_acknowledgement').some(isItsAck);
      const again = isLast ? [] : beside(hop.settling as Sighting, 'send_packet');
      onward.push(...again);
      if (again.length === 0) further ??= hop.failure;
    }
    return { failure: cause === undefined ? undefined : (further ?? { chainId: to, cause }), settling };
  }
}

/** `start` is the event of a packet's sending or receipt on the chain of `history`. */
export function followPacket(
  history: History,
  start: Sighting,
  others: readonly History[],
): Promise<Journey> {
  return new Follower([history, ...others]).journey(history, start);
}

/** The journey of each packet that a transaction sent. */
export async function followSent(
  history: History,
  occasion: Occasion,
  others: readonly History[],
): Promise<Journey[]> {
  const journeys: Journey[] = [];
  for (const start of sightingsIn(occasion, 'send_packet'))
    journeys.push(await followPacket(history, start, others));
  return journeys;
}
