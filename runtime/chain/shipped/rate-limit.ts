// ibc-go's rate-limiting messages and queries, each turned into ordinary calls of the module.
import type { Page } from '../../../sdk/storage.ts';
import type { Infer, MessageType } from '../../codec/protobuf.ts';
import * as schemas from '../../codec/schemas/rate-limit.ts';
import {
  messageRoute,
  queryRoute,
  type MessageRoute,
  type QueryRoute,
  type Routes,
} from '../../store/routes.ts';
import type { Context } from '../../store/context.ts';
import type { Services } from '../modules/services.ts';
import { adapterOf } from './adapter.ts';

const RATE_LIMIT_MODULE = 'ibc/rate-limit';
const SERVICE = '/ibc.applications.rate_limiting.v1.Query';

/** As the module's queries give it. */
export interface Limit {
  readonly denom: string;
  readonly channel: string;
  readonly maxPercentSend: bigint;
  readonly maxPercentRecv: bigint;
  readonly durationHours: bigint;
  readonly inflow: bigint;
  readonly outflow: bigint;
  readonly value: bigint;
  readonly windowEnd: bigint;
}

export interface Pair {
  readonly sender: string;
  readonly receiver: string;
}

type RateLimit = Infer<typeof schemas.RateLimit>;

interface Change {
  readonly signer: string;
  readonly channelOrClientId: string;
}

/** Fails if there is no such channel or client. */
function chainIdAt({ ibc, clients }: Services, context: Context, id: string): string {
  if (id.startsWith('channel-'))
    return ibc.remoteOf(context, ibc.channel(context, 'transfer', id).connectionId).counterpartyChainId;
  const client = clients.get(context, id);
  return client.light.chainId?.(client) ?? '';
}

function toRateLimit(limit: Limit): RateLimit {
  const { denom, channel, maxPercentSend, maxPercentRecv, durationHours, inflow, outflow, value } = limit;
  return {
    path: { denom, channelOrClientId: channel },
    quota: { maxPercentSend: String(maxPercentSend), maxPercentRecv: String(maxPercentRecv), durationHours },
    flow: { inflow: String(inflow), outflow: String(outflow), channelValue: String(value) },
  };
}

function messages(services: Services): MessageRoute[] {
  const module = adapterOf(services, RATE_LIMIT_MODULE);
  const route = <Request extends Change>(
    method: string,
    request: MessageType<Request>,
    response: typeof schemas.MsgAddRateLimitResponse,
  ): MessageRoute =>
    messageRoute(
      request,
      response,
      ({ signer }) => signer,
      (context, { signer, channelOrClientId: channel, ...rest }) => {
        // The module holds no port, so it cannot tell that a limit on a misspelt channel would guard nothing.
        if (method === 'add') chainIdAt(services, context, channel);
        module.execute(context, method, signer, { channel, ...rest });
        return {};
      },
    );
  return [
    route('add', schemas.MsgAddRateLimit, schemas.MsgAddRateLimitResponse),
    route('update', schemas.MsgUpdateRateLimit, schemas.MsgUpdateRateLimitResponse),
    route('remove', schemas.MsgRemoveRateLimit, schemas.MsgRemoveRateLimitResponse),
    route('reset', schemas.MsgResetRateLimit, schemas.MsgResetRateLimitResponse),
  ];
}

function queries(services: Services): QueryRoute[] {
  const module = adapterOf(services, RATE_LIMIT_MODULE);

  /** ibc-go's listings have no pages. */
  function all<Value>(context: Context, method: string): Page<Value>['entries'] {
    const entries = [];
    let after: string | undefined;
    do {
      const page: Page<Value> = module.query(context, method, { after });
      entries.push(...page.entries);
      after = page.next;
    } while (after !== undefined);
    return entries;
  }

  const limitsOn = (
    context: Context,
    isWanted: (channel: string) => boolean,
  ): { rateLimits: RateLimit[] } => ({
    rateLimits: all<Limit>(context, 'limits')
      .filter(([, { channel }]) => isWanted(channel))
      .map(([, limit]) => toRateLimit(limit)),
  });

  return [
    queryRoute(
      `${SERVICE}/AllRateLimits`,
      schemas.QueryAllRateLimitsRequest,
      schemas.QueryAllRateLimitsResponse,
      (context) => limitsOn(context, () => true),
    ),
    queryRoute(
      `${SERVICE}/RateLimit`,
      schemas.QueryRateLimitRequest,
      schemas.QueryRateLimitResponse,
      (context, { denom, channelOrClientId: channel }) => {
        const limit = module.query<Limit | undefined>(context, 'limit', { denom, channel });
        return { rateLimit: limit && toRateLimit(limit) };
      },
    ),
    queryRoute(
      `${SERVICE}/RateLimitsByChainID`,
      schemas.QueryRateLimitsByChainIDRequest,
      schemas.QueryRateLimitsByChainIDResponse,
      (context, { chainId }) => limitsOn(context, (id) => chainIdAt(services, context, id) === chainId),
    ),
    queryRoute(
      `${SERVICE}/RateLimitsByChannelOrClientID`,
      schemas.QueryRateLimitsByChannelOrClientIDRequest,
      schemas.QueryRateLimitsByChannelOrClientIDResponse,
      (context, { channelOrClientId }) => limitsOn(context, (id) => id === channelOrClientId),
    ),
    queryRoute(
      `${SERVICE}/AllBlacklistedDenoms`,
      schemas.QueryAllBlacklistedDenomsRequest,
      schemas.QueryAllBlacklistedDenomsResponse,
      (context) => ({ denoms: all(context, 'blacklist').map(([denom]) => denom) }),
    ),
    queryRoute(
      `${SERVICE}/AllWhitelistedAddresses`,
      schemas.QueryAllWhitelistedAddressesRequest,
      schemas.QueryAllWhitelistedAddressesResponse,
      (context) => ({ addressPairs: all<Pair>(context, 'whitelist').map(([, pair]) => pair) }),
    ),
  ];
}

export function rateLimitRoutes(services: Services): Routes {
  return { messages: messages(services), queries: queries(services) };
}
