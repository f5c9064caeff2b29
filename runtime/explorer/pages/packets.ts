import { ack } from '../../../sdk/ack.ts';
import { EMPTY_BYTES } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { MsgTimeoutOnClose } from '../../codec/schemas/ibc-channel.ts';
import { formatHeight } from '../../ibc/height.ts';
import { isUniversalError } from '../../ibc/v2/commitment.ts';
import type { AnyPacket } from '../../node/remote/packets.ts';
import type { Direction, Field, Journey, Packet, PacketName, Page, Step } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { bytesText, linkOf } from '../fields.ts';
import { pageOfHistory } from '../history.ts';
import {
  endsOf,
  findSighting,
  FIRST_EVENTS,
  nameOf,
  onChannel,
  sightingsOf,
  type Sighting,
} from '../packet-events.ts';
import { causeOf, fateOf, type Fate } from '../packet-fate.ts';
import type { Request } from '../request.ts';
import { timeText } from '../text.ts';
import { channel } from './channels.ts';
import { listClients } from './clients.ts';

async function describe(chain: Chain, name: PacketName, start: Sighting, { status }: Fate): Promise<Packet> {
  return {
    ...name,
    ...(await chain.momentOf(start.transaction)),
    counterparty: endsOf(start)[1],
    status,
    bytes: start.packet.data.length,
  };
}

export async function packets(chain: Chain, request: Request): Promise<Page<Packet>> {
  const direction = request.required('direction', 'direction') as Direction;
  const [type, only] = [FIRST_EVENTS[direction], request.optional('channel', 'identifier')];
  // Spares a chain that has no client a search through all its transactions.
  if ((await listClients(chain, { key: EMPTY_BYTES, limit: 1n })).items.length === 0)
    return { items: [], next: undefined };
  const condition = only === undefined ? `${type}.packet_sequence EXISTS` : onChannel(type, only);
  const { items, next } = await pageOfHistory(chain, request, [condition], (transaction) =>
    sightingsOf(transaction, type)
      .map((start) => ({ name: nameOf(start), start }))
      .filter(({ name }) => name.channel === (only ?? name.channel))
      .reverse(),
  );
  const described: Packet[] = [];
  // In turn, so that one page takes one of the node's places for searches.
  for (const { name, start } of items)
    described.push(await describe(chain, name, start, await fateOf(chain, name, start)));
  return { items: described, next };
}

/** Every message that relays a packet names its relayer, and the height at which it proves the other chain's state. */
function relayOf(sighting: Sighting): { proof: string; fields: Field[] } {
  const cause = causeOf(sighting);
  if (cause === undefined) return { proof: 'A module has brought the proof.', fields: [] };
  const { proofHeight, signer } = cause;
  return {
    proof: `Proved at that chain's height ${formatHeight(proofHeight)}.`,
    fields: [{ name: 'relayer', text: signer, link: linkOf('signer', signer) }],
  };
}

function ackFields({ acknowledgement, refusal }: Fate): Field[] {
  if (acknowledgement === undefined) return [];
  const parsed = ack.parse(acknowledgement);
  return [
    ...(refusal === undefined ? [] : [{ name: 'code', text: refusal }]),
    {
      name: 'ack',
      text: isUniversalError(acknowledgement) ? "IBC v2's universal error" : bytesText(acknowledgement),
    },
    ...(parsed?.success ? [{ name: 'result', text: bytesText(parsed.result) }] : []),
  ];
}

async function happened(
  chain: Chain,
  title: string,
  { transaction }: Sighting,
  rest: Partial<Step> = {},
): Promise<Step> {
  const moment = await chain.momentOf(transaction);
  return { title, place: 'here', state: 'done', note: '', moment, log: transaction.tx_result.log, ...rest };
}

async function stepsOfSent(chain: Chain, start: Sighting, fate: Fate): Promise<Step[]> {
  const sent = await happened(chain, 'Sent', start);
  const { status, end } = fate;
  if (end === undefined) {
    const last: Step =
      status === 'in flight'
        ? {
            title: 'Awaiting an ack or a timeout',
            place: 'here',
            state: 'waiting',
            note: 'No relayer has brought either yet.',
          }
        : {
            title: 'Settled',
            place: 'here',
            state: 'unseen',
            note: "The transaction that settled it is not in this node's index.",
          };
    return [sent, last];
  }
  const { proof, fields } = relayOf(end);
  if (status === 'timed out') {
    const isClosed = causeOf(end)?.typeUrl === MsgTimeoutOnClose.typeUrl;
    const title = isClosed ? 'Not received before the channel closed' : 'Not received in time';
    return [
      sent,
      { title, place: 'there', state: 'failed', note: proof },
      await happened(chain, 'Timed out', end, { fields }),
    ];
  }
  const delivered = await happened(chain, 'Ack delivered', end, { fields });
  if (status === 'settled') return [sent, { ...delivered, note: proof }];
  const verdict =
    status === 'refused'
      ? ({ title: 'Refused', state: 'failed' } as const)
      : ({ title: 'Received', state: 'done' } as const);
  return [sent, { ...verdict, place: 'there', note: proof, fields: ackFields(fate) }, delivered];
}

async function stepsOfReceived(chain: Chain, start: Sighting, fate: Fate): Promise<Step[]> {
  const { proof, fields } = relayOf(start);
  const steps: Step[] = [
    { title: 'Sent', place: 'there', state: 'done', note: proof },
    await happened(chain, 'Received', start, { fields }),
  ];
  const { status, end } = fate;
  if (end === undefined)
    return [
      ...steps,
      { title: 'Awaiting its ack', place: 'here', state: 'waiting', note: 'The module deferred its answer.' },
    ];
  const isAtOnce = end.transaction.hash === start.transaction.hash;
  const answer = { fields: ackFields(fate), ...(isAtOnce && { log: '' }) };
  return [
    ...steps,
    await (status === 'refused'
      ? happened(chain, 'Refused', end, { ...answer, state: 'failed' })
      : happened(chain, 'Ack written', end, answer)),
    {
      title: 'Delivery of the ack',
      place: 'there',
      state: 'unseen',
      note: 'Only the sending chain knows whether a relayer has brought it.',
    },
  ];
}

function timeoutOf({ timeoutHeight, timeoutTimestamp }: AnyPacket): string {
  const height = formatHeight(timeoutHeight);
  return [timeoutTimestamp !== 0n && timeText(timeoutTimestamp), height !== '0-0' && `height ${height}`]
    .filter(Boolean)
    .join(' or ');
}

export async function packet(chain: Chain, request: Request): Promise<Journey> {
  const direction = request.required('direction', 'direction') as Direction;
  const sequence = request.required('sequence', 'sequence');
  const end = await channel(chain, request);
  const name = { direction, port: end.port, channel: end.channel, sequence };
  const start =
    (await findSighting(chain, FIRST_EVENTS[direction], name)) ??
    fail('NOT_FOUND', `this node has no record that packet ${sequence} was ${direction} on ${end.channel}`);
  const fate = await fateOf(chain, name, start);
  return {
    packet: await describe(chain, name, start, fate),
    counterpartyChain: end.client.chainId,
    timeout: timeoutOf(start.packet),
    version: start.packet.payload?.version,
    encoding: start.packet.payload?.encoding,
    data: bytesText(start.packet.data),
    steps: await (direction === 'sent' ? stepsOfSent : stepsOfReceived)(chain, start, fate),
  };
}
