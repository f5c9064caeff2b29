// In a page, this stands in for codec/hash.ts. A browser's own hashes are asynchronous, and lack RIPEMD-160.
import { ripemd160 } from '@noble/hashes/legacy.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { fail } from '../../../codec/errors.ts';

export { concatBytes as preimage } from '../../../codec/bytes.ts';
export { sha256 };

/** Headers, addresses and this chain's proofs need no others. */
export function digest(algorithm: string, data: Uint8Array): Uint8Array {
  if (algorithm === 'sha256') return sha256(data);
  if (algorithm === 'ripemd160') return ripemd160(data);
  return fail('NOT_SUPPORTED', `the client has no ${algorithm} in a browser`);
}
