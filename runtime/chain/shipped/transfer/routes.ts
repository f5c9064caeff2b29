// ibc-go's transfer message and queries, each turned into an ordinary call of the transfer module.
import { TRANSFER_MODULE } from '../../../../sdk/contract/protocol.ts';
import { fromUtf8, toUtf8 } from '../../../codec/bytes.ts';
import { fail, quote } from '../../../codec/errors.ts';
import type { Input } from '../../../codec/protobuf.ts';
import { PageRequest, type PageResponse } from '../../../codec/schemas/base.ts';
import * as schemas from '../../../codec/schemas/transfer.ts';
import { SECOND } from '../../../codec/time.ts';
import { isChannelId, MAX_UINT64 } from '../../../ibc/identifiers.ts';
import type { Context } from '../../../store/context.ts';
import type { MessageRoute, QueryRoute, Routes } from '../../../store/routes.ts';
import { messageRoutes, queryRoutes } from '../../../store/routing.ts';
import { checkDenom, MAX_AMOUNT, parseCoins, type Amount } from '../../bank/coins.ts';
import { escrowAddress } from '../../bank/escrow-address.ts';
import { ACTIVE, findModuleLike } from '../../modules/registry.ts';
import type { Services } from '../../modules/services.ts';
import { adapterOf } from '../adapter.ts';
import { hashOfPath, toDenom, toDenomTrace, TRANSFER_PORT } from './denoms.ts';

const SERVICE = '/ibc.applications.transfer.v1.Query';
/** With paths of up to 8 KiB, this many fit in a module's result. */
const PATHS_PER_CALL = 100;
const MAX_PAGE_SIZE = 2000;

/** As in ibc-go, the greatest amount stands for all that the sender has. */
function coinToSend({ addresses, bank }: Services, context: Context, sender: string, coin: Amount): Amount {
  if (coin.amount !== MAX_AMOUNT) return coin;
  const amount = bank.balance(context, addresses.decode(sender), coin.denom);
  if (amount === 0n) fail('INSUFFICIENT_FUNDS', `${sender} has no ${coin.denom} to send`);
  return { denom: coin.denom, amount };
}

function transferMessages(services: Services): MessageRoute[] {
  const transfer = adapterOf(services, TRANSFER_MODULE);
  return messageRoutes(schemas, 'sender', {
    MsgTransfer(context, { sourcePort, sourceChannel: channel, token, sender, receiver, memo, ...rest }) {
      if (sourcePort !== TRANSFER_PORT)
        fail('INVALID_REQUEST', `transfers leave from the port transfer, not ${quote(sourcePort)}`);
      const { timeoutHeight, timeoutTimestamp, encoding } = rest;
      // As in ibc-go, a channel passes over the encoding, and a client over the height.
      const terms = isChannelId(channel)
        ? { timeoutHeight, timeoutTimestamp }
        : { timeoutTimestamp: timeoutTimestamp * SECOND, ...(encoding && { encoding }) };
      if (terms.timeoutTimestamp > MAX_UINT64)
        fail('INVALID_REQUEST', `${quote(channel)} is no channel, and over IBC v2 a timeout is in seconds`);
      const funds = parseCoins([token]).map((coin) => coinToSend(services, context, sender, coin));
      const args = { channel, receiver, memo, ...terms };
      return { sequence: transfer.execute<bigint>(context, 'send', sender, args, funds) };
    },
  });
}

function transferQueries(services: Services): QueryRoute[] {
  const { addresses } = services;
  const { query: ask, entries: list } = adapterOf(services, TRANSFER_MODULE);

  function pathOf(context: Context, given: string): string {
    const hash = given.replace(/^ibc\//, '');
    // By these words of ibc-go's, Keplr knows that the chain has the query.
    if (/[^\da-f]/i.test(hash))
      fail('INVALID_REQUEST', `invalid denom trace hash: ${quote(given)} is not hexadecimal`);
    return (
      ask<string | undefined>(context, 'path', { hash }) ??
      fail('NOT_FOUND', `no denomination has the hash ${quote(given)}`)
    );
  }

  /** As `paginate` does: with no limit it counts only where that takes no further reading. */
  function pathPage(
    context: Context,
    request: PageRequest | undefined,
  ): { paths: string[]; pagination: Input<PageResponse> } {
    const { key, offset, limit, countTotal, reverse } = request ?? PageRequest.create();
    const from = key.length > 0 ? fromUtf8(key) : undefined;
    if (from !== undefined && offset > 0n) fail('INVALID_REQUEST', 'give a page key or an offset, not both');
    const size = Math.min(Number(limit) || PATHS_PER_CALL, MAX_PAGE_SIZE);
    const isCounted = from === undefined && countTotal;
    const entries: [hash: string, path: string][] = [];
    let [seen, next] = [0n, ''];
    for (const entry of list<string>(context, 'paths', { after: from, limit: PATHS_PER_CALL, reverse })) {
      if (++seen <= offset) continue;
      if (entries.length < size) entries.push(entry);
      else next = entries.at(-1)?.[0] as string;
      if (next !== '' && !isCounted) break;
    }
    const isWhole = limit === 0n && from === undefined && next === '';
    const pagination = { nextKey: toUtf8(next), total: isCounted || isWhole ? seen : 0n };
    return { paths: entries.map(([, path]) => path), pagination };
  }

  return queryRoutes(SERVICE, schemas, {
    DenomTrace: (context, { hash }) => ({ denomTrace: toDenomTrace(pathOf(context, hash)) }),
    DenomTraces(context, request) {
      const { paths, pagination } = pathPage(context, request.pagination);
      return { denomTraces: paths.map(toDenomTrace), pagination };
    },
    Denom: (context, { hash }) => ({ denom: toDenom(pathOf(context, hash)) }),
    Denoms(context, request) {
      const { paths, pagination } = pathPage(context, request.pagination);
      return { denoms: paths.map(toDenom), pagination };
    },
    DenomHash(context, { trace }) {
      const hash = hashOfPath(trace);
      pathOf(context, hash);
      return { hash };
    },
    EscrowAddress: (_context, request) => ({
      escrowAddress: addresses.encode(escrowAddress(request.portId, request.channelId)),
    }),
    TotalEscrowForDenom(context, { denom }) {
      checkDenom(denom);
      return { amount: { denom, amount: String(ask<bigint>(context, 'totalEscrow', { denom })) } };
    },
    Params(context) {
      const enabled = findModuleLike(context, TRANSFER_MODULE)?.status === ACTIVE;
      return { params: { sendEnabled: enabled, receiveEnabled: enabled } };
    },
  });
}

export function transferRoutes(services: Services): Routes {
  return { messages: transferMessages(services), queries: transferQueries(services) };
}
