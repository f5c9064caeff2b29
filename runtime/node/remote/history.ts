import { ChainError, fail, quote } from '../../codec/errors.ts';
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

/** For a `catch`, where a chain says with an error that it has no such thing. */
export function ifRefused(error: unknown): undefined {
  if (!(error instanceof ChainError)) throw error;
  return undefined;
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

/** The events that the same message emitted as `event`. Before Cosmos SDK 0.50 only its first tells where one begins. */
export function eventsOfMessage({ events }: Occasion, event: ChainEvent): readonly ChainEvent[] {
  const index = attributeOf(event, 'msg_index');
  if (index !== undefined) return events.filter((each) => attributeOf(each, 'msg_index') === index);
  const begins = (each: ChainEvent): boolean =>
    each.type === 'message' && attributeOf(each, 'action') !== undefined;
  const place = events.indexOf(event);
  const first = events.findLastIndex((each, at) => at <= place && begins(each));
  const next = events.findIndex((each, at) => at > place && begins(each));
  return events.slice(Math.max(first, 0), next < 0 ? undefined : next);
}
