import type { Any, Height } from '../../codec/schemas/base.ts';
import type { IdentifiedClientState } from '../../codec/schemas/ibc-client.ts';
import * as schema from '../../codec/schemas/ibc-connection.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { QueryRoute } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import { ClientStore } from '../client/client-store.ts';
import { notFound } from '../errors.ts';
import { formatHeight, ownHeight } from '../height.ts';
import { checkClientId } from '../identifiers.ts';
import { CONNECTIONS, connectionsOf, ibcStore } from '../keys.ts';
import { findConnection } from './ends.ts';
import { EXPECTED_BLOCK_TIME } from './remote.ts';

const SERVICE = '/ibc.core.connection.v1.Query';

function connectionOf(context: Context, connectionId: string): schema.ConnectionEnd {
  return findConnection(context, connectionId) ?? notFound(connectionId);
}

export function clientStateBehind(
  context: Context,
  connectionId: string,
): { identifiedClientState: IdentifiedClientState; proofHeight: Height } {
  const { clientId } = connectionOf(context, connectionId);
  const clientState = new ClientStore(context, clientId).getClientState();
  return { identifiedClientState: { clientId, clientState }, proofHeight: ownHeight(context.block) };
}

export function consensusStateBehind(
  context: Context,
  connectionId: string,
  height: Height,
): { consensusState: Any; clientId: string; proofHeight: Height } {
  const { clientId } = connectionOf(context, connectionId);
  const consensusState =
    new ClientStore(context, clientId).getConsensusState(height) ??
    notFound(`consensus state ${formatHeight(height)} of ${clientId}`);
  return { consensusState, clientId, proofHeight: ownHeight(context.block) };
}

export const connectionQueries: readonly QueryRoute[] = queryRoutes(SERVICE, schema, {
  Connection: (context, { connectionId }) => ({
    connection: connectionOf(context, connectionId),
    proofHeight: ownHeight(context.block),
  }),
  Connections(context, request) {
    const store = new PrefixStore(ibcStore(context), CONNECTIONS);
    const { items, pagination } = paginate(store, request.pagination, (id, value) => ({
      id,
      ...schema.ConnectionEnd.decode(value),
    }));
    return { connections: items, pagination, height: ownHeight(context.block) };
  },
  ClientConnections(context, { clientId }) {
    checkClientId(clientId);
    const connectionPaths = Array.from(
      new PrefixStore(ibcStore(context), connectionsOf(clientId)).range({}),
      ([id]) => id,
    );
    if (connectionPaths.length === 0) notFound(`a connection of ${clientId}`);
    return { connectionPaths, proofHeight: ownHeight(context.block) };
  },
  ConnectionClientState: (context, request) => clientStateBehind(context, request.connectionId),
  ConnectionConsensusState: (context, request) =>
    consensusStateBehind(context, request.connectionId, request),
  ConnectionParams: () => ({ params: { maxExpectedTimePerBlock: EXPECTED_BLOCK_TIME } }),
});
