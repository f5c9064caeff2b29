import { ChainError } from '../../codec/errors.ts';
import { queries } from '../../codec/queries.ts';
import * as schemas from '../../codec/schemas/ibc-channel.ts';
import { describeEnd, type End } from '../../ibc/channel/ends.ts';
import { isChannelId } from '../../ibc/identifiers.ts';
import type { ChannelName } from '../../ibc/keys.ts';
import type { RouteName } from '../../ibc/v2/keys.ts';
import type { Channel, Page } from '../answers.ts';
import { isAbsence, type Chain } from '../chain.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { storePage, type Pagination, type Request } from '../request.ts';
import { clip } from '../text.ts';
import { readClient, readCounterparty } from './clients.ts';

/** Undefined if the port has been released since the channel was made, whether or not it is bound again. */
async function ownerOf(chain: Chain, name: ChannelName): Promise<string | undefined> {
  try {
    return (await chain.query(queries.port.Owner, name)).module;
  } catch (error) {
    if (error instanceof ChainError && (isAbsence(error) || error.code === 'NOT_PERMITTED')) return undefined;
    throw error;
  }
}

async function describe(chain: Chain, end: End): Promise<Channel> {
  const { portId, channelId, connectionId, state, order, version } = describeEnd(end);
  const name = { portId, channelId };
  const [{ connection }, owner, { nextSequenceSend }, { commitments, pagination }] = await Promise.all([
    chain.query(queries.connection.Connection, { connectionId }),
    ownerOf(chain, name),
    chain.query(queries.channel.NextSequenceSend, name),
    chain.query(queries.channel.PacketCommitments, {
      ...name,
      pagination: { limit: BigInt(EXPLORER_LIMITS.packetsCounted) },
    }),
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
    chain.query(queries.channelV2.NextSequenceSend, { clientId }),
    chain.query(queries.channelV2.PacketCommitments, {
      clientId,
      pagination: { limit: BigInt(EXPLORER_LIMITS.packetsCounted) },
    }),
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
  const page = await chain.query(queries.port.Routes, { pagination });
  return storePage(page.routes, page.pagination);
}

export async function routes(chain: Chain, request: Request): Promise<Page<Channel>> {
  const { items, next } = await listRoutes(chain, request.pagination(EXPLORER_LIMITS.rowsPerPage));
  const described: Channel[] = [];
  for (const name of items) described.push(await describeRoutes(chain, name));
  return { items: described, next };
}

export async function listEnds(chain: Chain, pagination: Pagination): Promise<Page<End>> {
  const page = await chain.query(queries.channel.Channels, { pagination });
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
  const answer = await chain.query(queries.channel.Channel, name);
  return describe(chain, { ...schemas.Channel.create(answer.channel), ...name });
}
