import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { moduleAddress } from '../modules/names.ts';
import { SHIPPED_MODULES } from './catalog.ts';

const ACCOUNTS = SHIPPED_MODULES.map(({ name }) => ({ name, address: moduleAddress(name) }));

/** A shipped module knows only of funds that come with a call, so it would keep any others for good. */
export function checkRecipient(address: Uint8Array): Uint8Array {
  const account = ACCOUNTS.find((each) => equalBytes(each.address, address));
  if (account !== undefined)
    fail(
      'INVALID_ADDRESS',
      `the recipient is the ${account.name} module, which would keep the funds for good`,
    );
  return address;
}
