import { EMPTY_BYTES, toHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';

interface Page {
  readonly pagination?: { readonly nextKey: Uint8Array } | undefined;
}

/** Notes where a page begins. A broken node could name the same pages for ever. */
export function requireNewPage(seen: Set<string>, start: string): void {
  if (seen.has(start)) fail('INVALID_REQUEST', "the node's listing goes round in a circle");
  seen.add(start);
}

/** Every page of a listing, in order. */
export async function allPages<Answer extends Page>(
  ask: (key: Uint8Array) => Promise<Answer>,
): Promise<Answer[]> {
  const pages: Answer[] = [];
  const seen = new Set<string>();
  let key = EMPTY_BYTES;
  do {
    requireNewPage(seen, toHex(key));
    const page = await ask(key);
    pages.push(page);
    key = page.pagination?.nextKey ?? EMPTY_BYTES;
  } while (key.length > 0);
  return pages;
}
