// The two drawings of the same holds, as boxes and arrows. In both, a crowd of like boxes becomes one.
import type { Hold } from '../../answers.ts';
import { count } from '../wording.ts';
import { indexHolds } from './focus.ts';

export interface Box {
  readonly id: string;
  readonly kind: 'hold' | 'module';
  readonly title: string;
  /** What stands behind it: for a module, all that it holds. */
  readonly holds: readonly Hold[];
  readonly modules: readonly string[];
  readonly isGroup: boolean;
}

export interface Arrow {
  readonly from: string;
  readonly to: string;
  /** The status of what went along it. It is live if any of that is. */
  readonly status: string;
}

export interface Diagram {
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
  /** How many boxes and arrows were too many to draw. */
  readonly omitted: number;
}

export const DIAGRAM_LIMITS = { boxes: 300, arrows: 900 } as const;
/** This many like boxes make a crowd. */
const CROWD = { hold: 4, module: 12 } as const;

const NOUNS = new Map([
  ['account', 'accounts'],
  ['address', 'addresses'],
  ['space', 'addresses'],
  ['token', 'tokens'],
  ['port', 'ports'],
  ['bank', 'bank grants'],
  ['client', 'client handles'],
]);

const unique = <Item>(items: readonly Item[]): Item[] => [...new Set(items)];
const typeOf = ({ resource }: Hold): string => resource.split('/', 1)[0] as string;

function summarize(holds: readonly Hold[]): string {
  const statuses = holds.map(({ status }) => status);
  return ['live', 'revoked'].find((status) => statuses.includes(status)) ?? (statuses[0] as string);
}

/** Joins the boxes that are alike, if no arrow leaves them and their group has not been opened. */
function gather(
  boxes: readonly Box[],
  arrows: readonly Arrow[],
  opened: ReadonlySet<string>,
  likenessOf: (box: Box) => string,
  titleOf: (members: readonly Box[]) => string,
): Diagram {
  const givers = new Set(arrows.map(({ from }) => from));
  const standIns = new Map<string, string>();
  const crowds = Map.groupBy(boxes, (box) =>
    givers.has(box.id) ? box.id : `group ${box.kind} ${likenessOf(box)}`,
  );
  const gathered = [...crowds].flatMap(([id, members]): Box[] => {
    const { kind } = members[0] as Box;
    if (members.length < CROWD[kind] || opened.has(id)) return members;
    for (const member of members) standIns.set(member.id, id);
    const [holds, modules] = [
      members.flatMap((box) => box.holds),
      unique(members.flatMap((box) => box.modules)),
    ];
    return [{ id, kind, title: titleOf(members), holds, modules, isGroup: true }];
  });
  const joined = new Map<string, Arrow>();
  for (const arrow of arrows) {
    const to = standIns.get(arrow.to) ?? arrow.to;
    joined.set(`${arrow.from}\n${to}`, { ...arrow, to });
  }
  return cut(gathered, [...joined.values()]);
}

/** What is shared is kept before what is not. */
function cut(all: readonly Box[], allArrows: readonly Arrow[]): Diagram {
  const linked = new Set(allArrows.flatMap(({ from, to }) => [from, to]));
  const boxes = all
    .toSorted((left, right) => Number(linked.has(right.id)) - Number(linked.has(left.id)))
    .slice(0, DIAGRAM_LIMITS.boxes);
  const kept = new Set(boxes.map(({ id }) => id));
  const arrows = allArrows
    .filter(({ from, to }) => kept.has(from) && kept.has(to))
    .slice(0, DIAGRAM_LIMITS.arrows);
  return { boxes, arrows, omitted: all.length - boxes.length + allArrows.length - arrows.length };
}

/** A box for each hold, so each resource is a tree that grows from its owner. */
export function byResource(holds: readonly Hold[], opened: ReadonlySet<string>): Diagram {
  const boxes = holds.map((hold): Box => ({
    id: hold.key,
    kind: 'hold',
    title: hold.module,
    holds: [hold],
    modules: [hold.module],
    isGroup: false,
  }));
  const arrows = holds.flatMap(({ key, source, status }) =>
    source === undefined ? [] : { from: source, to: key, status },
  );
  const likenessOf = (box: Box): string => {
    const hold = box.holds[0] as Hold;
    return JSON.stringify([hold.source, typeOf(hold), hold.rights, hold.status, hold.name === undefined]);
  };
  return gather(boxes, arrows, opened, likenessOf, (members) => {
    const hold = members[0]?.holds[0] as Hold;
    const holders = unique(members.flatMap(({ modules }) => modules)).length;
    if (hold.source === undefined)
      return `${members.length} unlent ${NOUNS.get(typeOf(hold)) ?? 'capabilities'}`;
    return holders === members.length
      ? count(holders, 'module')
      : `${members.length} held by ${count(holders, 'module')}`;
  });
}

/** A box for each module, and an arrow to each module that holds anything from it. */
export function byModule(holds: readonly Hold[], opened: ReadonlySet<string>): Diagram {
  const all = indexHolds(holds);
  const giverOf = (hold: Hold): string => all.get(hold.source ?? '')?.module ?? hold.module;
  const boxes: Box[] = [];
  const incoming = new Map<string, Arrow[]>();
  for (const [module, held] of Map.groupBy(holds, (hold) => hold.module)) {
    boxes.push({ id: module, kind: 'module', title: module, holds: held, modules: [module], isGroup: false });
    const loans = [...Map.groupBy(held, giverOf)].filter(([giver]) => giver !== module);
    incoming.set(
      module,
      loans.map(([from, lent]) => ({ from, to: module, status: summarize(lent) })),
    );
  }
  const likenessOf = ({ id }: Box): string =>
    (incoming.get(id) ?? [])
      .map(({ from, status }) => `${from} ${status}`)
      .sort()
      .join();
  return gather(
    boxes,
    [...incoming.values()].flat(),
    opened,
    likenessOf,
    (members) => `${members.length} ${likenessOf(members[0] as Box) === '' ? 'share nothing' : 'modules'}`,
  );
}
