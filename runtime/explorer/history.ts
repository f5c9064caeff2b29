// Pages through the transactions that match a search, newest first.
import type { Event } from '../codec/schemas/abci.ts';
import type { FoundTransaction } from '../node/rpc/client.ts';
import type { Page } from './answers.ts';
import type { Chain } from './chain.ts';
import { EXPLORER_LIMITS } from './limits.ts';
import type { Request } from './request.ts';

const SIZE = EXPLORER_LIMITS.rowsPerPage;
const FIRST_WINDOW_BLOCKS = 32;
const WINDOW_GROWTH = 16;

type Attributes = Readonly<Record<string, string | undefined>>;

export function attributesOf({ attributes }: Event): Attributes {
  return Object.fromEntries(attributes.map(({ key, value }) => [key, value]));
}

export function eventsOf({ tx_result: { events } }: FoundTransaction, type: string): Attributes[] {
  return (events ?? []).filter((event) => event.type === type).map(attributesOf);
}

/** A search costs as much as all that it matches, so this looks only as far back as it must to find `wanted`. */
async function findWindow(
  chain: Chain,
  conditions: readonly string[],
  top: number,
  wanted: number,
): Promise<{ within: string[]; total: number }> {
  for (let blocks = FIRST_WINDOW_BLOCKS; ; blocks *= WINDOW_GROWTH) {
    const bottom = Math.max(top - blocks, 0);
    const within = [...conditions, `tx.height>${bottom}`, `tx.height<=${top}`];
    const { total } = await chain.search(within, 'desc', 1, 1);
    if (total >= wanted || bottom === 0) return { within, total };
  }
}

/**
 * A transaction gives any number of rows. A cursor is the height at which the listing began, so that new blocks shift
 * nothing, then the number of transactions to skip, and of the next one's rows.
 */
export async function pageOfHistory<Row>(
  chain: Chain,
  request: Request,
  conditions: readonly string[],
  rowsOf: (transaction: FoundTransaction) => readonly Row[],
): Promise<Page<Row>> {
  const cursor = request.optional('cursor', 'position') ?? `${(await chain.status()).height}.0.0`;
  const [top, first, firstRow] = cursor.split('.').map(Number) as [number, number, number];
  const { within, total } = await findWindow(chain, conditions, top, first + SIZE + 1);
  const items: Row[] = [];
  let found: FoundTransaction[] = [];
  for (let place = first; place < total; place++) {
    if (items.length === SIZE || place === first + SIZE) return { items, next: `${top}.${place}.0` };
    if (place === first || place % SIZE === 0)
      ({ found } = await chain.search(within, 'desc', Math.floor(place / SIZE) + 1, SIZE));
    const transaction = found[place % SIZE];
    const rows = transaction === undefined ? [] : rowsOf(transaction);
    const start = place === first ? firstRow : 0;
    const end = start + SIZE - items.length;
    items.push(...rows.slice(start, end));
    if (end < rows.length) return { items, next: `${top}.${place}.${end}` };
  }
  return { items, next: undefined };
}
