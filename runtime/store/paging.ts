import { EMPTY_BYTES, toUint64Bytes } from '../codec/bytes.ts';
import { fail } from '../codec/errors.ts';
import { PageRequest, type PageResponse } from '../codec/schemas/base.ts';
import { fromKey, toKey, type Key, type KeyValueStore } from './types.ts';

const DEFAULT_PAGE_SIZE = 100n;
/** A larger limit is lowered, not refused: relayers ask for billions and follow `nextKey`. */
const MAX_PAGE_SIZE = 10_000n;

export interface Page<Item> {
  items: Item[];
  pagination: PageResponse;
}

/** One page of a store, as the Cosmos SDK pages. `read` returns undefined for an entry to leave out. */
export function paginate<Item>(
  store: Pick<KeyValueStore, 'range'>,
  request: PageRequest | undefined,
  read: (key: Key, value: Uint8Array) => Item | undefined,
): Page<Item> {
  const { key, offset, limit, countTotal, reverse } = request ?? PageRequest.create();
  const from = key.length > 0 ? toKey(key) : undefined;
  if (from !== undefined && offset > 0n) fail('INVALID_REQUEST', 'give a page key or an offset, not both');
  const size = limit === 0n ? DEFAULT_PAGE_SIZE : limit < MAX_PAGE_SIZE ? limit : MAX_PAGE_SIZE;
  const counting = countTotal && from === undefined;
  const range = reverse ? { end: from === undefined ? undefined : `${from}\0`, reverse } : { start: from };

  const items: Item[] = [];
  let nextKey = EMPTY_BYTES;
  let seen = 0n;
  for (const [entryKey, value] of store.range(range)) {
    const item = read(entryKey, value);
    if (item === undefined || ++seen <= offset) continue;
    if (seen <= offset + size) items.push(item);
    else if (nextKey.length === 0) nextKey = fromKey(entryKey);
    if (nextKey.length > 0 && !counting) break;
  }
  // Given no limit, the Cosmos SDK counts everything. That is done here only where it takes no further reading.
  const isWhole = limit === 0n && from === undefined && nextKey.length === 0;
  return { items, pagination: { nextKey, total: counting || isWhole ? seen : 0n } };
}

/** The same for a list in memory, whose keys are its positions. */
export function paginateList<Item>(items: readonly Item[], request: PageRequest | undefined): Page<Item> {
  const byKey = new Map(items.map((item, position) => [toKey(toUint64Bytes(BigInt(position))), item]));
  const store: Pick<KeyValueStore, 'range'> = {
    *range({ start = '', end, reverse }) {
      const keys = [...byKey.keys()].filter((key) => key >= start && (end === undefined || key < end));
      for (const key of reverse ? keys.reverse() : keys) yield [key, EMPTY_BYTES];
    },
  };
  return paginate(store, { ...PageRequest.create(request), countTotal: true }, (key) => byKey.get(key));
}
