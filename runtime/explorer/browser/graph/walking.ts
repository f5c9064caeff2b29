// Getting from one box of a drawing to others.
import type { Drawing, PlacedBox } from './layout.ts';

/** The box and what leads to it or from it. Between modules only the next step counts, since what one gets is not what it lends. */
export function trailThrough(id: string, { boxes, arrows }: Drawing): Set<string> {
  const follow = (near: 'from' | 'to', far: 'from' | 'to'): Set<string> => {
    const steps = Map.groupBy(arrows, (arrow) => arrow[near]);
    const reached = new Set([id]);
    for (const at of boxes[0]?.kind === 'module' ? [id] : reached)
      for (const arrow of steps.get(at) ?? []) reached.add(arrow[far]);
    return reached;
  };
  return new Set([...follow('from', 'to'), ...follow('to', 'from')]);
}

/** Straying sideways counts this many times as much as going on. */
const STRAY = 3;

/** Where an arrow key leads: the nearest box that way, or this one if there is none. */
export function neighbour(box: PlacedBox, key: string, { boxes }: Drawing): PlacedBox {
  const sign = key === 'ArrowLeft' || key === 'ArrowUp' ? -1 : 1;
  let [best, least] = [box, Infinity];
  for (const other of boxes) {
    const across = other.x + other.width / 2 - box.x - box.width / 2;
    const down = other.y + other.height / 2 - box.y - box.height / 2;
    const [ahead, aside] = key === 'ArrowLeft' || key === 'ArrowRight' ? [across, down] : [down, across];
    const distance = sign * ahead + STRAY * Math.abs(aside);
    if (sign * ahead > 1 && distance < least) [best, least] = [other, distance];
  }
  return best;
}
