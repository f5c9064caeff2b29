import type { Addresses } from '../../codec/address.ts';
import { fail } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/bank.ts';
import type { Coin } from '../../codec/schemas/base.ts';
import { paginate } from '../../store/paging.ts';
import { messageRoute, queryRoute, type Routes } from '../../store/routes.ts';
import { checkRecipient } from '../shipped/recipients.ts';
import { balanceStore, decodeAmount, supplyStore, type Bank } from './bank.ts';
import { parseCoins, toCoin } from './coins.ts';
import { metadataQueries } from './metadata.ts';

const SERVICE = '/cosmos.bank.v1beta1.Query';

const readCoin = (denom: string, stored: Uint8Array): Coin => toCoin({ denom, amount: decodeAmount(stored) });

export function bankRoutes(addresses: Addresses, bank: Bank): Routes {
  const send = messageRoute(
    schemas.MsgSend,
    schemas.MsgSendResponse,
    ({ fromAddress }) => fromAddress,
    (context, { fromAddress, toAddress, amount }) => {
      if (amount.length === 0) fail('INVALID_COINS', 'no coins are given');
      const recipient = checkRecipient(addresses.decode(toAddress));
      bank.send(context, addresses.decode(fromAddress), recipient, parseCoins(amount));
      return {};
    },
  );
  // Nothing is locked, so all of a balance is spendable, and the two pairs of queries have the same fields.
  const balanceQueries = [
    ['Balance', 'AllBalances'],
    ['SpendableBalanceByDenom', 'SpendableBalances'],
  ].flatMap(([one, all]) => [
    queryRoute(
      `${SERVICE}/${one}`,
      schemas.QueryBalanceRequest,
      schemas.QueryBalanceResponse,
      (context, { address, denom }) => ({
        balance: toCoin({ denom, amount: bank.balance(context, addresses.decode(address), denom) }),
      }),
    ),
    queryRoute(
      `${SERVICE}/${all}`,
      schemas.QueryAllBalancesRequest,
      schemas.QueryAllBalancesResponse,
      (context, request) => {
        const page = paginate(
          balanceStore(context, addresses.decode(request.address)),
          request.pagination,
          readCoin,
        );
        return { balances: page.items, pagination: page.pagination };
      },
    ),
  ]);
  return {
    messages: [send],
    queries: [
      ...balanceQueries,
      ...metadataQueries,
      queryRoute(
        `${SERVICE}/SupplyOf`,
        schemas.QuerySupplyOfRequest,
        schemas.QuerySupplyOfResponse,
        (context, { denom }) => ({
          amount: toCoin({ denom, amount: bank.supply(context, denom) }),
        }),
      ),
      queryRoute(
        `${SERVICE}/TotalSupply`,
        schemas.QueryTotalSupplyRequest,
        schemas.QueryTotalSupplyResponse,
        (context, request) => {
          const page = paginate(supplyStore(context), request.pagination, readCoin);
          return { supply: page.items, pagination: page.pagination };
        },
      ),
      queryRoute(`${SERVICE}/Params`, schemas.QueryParamsRequest, schemas.QueryParamsResponse, () => ({
        params: { defaultSendEnabled: true },
      })),
    ],
  };
}
