// Narrows the holds to what the reader asked about, with all that is needed to see where each comes from.
import type { Hold } from '../../answers.ts';

export interface Focus {
  readonly module?: string | undefined;
  readonly resource?: string | undefined;
  /** `live`, or `dead` for every other status. */
  readonly status?: string | undefined;
}

export const indexHolds = (holds: readonly Hold[]): Map<string, Hold> =>
  new Map(holds.map((hold) => [hold.key, hold]));

/** The hold, and then those that it comes from. */
export function ancestry(hold: Hold, all: ReadonlyMap<string, Hold>): Hold[] {
  const source = all.get(hold.source ?? '');
  return source === undefined ? [hold] : [hold, ...ancestry(source, all)];
}

/** A port's holder has authority over its channels. In a module's own names a slash means nothing. */
function bearsOn(held: string, asked: string): boolean {
  if (held === asked) return true;
  if (asked.startsWith('port/')) return held.startsWith(`${asked}/`) || asked.startsWith(`${held}/`);
  return asked.split('/').length === 2 && held.startsWith(`${asked}/`);
}

/** What fits the focus. For a module, that is what it holds and all that derives from it. */
export function matching(holds: readonly Hold[], { module, resource, status }: Focus): Hold[] {
  const all = indexHolds(holds);
  return holds.filter(
    (hold) =>
      (module === undefined || ancestry(hold, all).some((each) => each.module === module)) &&
      (resource === undefined || bearsOn(hold.resource, resource)) &&
      (status === undefined || (hold.status === 'live') === (status === 'live')),
  );
}

/** In the order of `all`, where a hold comes after its source. */
export function withSources(holds: readonly Hold[], all: ReadonlyMap<string, Hold>): Hold[] {
  const kept = new Set(holds.flatMap((hold) => ancestry(hold, all)));
  return [...all.values()].filter((hold) => kept.has(hold));
}
