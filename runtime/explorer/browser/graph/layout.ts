// Gives a diagram its places. Dagre lays out each connected part, and the parts are then packed to fill a screen.
import { Graph, graphlib, layout as layOutLayers } from '@dagrejs/dagre';
import { linesOf } from './cards.ts';
import type { Arrow, Box, Diagram } from './diagrams.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** By its top left corner. */
export type PlacedBox = Box & Point & Size;

export interface Drawing extends Size {
  readonly boxes: readonly PlacedBox[];
  readonly arrows: readonly (Arrow & { readonly points: readonly Point[] })[];
}

const SPACING = {
  hold: { ranksep: 56, nodesep: 12, part: 30 },
  module: { ranksep: 76, nodesep: 7, part: 22 },
};
/** Dagre's time grows steeply with arrows that cross layers, so beyond this many it is given only a spanning tree. */
const ROUTED_ARROWS = 60;
const byName = new Intl.Collator('en', { numeric: true });
/** Their proportions, and the heights at which a packing is tried, as multiples of a square's. */
const SCREENS = {
  wide: { width: 3, height: 2, stretches: [0.8, 0.9, 1, 1.15, 1.3] },
  tall: { width: 2, height: 3, stretches: [1.15, 1.3, 1.6, 2, 3] },
};

function sizeOf(box: Box): Size {
  const { kind, title } = box;
  if (kind === 'module') return { width: Math.min(Math.max(28 + 7.2 * title.length, 64), 180), height: 26 };
  const { rights, limits } = linesOf(box);
  return { width: 236, height: 52 + 18 * (rights.length + limits.length) };
}

/** Breadth first from the boxes that no arrow enters, so that the tree is shallow. */
function spanningTree(boxes: readonly Box[], arrows: readonly Arrow[]): Arrow[] {
  const leaving = Map.groupBy(arrows, ({ from }) => from);
  const entered = new Set(arrows.map(({ to }) => to));
  const reached = new Set<string>();
  const tree: Arrow[] = [];
  for (const { id } of [...boxes.filter(({ id }) => !entered.has(id)), ...boxes]) {
    if (reached.has(id)) continue;
    reached.add(id);
    for (const queue = [id]; queue.length > 0;) {
      for (const arrow of leaving.get(queue.shift() as string) ?? []) {
        if (reached.has(arrow.to)) continue;
        reached.add(arrow.to);
        tree.push(arrow);
        queue.push(arrow.to);
      }
    }
  }
  return tree;
}

/** An arrow leaves and enters by the sides that face each other. */
function route(from: PlacedBox, to: PlacedBox, via: readonly Point[]): Point[] {
  const side = (box: PlacedBox, isRight: boolean): Point => ({
    x: box.x + (isRight ? box.width : 0),
    y: box.y + box.height / 2,
  });
  const [isForward, isBackward] = [to.x > from.x + from.width, to.x + to.width < from.x];
  return [side(from, !isBackward), ...via, side(to, !isForward)];
}

/** Dagre is given numbers for names, since a module may be called `constructor`. */
function toGraph(
  boxes: readonly Box[],
  arrows: readonly Arrow[],
): { graph: Graph; nameOf(id: string): string } {
  const names = new Map(boxes.map(({ id }, index) => [id, String(index)]));
  const nameOf = (id: string): string => names.get(id) as string;
  const graph = new Graph();
  for (const box of boxes) graph.setNode(nameOf(box.id), sizeOf(box));
  // Where it is free to choose, dagre puts the last arrow at the top.
  for (const { from, to } of arrows.toSorted((left, right) => byName.compare(right.to, left.to)))
    graph.setEdge(nameOf(from), nameOf(to), {});
  return { graph, nameOf };
}

