import type { Addresses } from '../../codec/address.ts';
import { fail } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/auth.ts';
import { Any } from '../../codec/schemas/base.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { queryRoute, type Routes } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import { TRANSACTION_LIMITS, TRANSACTION_PRICES } from '../transactions/limits.ts';
import { accountStore, findAccount } from './accounts.ts';
import { lookupQueries } from './lookups.ts';

const SERVICE = '/cosmos.auth.v1beta1.Query';

export function authRoutes(addresses: Addresses): Routes {
  const account = (context: Context, address: string): schemas.BaseAccount =>
    findAccount(context, addresses.decode(address)) ?? fail('NOT_FOUND', `account ${address} not found`);
  return {
    messages: [],
    queries: [
      ...lookupQueries(addresses),
      ...queryRoutes(SERVICE, schemas, {
        Account: (context, { address }) => ({ account: schemas.BaseAccount.pack(account(context, address)) }),
        AccountInfo: (context, { address }) => ({ info: account(context, address) }),
        Accounts(context, request) {
          const page = paginate(accountStore(context), request.pagination, (_key, value) =>
            Any.decode(value),
          );
          return { accounts: page.items, pagination: page.pagination };
        },
        Params: () => ({
          params: {
            maxMemoCharacters: BigInt(TRANSACTION_LIMITS.memoBytes),
            txSigLimit: BigInt(TRANSACTION_LIMITS.signers),
            txSizeCostPerByte: BigInt(TRANSACTION_PRICES.byte),
            sigVerifyCostSecp256k1: BigInt(TRANSACTION_PRICES.signer),
          },
        }),
      }),
      queryRoute(
        `${SERVICE}/Bech32Prefix`,
        schemas.Bech32PrefixRequest,
        schemas.Bech32PrefixResponse,
        () => ({
          bech32Prefix: addresses.prefix,
        }),
      ),
    ],
  };
}
