import type { Input } from '../../codec/protobuf.ts';
import type { Height, PageRequest, PageResponse } from '../../codec/schemas/base.ts';
import * as schema from '../../codec/schemas/ibc-channel.ts';
import { QueryOwnerRequest, QueryOwnerResponse } from '../../codec/schemas/ibc-port.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { queryRoute, type QueryRoute } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import { clientStateBehind, consensusStateBehind } from '../connection/queries.ts';
import { notFound } from '../errors.ts';
import { ownHeight } from '../height.ts';
import { checkConnectionId, isChannelId } from '../identifiers.ts';
import { CHANNELS, ibcStore, type ChannelName } from '../keys.ts';
import { ownerOfChannel, requirePort } from '../ports.ts';
import { findCounterparty } from '../v2/counterparty.ts';
import { ownerOfRoute } from '../v2/route.ts';
import { connectionIdOf, findEnd, type End } from './ends.ts';

export const CHANNEL_SERVICE = '/ibc.core.channel.v1.Query';

export function endOf(context: Context, name: ChannelName): End {
  return findEnd(context, name) ?? notFound(`${name.channelId} of the port ${name.portId}`);
}

function channels(
  context: Context,
  page: PageRequest | undefined,
  connectionId?: string,
): { channels: Input<schema.IdentifiedChannel>[]; pagination: PageResponse; height: Height } {
  const { items, pagination } = paginate(new PrefixStore(ibcStore(context), CHANNELS), page, (key, value) => {
    const [, portId, , channelId] = key.split('/');
    const channel = schema.Channel.decode(value);
    return connectionId === undefined || connectionIdOf(channel) === connectionId
      ? { ...channel, portId, channelId }
      : undefined;
  });
  return { channels: items, pagination, height: ownHeight(context.block) };
}

export const channelQueries: readonly QueryRoute[] = [
  ...queryRoutes(CHANNEL_SERVICE, schema, {
    Channel: (context, name) => ({ channel: endOf(context, name), proofHeight: ownHeight(context.block) }),
    Channels: (context, request) => channels(context, request.pagination),
    ConnectionChannels(context, request) {
      checkConnectionId(request.connection);
      return channels(context, request.pagination, request.connection);
    },
    ChannelClientState: (context, name) => clientStateBehind(context, connectionIdOf(endOf(context, name))),
    ChannelConsensusState: (context, request) =>
      consensusStateBehind(context, connectionIdOf(endOf(context, request)), request),
  }),
  queryRoute('/portcullis.port.v1.Query/Owner', QueryOwnerRequest, QueryOwnerResponse, (context, name) => {
    const { portId, channelId } = name;
    if (channelId === '') return requirePort(context, portId);
    if (!isChannelId(channelId) && findCounterparty(context, channelId))
      return ownerOfRoute(context, { portId, clientId: channelId });
    return ownerOfChannel(context, portId, endOf(context, name).channelId);
  }),
];