function layOutPart(members: readonly Box[], links: readonly Arrow[]): Drawing {
  const { graph, nameOf } = toGraph(
    members,
    links.length > ROUTED_ARROWS ? spanningTree(members, links) : links,
  );
  const { ranksep, nodesep } = SPACING[(members[0] as Box).kind];
  layOutLayers(graph.setGraph({ rankdir: 'LR', ranksep, nodesep, edgesep: nodesep }));
  const placed = new Map(
    members.map((box) => {
      const { x, y, width, height } = graph.node(nameOf(box.id)) as Point & Size;
      return [box.id, { ...box, x: x - width / 2, y: y - height / 2, width, height }];
    }),
  );
  const arrows = links.map((arrow) => {
    const { points = [] } = (graph.edge(nameOf(arrow.from), nameOf(arrow.to)) ?? {}) as { points?: Point[] };
    // Every second point is only the middle of a gap between layers.
    const via = points.slice(1, -1).filter((_, index) => index % 2 === 1);
    return {
      ...arrow,
      points: route(placed.get(arrow.from) as PlacedBox, placed.get(arrow.to) as PlacedBox, via),
    };
  });
  const { width, height } = graph.graph() as Size;
  return { boxes: [...placed.values()], arrows, width, height };
}

/** Puts each part as far left, and then as high, as it can go without reaching below `height`. */
function pack(parts: readonly Size[], height: number, gap: Size): Size & { corners: Point[] } {
  const taken: (Point & Size)[] = [];
  const candidates: Point[] = [{ x: 0, y: 0 }];
  for (const { width: across, height: down } of parts) {
    const isFree = ({ x, y }: Point): boolean =>
      (y === 0 || y + down <= height) &&
      taken.every(
        (other) =>
          x >= other.x + other.width + gap.width ||
          other.x >= x + across + gap.width ||
          y >= other.y + other.height + gap.height ||
          other.y >= y + down + gap.height,
      );
    const index = candidates.sort((left, right) => left.x - right.x || left.y - right.y).findIndex(isFree);
    const [{ x, y }] = candidates.splice(index, 1) as [Point];
    taken.push({ x, y, width: across, height: down });
    candidates.push(
      { x, y: y + down + gap.height },
      { x: x + across + gap.width, y },
      { x: x + across + gap.width, y: 0 },
    );
  }
  return {
    corners: taken,
    width: Math.max(0, ...taken.map(({ x, width }) => x + width)),
    height: Math.max(0, ...taken.map(({ y, height }) => y + height)),
  };
}

export function layOut({ boxes, arrows }: Diagram, shape: keyof typeof SCREENS = 'wide'): Drawing {
  const parts = graphlib.alg
    .components(toGraph(boxes, arrows).graph)
    .map((names) => {
      const members = names
        .map(Number)
        .sort((left, right) => left - right)
        .map((index) => boxes[index] as Box);
      const ids = new Set(members.map(({ id }) => id));
      return layOutPart(
        members,
        arrows.filter(({ from }) => ids.has(from)),
      );
    })
    .sort((left, right) => right.width * right.height - left.width * left.height);

  const { ranksep, part } = SPACING[boxes[0]?.kind ?? 'hold'];
  const gap = { width: ranksep, height: part };
  const area = parts.reduce((sum, { width, height }) => sum + (width + gap.width) * (height + gap.height), 0);
  const screen = SCREENS[shape];
  const zoomedOut = ({ width, height }: Size): number =>
    Math.max(width / screen.width, height / screen.height);
  const { corners, width, height } = screen.stretches
    .map((stretch) =>
      pack(parts, Math.max(stretch * Math.sqrt(area), ...parts.map((part) => part.height)), gap),
    )
    .reduce((best, packing) => (zoomedOut(packing) < zoomedOut(best) ? packing : best));

  const moved = <Given extends Point>(given: Given, index: number): Given => {
    const { x, y } = corners[index] as Point;
    return { ...given, x: given.x + x, y: given.y + y };
  };
  return {
    width,
    height,
    boxes: parts.flatMap((part, index) => part.boxes.map((box) => moved(box, index))),
    arrows: parts.flatMap((part, index) =>
      part.arrows.map((arrow) => ({ ...arrow, points: arrow.points.map((point) => moved(point, index)) })),
    ),
  };
}
