// The relayer's message behind a packet's event, which has what the event lacks: the ack, the proof's height and the signer.
import type { MessageType } from '../../codec/protobuf.ts';
import { MsgExec } from '../../codec/schemas/authz.ts';
import type { Any, Height } from '../../codec/schemas/base.ts';
import * as v2 from '../../codec/schemas/ibc-channel-v2.ts';
import * as classic from '../../codec/schemas/ibc-channel.ts';
import { TxBody, TxRaw } from '../../codec/schemas/tx.ts';
import type { ChainEvent } from '../../store/context.ts';
import { placeOf } from './history.ts';
import { readPacket } from './packets.ts';

/** The messages that can cause each event. */
const CAUSES: Readonly<Record<string, readonly MessageType<unknown>[]>> = {
  recv_packet: [classic.MsgRecvPacket, v2.MsgRecvPacket],
  acknowledge_packet: [classic.MsgAcknowledgement, v2.MsgAcknowledgement],
  timeout_packet: [classic.MsgTimeout, classic.MsgTimeoutOnClose, v2.MsgTimeout],
};

interface Relayed {
  readonly packet: classic.Packet | v2.Packet;
  readonly acknowledgement?: Uint8Array | v2.Acknowledgement;
  readonly proofHeight: Height;
  readonly signer: string;
}

export interface Relaying extends Pick<Relayed, 'proofHeight' | 'signer'> {
  readonly typeUrl: string;
  readonly acknowledgement: Uint8Array | undefined;
}

/**
 * The one at the event's place, or all if the chain does not tell that. Another message for the same packet proves
 * nothing, since a chain passes over one that comes too late without checking it.
 */
function candidates(messages: readonly Any[], [index, ...inner]: readonly string[]): Any[] {
  const chosen = index === undefined ? messages : messages.slice(Number(index), Number(index) + 1);
  return chosen.flatMap((message) =>
    message.typeUrl === MsgExec.typeUrl ? candidates(MsgExec.unpack(message).msgs, inner) : [message],
  );
}

const idsOf = (packet: Relayed['packet']): string =>
  'payloads' in packet
    ? `${packet.sourceClient} ${packet.destinationClient} ${packet.sequence}`
    : `${packet.sourceChannel} ${packet.destinationChannel} ${packet.sequence}`;

/** Undefined if the transaction does not have it, as when a module or an interchain account has sent it. */
export function relayingOf(transaction: Uint8Array | undefined, event: ChainEvent): Relaying | undefined {
  const found = readPacket(event);
  if (transaction === undefined || found === undefined) return undefined;
  const { messages } = TxBody.decode(TxRaw.decode(transaction).bodyBytes);
  for (const { typeUrl, value } of candidates(messages, placeOf(event))) {
    const type = CAUSES[event.type]?.find((each) => each.typeUrl === typeUrl);
    const message = type?.decode(value) as Relayed | undefined;
    if (message === undefined || idsOf(message.packet) !== idsOf(found.packet)) continue;
    const { acknowledgement: ack, proofHeight, signer } = message;
    const acknowledgement = ack instanceof Uint8Array ? ack : ack?.appAcknowledgements[0];
    return { typeUrl, acknowledgement, proofHeight, signer };
  }
  return undefined;
}
