import { fail, quote } from '../../codec/errors.ts';
import type { ChainEvent } from '../../store/context.ts';
import type { Key } from '../../store/types.ts';

/** A transaction that succeeded, or the work that a block did of itself. */
export interface Occasion {
  readonly height: bigint;
  readonly events: readonly ChainEvent[];
  readonly log: string;
  /** A block's own work has neither. */
  readonly hash?: string | undefined;
  readonly transaction?: Uint8Array | undefined;
}

/** A chain's past, as its indexes have it, and its present state. */
export interface History {
  readonly chainId: string;
  /** Where an event of this type has these attributes. It may give others too. */
  search(type: string, attributes: Readonly<Record<string, string>>): AsyncIterable<Occasion>;
  read(store: string, key: Key): Promise<Uint8Array | undefined>;
}

export const attributeOf = ({ attributes }: ChainEvent, name: string): string | undefined =>
  attributes.find(({ key }) => key === name)?.value;

/** In CometBFT's language, which has no way to escape a quote. The values come from other chains. */
export function searchText(type: string, attributes: Readonly<Record<string, string>>): string {
  return Object.entries(attributes)
    .map(([name, value]) =>
      /['"\\]/.test(value)
        ? fail('INVALID_ARGUMENT', `${quote(value)} cannot be searched for`)
        : `${type}.${name}='${value}'`,
    )
    .join(' AND ');
}

/** The chain writes these after all others, and the outermost last. */
const valuesOf = ({ attributes }: ChainEvent, name: string): string[] =>
  attributes.flatMap(({ key, value }) => (key === name ? value : [])).reverse();

/** The index of its message, and then its index in each MsgExec around it. Empty before Cosmos SDK 0.50. */
export function placeOf(event: ChainEvent): string[] {
  const [index] = valuesOf(event, 'msg_index');
  return index === undefined ? [] : [index, ...valuesOf(event, 'authz_msg_index')];
}

/** Where events have no index, only a message's first tells where it begins. */
function eventsOfOuterMessage(events: readonly ChainEvent[], event: ChainEvent): readonly ChainEvent[] {
  const [index] = placeOf(event);
  if (index !== undefined) return events.filter((each) => placeOf(each)[0] === index);
  const begins = (each: ChainEvent): boolean =>
    each.type === 'message' && attributeOf(each, 'action') !== undefined;
  const place = events.indexOf(event);
  const first = events.findLastIndex((each, at) => at <= place && begins(each));
  const next = events.findIndex((each, at) => at > place && begins(each));
  return events.slice(Math.max(first, 0), next < 0 ? undefined : next);
}

/** The events that the same message emitted as `event`, be it one of several in a MsgExec. */
export function eventsOfMessage({ events }: Occasion, event: ChainEvent): readonly ChainEvent[] {
  const within = valuesOf(event, 'authz_msg_index');
  return eventsOfOuterMessage(events, event).filter((each) =>
    within.every((index, depth) => valuesOf(each, 'authz_msg_index')[depth] === index),
  );
}
