// The queries that spell or find an address.
import type { Addresses } from '../../codec/address.ts';
import { fail, quote } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/auth-lookups.ts';
import { BaseAccount } from '../../codec/schemas/auth.ts';
import { Any } from '../../codec/schemas/base.ts';
import type { Context } from '../../store/context.ts';
import { queryRoute, type QueryRoute } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import { accountStore } from './accounts.ts';

const SERVICE = '/cosmos.auth.v1beta1.Query';

/** No index leads from a number to its account, so this reads them in turn. */
function addressOfNumber(context: Context, number: bigint): string {
  for (const [, stored] of accountStore(context).range({})) {
    const { address, accountNumber } = BaseAccount.unpack(Any.decode(stored));
    if (accountNumber === number) return address;
  }
  return fail('NOT_FOUND', `no account has the number ${number}`);
}

export function lookupQueries(addresses: Addresses): QueryRoute[] {
  return [
    ...queryRoutes(SERVICE, schemas, {
      AccountAddressByID: (context, { id, accountId }) => ({
        accountAddress: addressOfNumber(context, accountId || id),
      }),
      // The Cosmos SDK's ModuleAccount is a type of account that this chain does not have.
      ModuleAccounts: () => ({}),
      ModuleAccountByName: (_context, { name }) =>
        fail('NOT_FOUND', `module account ${quote(name)} not found; a module's address is in its record`),
    }),
    queryRoute(
      `${SERVICE}/AddressBytesToString`,
      schemas.AddressBytesToStringRequest,
      schemas.AddressBytesToStringResponse,
      (_context, { addressBytes }) => {
        if (addressBytes.length !== 20 && addressBytes.length !== 32)
          fail('INVALID_ADDRESS', `an address has 20 or 32 bytes, not ${addressBytes.length}`);
        return { addressString: addresses.encode(addressBytes) };
      },
    ),
    queryRoute(
      `${SERVICE}/AddressStringToBytes`,
      schemas.AddressStringToBytesRequest,
      schemas.AddressStringToBytesResponse,
      (_context, { addressString }) => ({ addressBytes: addresses.decode(addressString) }),
    ),
  ];
}
