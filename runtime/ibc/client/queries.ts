import { ChainError } from '../../codec/errors.ts';
import * as schema from '../../codec/schemas/ibc-client.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { queryRoute, type QueryRoute } from '../../store/routes.ts';
import { notFound } from '../errors.ts';
import { formatHeight, ownHeight } from '../height.ts';
import { checkClientId } from '../identifiers.ts';
import { CONSENSUS_STATES_PREFIX } from './client-store.ts';
import type { Clients } from './clients.ts';
import { storeOf } from './control.ts';
import { exportClients } from './genesis.ts';
import { ClientStates, readClientState, readConsensusHeight, readConsensusState } from './listing.ts';
import { getParams } from './params.ts';
import { UPGRADED_CLIENT, UPGRADED_CONSENSUS, upgradedState } from './upgrade-plan.ts';

const SERVICE = '/ibc.core.client.v1.Query';

function consensusStatesOf(context: Context, clientId: string): PrefixStore {
  return new PrefixStore(storeOf(context, clientId), CONSENSUS_STATES_PREFIX);
}

function stateQueries(clients: Clients): QueryRoute[] {
  return [
    queryRoute(
      `${SERVICE}/ClientState`,
      schema.QueryClientStateRequest,
      schema.QueryClientStateResponse,
      (context, { clientId }) => ({
        clientState: storeOf(context, clientId).getClientState() ?? notFound(`light client ${clientId}`),
        proofHeight: ownHeight(context.block),
      }),
    ),
    queryRoute(
      `${SERVICE}/ClientStates`,
      schema.QueryClientStatesRequest,
      schema.QueryClientStatesResponse,
      (context, request) => {
        const { items, pagination } = paginate(
          new ClientStates(context),
          request.pagination,
          readClientState,
        );
        return { clientStates: items, pagination };
      },
    ),
    queryRoute(
      `${SERVICE}/ConsensusState`,
      schema.QueryConsensusStateRequest,
      schema.QueryConsensusStateResponse,
      (context, request) => {
        const store = storeOf(context, request.clientId);
        if (!store.getClientState()) notFound(`light client ${request.clientId}`);
        const height = request.latestHeight ? clients.latestHeight(context, request.clientId) : request;
        return {
          consensusState:
            store.getConsensusState(height) ??
            notFound(`consensus state ${formatHeight(height)} of ${request.clientId}`),
          proofHeight: ownHeight(context.block),
        };
      },
    ),
    queryRoute(
      `${SERVICE}/ConsensusStates`,
      schema.QueryConsensusStatesRequest,
      schema.QueryConsensusStatesResponse,
      (context, request) => {
        const page = paginate(
          consensusStatesOf(context, request.clientId),
          request.pagination,
          readConsensusState,
        );
        return { consensusStates: page.items, pagination: page.pagination };
      },
    ),
    queryRoute(
      `${SERVICE}/ConsensusStateHeights`,
      schema.QueryConsensusStateHeightsRequest,
      schema.QueryConsensusStateHeightsResponse,
      (context, request) => {
        const page = paginate(
          consensusStatesOf(context, request.clientId),
          request.pagination,
          readConsensusHeight,
        );
        return { consensusStateHeights: page.items, pagination: page.pagination };
      },
    ),
    queryRoute(
      `${SERVICE}/ClientStatus`,
      schema.QueryClientStatusRequest,
      schema.QueryClientStatusResponse,
      (context, { clientId }) => {
        checkClientId(clientId);
        return { status: clients.status(context, clientId) };
      },
    ),
    queryRoute(
      `${SERVICE}/VerifyMembership`,
      schema.QueryVerifyMembershipRequest,
      schema.QueryVerifyMembershipResponse,
      (context, request) => {
        const client = clients.getActive(context, request.clientId);
        const { proofHeight: height, timeDelay: delayTime, blockDelay: delayBlocks, proof, value } = request;
        try {
          client.light.verifyMembership(client, {
            height,
            delayTime,
            delayBlocks,
            proof,
            path: request.merklePath.keyPath,
            value,
          });
          return { success: true };
        } catch (error) {
          if (!(error instanceof ChainError) || context.gas.exhausted) throw error;
          return { success: false };
        }
      },
    ),
  ];
}

export function clientQueries(clients: Clients): QueryRoute[] {
  return [
    ...stateQueries(clients),
    queryRoute(
      '/portcullis.client.v1.Query/Export',
      schema.QueryExportRequest,
      schema.QueryExportResponse,
      (context) => ({ genesis: exportClients(context) }),
    ),
    queryRoute(
      `${SERVICE}/ClientParams`,
      schema.QueryClientParamsRequest,
      schema.QueryClientParamsResponse,
      (context) => ({ params: getParams(context) }),
    ),
    queryRoute(
      `${SERVICE}/UpgradedClientState`,
      schema.QueryUpgradedClientStateRequest,
      schema.QueryUpgradedClientStateResponse,
      (context) => ({
        upgradedClientState: upgradedState(context, UPGRADED_CLIENT) ?? notFound('upgraded client state'),
      }),
    ),
    queryRoute(
      `${SERVICE}/UpgradedConsensusState`,
      schema.QueryUpgradedConsensusStateRequest,
      schema.QueryUpgradedConsensusStateResponse,
      (context) => ({
        upgradedConsensusState:
          upgradedState(context, UPGRADED_CONSENSUS) ?? notFound('upgraded consensus state'),
      }),
    ),
  ];
}
