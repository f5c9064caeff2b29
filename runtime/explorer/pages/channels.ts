import { ChainError } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/ibc-channel.ts';
import * as v2 from '../../codec/schemas/ibc-channel-v2.ts';
import { QueryConnectionRequest, QueryConnectionResponse } from '../../codec/schemas/ibc-connection.ts';
import {
  QueryOwnerRequest,
  QueryOwnerResponse,
  QueryRoutesRequest,
  QueryRoutesResponse,
} from '../../codec/schemas/ibc-port.ts';
import { describeEnd, type End } from '../../ibc/channel/ends.ts';
import { CHANNEL_SERVICE } from '../../ibc/channel/queries.ts';
import { isChannelId } from '../../ibc/identifiers.ts';
import type { ChannelName } from '../../ibc/keys.ts';
import type { RouteName } from '../../ibc/v2/keys.ts';
import { PACKET_SERVICE } from '../../ibc/v2/queries.ts';
import type { Channel, Page } from '../answers.ts';
import { isAbsence, type Chain } from '../chain.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { storePage, type Pagination, type Request } from '../request.ts';
import { clip } from '../text.ts';
import { readClient, readCounterparty } from './clients.ts';

/** Undefined if the port has been released since the channel was made, whether or not it is bound again. */
async function ownerOf(chain: Chain, name: ChannelName): Promise<string | undefined> {
  try {
    return (await chain.query('/portcullis.port.v1.Query/Owner', QueryOwnerRequest, QueryOwnerResponse, name))
      .module;
  } catch (error) {
    if (error instanceof ChainError && (isAbsence(error) || error.code === 'NOT_PERMITTED')) return undefined;
    throw error;
  }
}

async function describe(chain: Chain, end: End): Promise<Channel> {
  const { portId, channelId, connectionId, state, order, version } = describeEnd(end);
  const name = { portId, channelId };
  const [{ connection }, owner, { nextSequenceSend }, { commitments, pagination }] = await Promise.all([
    chain.query('/ibc.core.connection.v1.Query/Connection', QueryConnectionRequest, QueryConnectionResponse, {
      connectionId,
    }),
    ownerOf(chain, name),
    chain.query(
      `${CHANNEL_SERVICE}/NextSequenceSend`,
      schemas.QueryNextSequenceSendRequest,
      schemas.QueryNextSequenceSendResponse,
      name,
    ),
    chain.query(
      `${CHANNEL_SERVICE}/PacketCommitments`,
      schemas.QueryPacketCommitmentsRequest,
      schemas.QueryPacketCommitmentsResponse,
      {
        ...name,
        pagination: { limit: BigInt(EXPLORER_LIMITS.packetsCounted) },
      },
    ),
  ]);
  return {
    port: portId,
    channel: channelId,
    state,
    order,
    version: clip(version),
    counterparty: { port: end.counterparty.portId, channel: end.counterparty.channelId },
    connection: connectionId,
    client: await readClient(chain, connection?.clientId ?? ''),
    module: owner,
    sent: String(nextSequenceSend - 1n),
    inFlight: { count: commitments.length, isMore: Boolean(pagination?.nextKey.length) },
  };
}

/** All the routes from one port over one client. The counts are the client's, whose sequences every port shares. */
async function describeRoutes(chain: Chain, { portId, clientId }: RouteName): Promise<Channel> {
  const counterparty = await readCounterparty(chain, clientId);
  const [owner, { nextSequenceSend }, { commitments, pagination }] = await Promise.all([
    ownerOf(chain, { portId, channelId: clientId }),
    chain.query(
      `${PACKET_SERVICE}/NextSequenceSend`,
      v2.QueryNextSequenceSendRequest,
      v2.QueryNextSequenceSendResponse,
      { clientId },
    ),
    chain.query(
      `${PACKET_SERVICE}/PacketCommitments`,
      v2.QueryPacketCommitmentsRequest,
      v2.QueryPacketCommitmentsResponse,
      { clientId, pagination: { limit: BigInt(EXPLORER_LIMITS.packetsCounted) } },
    ),
  ]);
  return {
    port: portId,
    channel: clientId,
    state: 'open',
    order: 'unordered',
    version: '',
    counterparty: { port: '', channel: counterparty },
    connection: '',
    client: await readClient(chain, clientId),
    module: owner,
    sent: String(nextSequenceSend - 1n),
    inFlight: { count: commitments.length, isMore: Boolean(pagination?.nextKey.length) },
  };
}

export async function listRoutes(chain: Chain, pagination: Pagination): Promise<Page<RouteName>> {
  const page = await chain.query(
    '/portcullis.port.v1.Query/Routes',
    QueryRoutesRequest,
    QueryRoutesResponse,
    { pagination },
  );
  return storePage(page.routes, page.pagination);
}

export async function routes(chain: Chain, request: Request): Promise<Page<Channel>> {
  const { items, next } = await listRoutes(chain, request.pagination(EXPLORER_LIMITS.rowsPerPage));
  const described: Channel[] = [];
  for (const name of items) described.push(await describeRoutes(chain, name));
  return { items: described, next };
}

export async function listEnds(chain: Chain, pagination: Pagination): Promise<Page<End>> {
  const page = await chain.query(
    `${CHANNEL_SERVICE}/Channels`,
    schemas.QueryChannelsRequest,
    schemas.QueryChannelsResponse,
    { pagination },
  );
  return storePage(
    page.channels.map((end) => ({ ...end, upgradeSequence: 0n })),
    page.pagination,
  );
}

export async function channels(chain: Chain, request: Request): Promise<Page<Channel>> {
  const { items, next } = await listEnds(chain, request.pagination(EXPLORER_LIMITS.rowsPerPage));
  const described: Channel[] = [];
  // In turn, so that one page takes few of the places in the application's queue.
  for (const end of items) described.push(await describe(chain, end));
  return { items: described, next };
}

export async function channel(chain: Chain, request: Request): Promise<Channel> {
  const name = {
    portId: request.required('port', 'identifier'),
    channelId: request.required('channel', 'identifier'),
  };
  if (!isChannelId(name.channelId))
    return describeRoutes(chain, { portId: name.portId, clientId: name.channelId });
  const answer = await chain.query(
    `${CHANNEL_SERVICE}/Channel`,
    schemas.QueryChannelRequest,
    schemas.QueryChannelResponse,
    name,
  );
  return describe(chain, { ...schemas.Channel.create(answer.channel), ...name });
}
