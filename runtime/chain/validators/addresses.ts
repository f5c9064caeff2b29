// A validator's address is that of its consensus key. Tools spell it with two prefixes, and nobody can sign for it.
import { bech32 } from '@scure/base';
import { fail, quote } from '../../codec/errors.ts';

export function spellValidator(
  addressPrefix: string,
  role: 'valoper' | 'valcons',
  address: Uint8Array,
): string {
  return bech32.encode(addressPrefix + role, bech32.toWords(address));
}

export function checkOperatorAddress(addressPrefix: string, text: string): void {
  const decoded = bech32.decodeUnsafe(text);
  if (!decoded || decoded.prefix !== `${addressPrefix}valoper`)
    fail(
      'INVALID_ADDRESS',
      `${quote(text)} is not a validator's address, which is bech32 and starts with ${addressPrefix}valoper1`,
    );
}
