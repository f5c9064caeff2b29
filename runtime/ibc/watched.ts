// How a packet ended, and who relayed that. Core forgets a settled packet unless someone has paid to have this kept.
import { concatBytes, fromUtf8, toUtf8 } from '../codec/bytes.ts';
import { fail } from '../codec/errors.ts';
import type { Context } from '../store/context.ts';
import type { Key } from '../store/types.ts';
import { checkName } from './channel/ends.ts';
import { isChannelId } from './identifiers.ts';
import { ibcStore, packetKey, readCounter, sequenceKey } from './keys.ts';
import { inFlightKey, nextSendKey } from './v2/keys.ts';

/** A packet that this chain has sent. For IBC v2 the channel is the client. */
export interface SentPacket {
  readonly portId: string;
  readonly channelId: string;
  readonly sequence: bigint;
}

export interface Settlement {
  readonly outcome: 'acknowledged' | 'timeout';
  readonly relayer: string;
}

/** A record is one of these, and then the relayer's address. */
const STATES = ['in flight', 'acknowledged', 'timeout'] as const;

const watchKey = ({ portId, channelId, sequence }: SentPacket): Key =>
  `watchedPackets/${portId}/${channelId}/${sequence}`;

/** Zero if there has been none. */
export function lastSent(context: Context, source: Omit<SentPacket, 'sequence'>): bigint {
  checkName(source);
  const key = isChannelId(source.channelId) ? sequenceKey('Send', source) : nextSendKey(source.channelId);
  const next = readCounter(context, key);
  return next === 0n ? 0n : next - 1n;
}

export function watchPacket(context: Context, packet: SentPacket): void {
  const { portId, channelId, sequence } = packet;
  checkName(packet);
  const store = ibcStore(context);
  const commitment = isChannelId(channelId)
    ? packetKey('commitments', packet, sequence)
    : inFlightKey({ portId, clientId: channelId }, sequence);
  if (store.get(commitment) === undefined)
    fail('NOT_FOUND', `packet ${sequence} of ${portId}/${channelId} is not in flight`);
  const key = watchKey(packet);
  if (store.get(key) === undefined) store.set(key, Uint8Array.of(STATES.indexOf('in flight')));
}

export function noteSettled(context: Context, packet: SentPacket, { outcome, relayer }: Settlement): void {
  const [store, key] = [ibcStore(context), watchKey(packet)];
  if (store.get(key) !== undefined)
    store.set(key, concatBytes(Uint8Array.of(STATES.indexOf(outcome)), toUtf8(relayer)));
}

/** Undefined while it is in flight, and for one that no one watched. */
export function settlementOf(context: Context, packet: SentPacket): Settlement | undefined {
  checkName(packet);
  const record = ibcStore(context).get(watchKey(packet));
  const outcome = record && STATES[record[0]!]!;
  if (outcome === undefined || outcome === 'in flight') return undefined;
  return { outcome, relayer: fromUtf8(record!.subarray(1)) };
}
