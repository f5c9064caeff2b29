// Why a chain refused a packet. An ack is consensus, so it carries at most a number, and the words are beside it.
import type { ChainEvent } from '../../store/context.ts';
import { attributeOf, eventsOfMessage } from './history.ts';
import type { Sighting } from './packets.ts';

/** ibc-go keeps the events of a callback that failed, under this prefix. */
const FAILED = 'ibccallbackerror-';
/** The transfer module marks the error ack of a forwarded packet's next hop with a flag. */
const WORDLESS = ['', 'true'];

function refusalOf({ id, packet, occasion }: Sighting): ChainEvent | undefined {
  return occasion.events.find(
    (event) =>
      event.type === 'packet_refused' &&
      attributeOf(event, 'channel_id') === id &&
      attributeOf(event, 'sequence') === String(packet.sequence),
  );
}

/** The host's line comes after all that the module logged, and ends where the next module's line begins. */
function causeInLog(written: Sighting): string | undefined {
  const {
    id,
    packet,
    occasion: { events, log },
  } = written;
  const refusal = refusalOf(written);
  if (refusal === undefined) return undefined;
  const parts = log.split(`: error ack for ${id} packet ${packet.sequence}: `);
  if (parts.length === 1) return attributeOf(refusal, 'code');
  const rest = parts.at(-1) as string;
  const isAlone = events.filter(({ type }) => type === 'recv_packet').length === 1;
  return isAlone ? rest : rest.split(/\n[\w./-]+: /)[0];
}

function causeInEvents(events: readonly ChainEvent[]): string | undefined {
  // A block's other scheduled calls have nothing to do with the packet.
  const errors = events
    .filter(({ type }) => type !== 'scheduled_call')
    .flatMap(({ attributes }) =>
      attributes.filter(({ key, value }) => /(^|[-_])error$/.test(key) && !WORDLESS.includes(value)),
    );
  // The outermost middleware speaks last.
  return (errors.findLast(({ key }) => key.startsWith(FAILED)) ?? errors.at(-1))?.value;
}

/** Whether the chain took an ack that it wrote for an error, whatever its format. */
export function isRefusal(written: Sighting): boolean {
  const events = eventsOfMessage(written.occasion, written.event);
  return refusalOf(written) !== undefined || events.some(({ type }) => type.startsWith(FAILED));
}

/** From the event of an error ack being written. */
export function causeOf(written: Sighting): string | undefined {
  return causeInLog(written) ?? causeInEvents(eventsOfMessage(written.occasion, written.event));
}
