import { ack } from 'portcullis/sdk';

const HASH_BYTES = 32;
export const UNIVERSAL_ERROR = 'UNIVERSAL_ERROR_ACKNOWLEDGEMENT';

/** Over IBC v2 the other chain has kept its writes after any other ack, even an envelope with the same words. */
export function isUniversalError(bytes: Uint8Array): boolean {
  // No envelope is as short as that hash and says so much.
  const parsed = bytes.length === HASH_BYTES ? ack.parse(bytes) : undefined;
  return parsed?.success === false && parsed.error === UNIVERSAL_ERROR;
}
