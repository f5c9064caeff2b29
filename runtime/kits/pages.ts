// Reads a listing to its end.
import { EMPTY_BYTES, toHex } from '../codec/bytes.ts';
import { fail } from '../codec/errors.ts';

/** Of a hundred rows each, unless a node gives more. */
const MAX_PAGES = 100_000;

export interface Page {
  readonly pagination?: { readonly nextKey: Uint8Array } | undefined;
}

/** Notes where a page begins. A broken node could give pages for ever. */
export function requireNewPage(seen: Set<string>, start: string): void {
  if (seen.has(start)) fail('INVALID_REQUEST', "the node's listing goes round in a circle");
  if (seen.add(start).size > MAX_PAGES) fail('LIMIT', `the node's listing has over ${MAX_PAGES} pages`);
}

/** Where the page after these begins. Undefined at the end. */
function keyAfter(pages: readonly Page[], seen: Set<string>): Uint8Array | undefined {
  if (pages.length === 0) return EMPTY_BYTES;
  const key = pages.at(-1)?.pagination?.nextKey;
  if (!key?.length) return undefined;
  requireNewPage(seen, toHex(key));
  return key;
}

/** Every page, in order. */
export async function allPages<Answer extends Page>(
  ask: (key: Uint8Array) => Promise<Answer>,
): Promise<Answer[]> {
  const [pages, seen] = [[] as Answer[], new Set<string>()];
  for (let key; (key = keyAfter(pages, seen));) pages.push(await ask(key));
  return pages;
}

export function allPagesSync<Answer extends Page>(read: (key: Uint8Array) => Answer): Answer[] {
  const [pages, seen] = [[] as Answer[], new Set<string>()];
  for (let key; (key = keyAfter(pages, seen));) pages.push(read(key));
  return pages;
}
