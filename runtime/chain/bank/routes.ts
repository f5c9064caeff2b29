import type { Addresses } from '../../codec/address.ts';
import { fail } from '../../codec/errors.ts';
import type { Infer, Input } from '../../codec/protobuf.ts';
import * as schemas from '../../codec/schemas/bank.ts';
import type { Coin, PageRequest } from '../../codec/schemas/base.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes } from '../../store/routing.ts';
import { fromKey } from '../../store/types.ts';
import { checkRecipient } from '../shipped/recipients.ts';
import { balanceStore, decodeAmount, supplyStore, type Bank } from './bank.ts';
import { checkDenom, parseCoins, toCoin } from './coins.ts';
import { findMetadata, metadataQueries, type MetadataSource } from './metadata.ts';

type Paged<Request> = Request & { pagination: PageRequest | undefined };

const SERVICE = '/cosmos.bank.v1beta1.Query';

const readCoin = (denom: string, stored: Uint8Array): Coin => toCoin({ denom, amount: decodeAmount(stored) });

export function bankRoutes(addresses: Addresses, bank: Bank, deriveMetadata: MetadataSource): Routes {
  function send(context: Context, { fromAddress, toAddress, amount }: Infer<typeof schemas.MsgSend>): void {
    if (amount.length === 0) fail('INVALID_COINS', 'no coins are given');
    const recipient = checkRecipient(addresses.decode(toAddress));
    bank.send(context, addresses.decode(fromAddress), recipient, parseCoins(amount));
  }

  const balance = (
    context: Context,
    { address, denom }: { address: string; denom: string },
  ): { balance: Coin } => ({
    balance: toCoin({ denom, amount: bank.balance(context, addresses.decode(address), denom) }),
  });
  function balances(
    context: Context,
    request: Paged<{ address: string; resolveDenom?: boolean }>,
  ): Input<Infer<typeof schemas.QueryAllBalancesResponse>> {
    const page = paginate(
      balanceStore(context, addresses.decode(request.address)),
      request.pagination,
      readCoin,
    );
    const shown = (coin: Coin): Coin => ({
      ...coin,
      denom: findMetadata(context, coin.denom)?.display ?? coin.denom,
    });
    return {
      balances: request.resolveDenom ? page.items.map(shown) : page.items,
      pagination: page.pagination,
    };
  }
  /** No index leads from a denomination to its owners, so a page reads every balance that it passes. */
  function owners(
    context: Context,
    { denom, pagination }: Paged<{ denom: string }>,
  ): Input<Infer<typeof schemas.QueryDenomOwnersResponse>> {
    checkDenom(denom);
    const page = paginate(new PrefixStore(context.store('bank'), '\x02'), pagination, (key, stored) => {
      const end = 1 + key.charCodeAt(0);
      if (key.slice(end) !== denom) return undefined;
      return { owner: key.slice(1, end), balance: readCoin(denom, stored) };
    });
    return {
      denomOwners: page.items.map(({ owner, balance }) => ({
        address: addresses.encode(fromKey(owner)),
        balance,
      })),
      pagination: page.pagination,
    };
  }
  return {
    messages: messageRoutes(schemas, 'fromAddress', { MsgSend: send }),
    queries: [
      ...queryRoutes(SERVICE, schemas, {
        Balance: balance,
        AllBalances: balances,
        // Nothing is locked, so all of a balance is spendable.
        SpendableBalanceByDenom: balance,
        SpendableBalances: balances,
        DenomOwners: owners,
        DenomOwnersByQuery: owners,
        // It lists the exceptions to the default, and there are none.
        SendEnabled: () => ({ pagination: {} }),
        SupplyOf: (context, { denom }) => ({
          amount: toCoin({ denom, amount: bank.supply(context, denom) }),
        }),
        TotalSupply(context, request) {
          const page = paginate(supplyStore(context), request.pagination, readCoin);
          return { supply: page.items, pagination: page.pagination };
        },
        Params: () => ({ params: { defaultSendEnabled: true } }),
      }),
      ...metadataQueries(deriveMetadata),
    ],
  };
}
