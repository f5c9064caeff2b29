// Why a chain refused a packet. An ack is consensus, so it carries at most a number, and the words are beside it.
import type { ChainEvent } from '../../store/context.ts';
import { attributeOf, eventsOfMessage } from './history.ts';
import type { Sighting } from './packets.ts';

/** ibc-go keeps the events of a callback that failed, under this prefix. */
const FAILED = 'ibccallbackerror-';

/** The host's line comes after all that the module logged, and ends where the next module's line begins. */
function causeInLog({ id, packet, occasion: { events, log } }: Sighting): string | undefined {
  const refusal = events.find(
    (event) =>
      event.type === 'packet_refused' &&
      attributeOf(event, 'channel_id') === id &&
      attributeOf(event, 'sequence') === String(packet.sequence),
  );
  if (refusal === undefined) return undefined;
  const parts = log.split(`: error ack for ${id} packet ${packet.sequence}: `);
  if (parts.length === 1) return attributeOf(refusal, 'code');
  const rest = parts.at(-1) as string;
  const isAlone = events.filter(({ type }) => type === 'recv_packet').length === 1;
  return isAlone ? rest : rest.split(/\n[\w./-]+: /)[0];
}

function causeInEvents(events: readonly ChainEvent[]): string | undefined {
  const errors = events.flatMap(({ attributes }) =>
    attributes.filter(({ key, value }) => /(^|[-_])error$/.test(key) && value !== ''),
  );
  // The outermost middleware speaks last.
  return (errors.findLast(({ key }) => key.startsWith(FAILED)) ?? errors.at(-1))?.value;
}

/** From the event of an error ack being written. */
export function causeOf(written: Sighting): string | undefined {
  return causeInLog(written) ?? causeInEvents(eventsOfMessage(written.occasion, written.event));
}
