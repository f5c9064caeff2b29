// A stable merge sort of our own: under an inconsistent comparator, the engine's order depends on its version.
import { toNumber, toText } from '../coerce.ts';
import { allocateElements } from '../indices.ts';
import { charge } from '../meter.ts';
import { min, push } from '../natives.ts';

/** Whether `later` must come before `earlier`. */
type Precedes<Item> = (later: Item, earlier: Item) => boolean;

const RUN = 8;
const COMPARISON_TICKS = 12;

function insertionSort<Item>(items: Item[], start: number, end: number, precedes: Precedes<Item>): void {
  for (let next = start + 1; next < end; next++) {
    const item = items[next] as Item;
    let at = next;
    for (; at > start && precedes(item, items[at - 1] as Item); at--) items[at] = items[at - 1] as Item;
    items[at] = item;
  }
}

function merge<Item>(from: Item[], to: Item[], start: number, width: number, precedes: Precedes<Item>): void {
  const middle = min(start + width, from.length);
  const end = min(middle + width, from.length);
  let left = start;
  let right = middle;
  let at = start;
  if (middle < end && precedes(from[middle] as Item, from[middle - 1] as Item)) {
    while (left < middle && right < end) {
      to[at++] = (precedes(from[right] as Item, from[left] as Item) ? from[right++] : from[left++]) as Item;
    }
  }
  while (left < middle) to[at++] = from[left++] as Item;
  while (right < end) to[at++] = from[right++] as Item;
}

/** Takes over `items`, and returns it or another list. */
export function mergeSort<Item>(items: Item[], precedes: Precedes<Item>): Item[] {
  const { length } = items;
  charge(length * 3 * COMPARISON_TICKS);
  for (let start = 0; start < length; start += RUN)
    insertionSort(items, start, min(start + RUN, length), precedes);
  if (length <= RUN) return items;
  allocateElements(length);
  let from = items;
  let to: Item[] = [];
  for (let index = 0; index < length; index++) to[index] = items[index] as Item;
  for (let width = RUN; width < length; width *= 2) {
    charge(length * COMPARISON_TICKS);
    for (let start = 0; start < length; start += 2 * width) merge(from, to, start, width, precedes);
    const merged = to;
    to = from;
    from = merged;
  }
  return from;
}

export function requireComparator(
  compare: unknown,
): ((left: unknown, right: unknown) => unknown) | undefined {
  if (compare !== undefined && typeof compare !== 'function')
    throw new TypeError('a comparator must be a function');
  return compare as undefined;
}

export function sortWith(items: unknown[], compare: (left: unknown, right: unknown) => unknown): unknown[] {
  return mergeSort(items, (later, earlier) => toNumber(compare(later, earlier)) < 0);
}

/** The default order, by the text of each item. */
export function sortByText(items: unknown[]): unknown[] {
  if (items.length < 2) return items;
  allocateElements(2 * items.length);
  const keyed: { text: string; item: unknown }[] = [];
  for (let index = 0; index < items.length; index++)
    push(keyed, { text: toText(items[index]), item: items[index] });
  const sorted = mergeSort(keyed, (later, earlier) => {
    charge(10 + min(later.text.length, earlier.text.length) / 2);
    return later.text < earlier.text;
  });
  for (let index = 0; index < items.length; index++) items[index] = sorted[index]?.item;
  return items;
}
