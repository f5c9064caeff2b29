// ibc-go's rate-limiting messages and queries, each turned into ordinary calls of the module.
import type { Infer } from '../../codec/protobuf.ts';
import * as schemas from '../../codec/schemas/rate-limit.ts';
import type { Context } from '../../store/context.ts';
import type { MessageRoute, QueryRoute, Routes } from '../../store/routes.ts';
import { messageRoutes, queryRoutes } from '../../store/routing.ts';
import type { Services } from '../modules/services.ts';
import { adapterOf } from './adapter.ts';
import { TRANSFER_PORT } from './transfer/denoms.ts';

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
function chainIdAt({ ibc }: Services, context: Context, id: string): string {
  const remote = id.startsWith('channel-')
    ? ibc.remoteOf(context, ibc.channel(context, TRANSFER_PORT, id).connectionId)
    : ibc.remoteOfClient(context, id);
  return remote.counterpartyChainId;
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
  const change = (
    method: string,
    context: Context,
    { signer, channelOrClientId: channel, ...rest }: Change,
  ): void => module.execute(context, method, signer, { channel, ...rest });
  return messageRoutes(schemas, 'signer', {
    MsgAddRateLimit(context, message) {
      // The module holds no port, so it cannot tell that a limit on a misspelt channel would guard nothing.
      chainIdAt(services, context, message.channelOrClientId);
      change('add', context, message);
    },
    MsgUpdateRateLimit: (context, message) => change('update', context, message),
    MsgRemoveRateLimit: (context, message) => change('remove', context, message),
    MsgResetRateLimit: (context, message) => change('reset', context, message),
  });
}

function queries(services: Services): QueryRoute[] {
  const module = adapterOf(services, RATE_LIMIT_MODULE);

  /** ibc-go's listings have no pages. */
  const all = <Value>(context: Context, method: string): [string, Value][] => [
    ...module.entries<Value>(context, method),
  ];

  const limitsOn = (
    context: Context,
    isWanted: (channel: string) => boolean,
  ): { rateLimits: RateLimit[] } => ({
    rateLimits: all<Limit>(context, 'limits')
      .filter(([, { channel }]) => isWanted(channel))
      .map(([, limit]) => toRateLimit(limit)),
  });

  return queryRoutes(SERVICE, schemas, {
    AllRateLimits: (context) => limitsOn(context, () => true),
    RateLimit(context, { denom, channelOrClientId: channel }) {
      const limit = module.query<Limit | undefined>(context, 'limit', { denom, channel });
      return { rateLimit: limit && toRateLimit(limit) };
    },
    RateLimitsByChainID: (context, { chainId }) =>
      limitsOn(context, (id) => chainIdAt(services, context, id) === chainId),
    RateLimitsByChannelOrClientID: (context, { channelOrClientId }) =>
      limitsOn(context, (id) => id === channelOrClientId),
    AllBlacklistedDenoms: (context) => ({ denoms: all(context, 'blacklist').map(([denom]) => denom) }),
    AllWhitelistedAddresses: (context) => ({
      addressPairs: all<Pair>(context, 'whitelist').map(([, pair]) => pair),
    }),
  });
}

export function rateLimitRoutes(services: Services): Routes {
  return { messages: messages(services), queries: queries(services) };
}
