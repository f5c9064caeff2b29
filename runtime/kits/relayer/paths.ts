// Matches what two chains have of each other.
import type { End } from '../../ibc/channel/ends.ts';
import type { ChannelName } from '../../ibc/keys.ts';
import type { Endpoint } from './endpoint.ts';
import { CONNECTION_OPEN, type Inventory } from './inventory.ts';

export type Sides<Item> = readonly [a: Item, b: Item];

/** A connection that is open at both ends, or two clients that are each other's counterparties. */
export interface Path {
  readonly version: 1 | 2;
  readonly ends: Sides<Endpoint>;
  readonly delay: bigint;
  /** Each chain's ends, in any state. */
  readonly channels: Sides<readonly End[]>;
}

/** Whether to serve a port and a channel or client of the first chain. Either may not be known yet. */
export type Filter = (port: string | undefined, id: string | undefined) => boolean;

export const isCounterpartyOf = (end: End, other: ChannelName): boolean =>
  end.counterparty.channelId === other.channelId && end.counterparty.portId === other.portId;

/** A path with one client that has expired is still one: the other chain can time its packets out. */
export function findPaths([a, b]: Sides<Inventory>): Path[] {
  const theirs = new Map(b.connections);
  const classic = a.connections.flatMap(([id, { state, clientId, counterparty, delayPeriod }]): Path[] => {
    const far = theirs.get(counterparty.connectionId);
    if (state !== CONNECTION_OPEN || far?.state !== CONNECTION_OPEN) return [];
    if (far.counterparty.connectionId !== id || far.counterparty.clientId !== clientId) return [];
    const ends = [a.end(clientId, id), b.end(far.clientId, counterparty.connectionId)] as const;
    const channels = [a.channelsOn(id), b.channelsOn(counterparty.connectionId)] as const;
    return [{ version: 1, ends, delay: delayPeriod, channels }];
  });
  const v2 = a.clientIds.flatMap((clientId): Path[] => {
    const other = a.counterpartyOf(clientId);
    if (other === undefined || b.counterpartyOf(other) !== clientId) return [];
    return [{ version: 2, ends: [a.end(clientId), b.end(other)], delay: 0n, channels: [[], []] }];
  });
  return [...classic, ...v2].filter(
    ({ ends }) => a.isUsable(ends[0].clientId) || b.isUsable(ends[1].clientId),
  );
}

/** The two ends of each channel whose ends know each other. */
export function channelsOf({ channels: [ours, theirs] }: Path): Sides<End>[] {
  const byId = new Map(theirs.map((end) => [end.channelId, end]));
  return ours.flatMap((end) => {
    const far = byId.get(end.counterparty.channelId);
    const isPair = far !== undefined && isCounterpartyOf(end, far) && isCounterpartyOf(far, end);
    return isPair ? [[end, far] as const] : [];
  });
}
