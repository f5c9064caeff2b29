import { ChainError } from '../../codec/errors.ts';
import * as schema from '../../codec/schemas/ibc-client.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { QueryRoute } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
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

function standardQueries(clients: Clients): QueryRoute[] {
  return queryRoutes(SERVICE, schema, {
    ClientState: (context, { clientId }) => ({
      clientState: storeOf(context, clientId).getClientState() ?? notFound(`light client ${clientId}`),
      proofHeight: ownHeight(context.block),
    }),
    ClientStates(context, request) {
      const { items, pagination } = paginate(new ClientStates(context), request.pagination, readClientState);
      return { clientStates: items, pagination };
    },
    ConsensusState(context, request) {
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
    ConsensusStates(context, request) {
      const page = paginate(
        consensusStatesOf(context, request.clientId),
        request.pagination,
        readConsensusState,
      );
      return { consensusStates: page.items, pagination: page.pagination };
    },
    ConsensusStateHeights(context, request) {
      const page = paginate(
        consensusStatesOf(context, request.clientId),
        request.pagination,
        readConsensusHeight,
      );
      return { consensusStateHeights: page.items, pagination: page.pagination };
    },
    ClientStatus(context, { clientId }) {
      checkClientId(clientId);
      return { status: clients.status(context, clientId) };
    },
    VerifyMembership(context, request) {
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
    ClientParams: (context) => ({ params: getParams(context) }),
    UpgradedClientState: (context) => ({
      upgradedClientState: upgradedState(context, UPGRADED_CLIENT) ?? notFound('upgraded client state'),
    }),
    UpgradedConsensusState: (context) => ({
      upgradedConsensusState:
        upgradedState(context, UPGRADED_CONSENSUS) ?? notFound('upgraded consensus state'),
    }),
  });
}

export function clientQueries(clients: Clients): QueryRoute[] {
  const own = queryRoutes('/portcullis.client.v1.Query', schema, {
    Export: (context) => ({ genesis: exportClients(context) }),
  });
  return [...standardQueries(clients), ...own];
}
