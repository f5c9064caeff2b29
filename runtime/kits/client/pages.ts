import { EMPTY_BYTES } from '../../codec/bytes.ts';

interface Page {
  readonly pagination?: { readonly nextKey: Uint8Array } | undefined;
}

/** Every page of a listing, in order. */
export async function allPages<Answer extends Page>(
  ask: (key: Uint8Array) => Promise<Answer>,
): Promise<Answer[]> {
  const pages: Answer[] = [];
  let key = EMPTY_BYTES;
  do {
    const page = await ask(key);
    pages.push(page);
    key = page.pagination?.nextKey ?? EMPTY_BYTES;
  } while (key.length > 0);
  return pages;
}
