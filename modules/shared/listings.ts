// For the offers that anyone can post, and that relayers list.
import { schema, type Schema } from 'portcullis/sdk';

/** In a page, and in a call that clears some. */
export const MAX_BATCH = 100;

/** A longer number would only let a stranger swell the listing. */
export const expiry = (): Schema<bigint> => schema.bigint({ min: 0n, max: (1n << 64n) - 1n });

export const batch = (): Schema<{ ids: string[] }> =>
  schema.object({ ids: schema.array(schema.string(), { min: 1, max: MAX_BATCH }) });
