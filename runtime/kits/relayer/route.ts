import { fromUint64Bytes } from '../../codec/bytes.ts';
import * as v2 from '../../codec/schemas/ibc-channel-v2.ts';
import * as classic from '../../codec/schemas/ibc-channel.ts';
import { CLOSED, OPEN, ORDERED } from '../../ibc/channel/ends.ts';
import { ownHeight } from '../../ibc/height.ts';
import { channelKey, sequenceKey } from '../../ibc/keys.ts';
import { destinationOf, hasTimedOut, sourceOf } from '../../ibc/packet/packet.ts';
import { keyOf, toV2, type AnyPacket } from '../../node/remote/packets.ts';
import type { Key } from '../../store/types.ts';
import type { Draft, Endpoint } from './endpoint.ts';

export type Step = 'deliver' | 'acknowledge' | 'timeout';

/** For each step on one ordered channel, the packet that comes after those that are already planned. */
export type Turns = Map<Step, bigint>;

async function counter(end: Endpoint, key: Key): Promise<bigint> {
  const bytes = await end.read(key);
  return bytes === undefined ? 1n : fromUint64Bytes(bytes);
}

/** The packets of one direction, of either version: what each needs next, and the message for that. */
export class Route {
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly #delay: bigint;

  constructor(source: Endpoint, destination: Endpoint, delay: bigint) {
    this.source = source;
    this.destination = destination;
    this.#delay = delay;
  }

  /** What can be done now for a packet in flight. One that is to be acknowledged may have no ack yet. */
  async nextStep(packet: AnyPacket, turns: Turns = new Map()): Promise<Step | undefined> {
    const far = this.destination;
    const name = destinationOf(packet);
    const channel = packet.payload ? { state: OPEN, ordering: undefined } : await far.channel(name);
    const isOrdered = channel?.ordering === ORDERED;
    const inTurn = async (step: Step, end: Endpoint, key: Key): Promise<Step | undefined> => {
      if (isOrdered && (turns.get(step) ?? (await counter(end, key))) !== packet.sequence) return undefined;
      turns.set(step, packet.sequence + 1n);
      return step;
    };
    const isReceived = isOrdered
      ? packet.sequence < (await counter(far, sequenceKey('Recv', name)))
      : await far.read(keyOf('receipts', packet));
    if (isReceived) return inTurn('acknowledge', this.source, sequenceKey('Ack', sourceOf(packet)));
    const { chainId, height, nextBlockTime } = far.chain;
    const nextHeight = ownHeight({ chainId, height: height + 1n, time: nextBlockTime });
    if (channel?.state === CLOSED || hasTimedOut(packet, nextHeight, nextBlockTime)) return 'timeout';
    return channel?.state === OPEN ? inTurn('deliver', far, sequenceKey('Recv', name)) : undefined;
  }

  deliver(packet: AnyPacket): Draft {
    const [end, key] = [this.destination, keyOf('commitments', packet)];
    return packet.payload
      ? end.draft(v2.MsgRecvPacket, (prove, proofHeight) => ({
          packet: toV2(packet),
          proofCommitment: prove(key),
          proofHeight,
        }))
      : end.draft(
          classic.MsgRecvPacket,
          (prove, proofHeight) => ({ packet, proofCommitment: prove(key), proofHeight }),
          this.#delay,
        );
  }

  acknowledge(packet: AnyPacket, acknowledgement: Uint8Array): Draft {
    const [end, key] = [this.source, keyOf('acks', packet)];
    return packet.payload
      ? end.draft(v2.MsgAcknowledgement, (prove, proofHeight) => ({
          packet: toV2(packet),
          acknowledgement: { appAcknowledgements: [acknowledgement] },
          proofAcked: prove(key),
          proofHeight,
        }))
      : end.draft(
          classic.MsgAcknowledgement,
          (prove, proofHeight) => ({ packet, acknowledgement, proofAcked: prove(key), proofHeight }),
          this.#delay,
        );
  }

  /** A timeout on close, if the destination's end is closed. */
  async timeout(packet: AnyPacket): Promise<Draft> {
    const receipt = keyOf('receipts', packet);
    if (packet.payload) {
      return this.source.draft(v2.MsgTimeout, (prove, proofHeight) => ({
        packet: toV2(packet),
        proofUnreceived: prove(receipt),
        proofHeight,
      }));
    }
    const name = destinationOf(packet);
    const channel = await this.destination.channel(name);
    const nextSequenceRecv = await counter(this.destination, sequenceKey('Recv', name));
    const isClosed = channel?.state === CLOSED;
    return this.source.draft<classic.MsgTimeout>(
      isClosed ? classic.MsgTimeoutOnClose : classic.MsgTimeout,
      (prove, proofHeight) => ({
        packet,
        nextSequenceRecv,
        proofUnreceived: prove(channel?.ordering === ORDERED ? sequenceKey('Recv', name) : receipt),
        proofHeight,
        ...(isClosed && {
          proofClose: prove(channelKey(name)),
          counterpartyUpgradeSequence: channel.upgradeSequence,
        }),
      }),
      this.#delay,
    );
  }
}
