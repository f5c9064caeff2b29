import { toHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { Any } from '../../codec/schemas/base.ts';
import * as schema from '../../codec/schemas/ibc-client.ts';
import type { Context } from '../../store/context.ts';
import type { MessageRoute, Routes } from '../../store/routes.ts';
import { messageRoutes, restrictTo } from '../../store/routing.ts';
import { formatHeight } from '../height.ts';
import { CREATOR_KEY } from './client-store.ts';
import type { Clients } from './clients.ts';
import { controlRoutes, requireRelayer, type ClientServices } from './control.ts';
import { emitClientEvent } from './events.ts';
import { setParams } from './params.ts';
import { clientQueries } from './queries.ts';
import { scheduleUpgrade } from './upgrade-plan.ts';

function required(packed: Any | undefined, name: string): Any {
  return packed ?? fail('INVALID_REQUEST', `the message has no ${name}`);
}

function openMessages({ clients, addresses }: ClientServices): MessageRoute[] {
  const identify = (context: Context, id: string): Record<string, string> => ({
    client_id: id,
    client_type: clients.get(context, id).light.type,
  });
  const emitHeight = (context: Context, type: string, id: string): void =>
    emitClientEvent(context, type, {
      ...identify(context, id),
      consensus_height: formatHeight(clients.latestHeight(context, id)),
    });

  /** `checkHeader` is called if the message turns out to be no evidence of misbehaviour. */
  function update(context: Context, id: string, message: Any, checkHeader?: () => void): void {
    const outcome = clients.update(context, id, message);
    if (outcome === 'misbehaviour')
      return emitClientEvent(context, 'client_misbehaviour', identify(context, id));
    checkHeader?.();
    const heights = outcome.map(formatHeight);
    emitClientEvent(context, 'update_client', {
      ...identify(context, id),
      consensus_height: heights[0] ?? '',
      consensus_heights: heights.join(','),
      // Hermes compares this header with the chain's own, to find misbehaviour.
      header: toHex(Any.encode(message)),
    });
  }

  return messageRoutes(schema, 'signer', {
    MsgCreateClient(context, request) {
      const clientState = required(request.clientState, 'client state');
      const { id, store } = clients.create(
        context,
        clientState,
        required(request.consensusState, 'consensus state'),
      );
      store.set(CREATOR_KEY, addresses.decode(request.signer));
      emitHeight(context, 'create_client', id);
      return { clientId: id };
    },
    MsgUpdateClient(context, request) {
      const { id } = clients.get(context, request.clientId);
      requireRelayer(context, id, request.signer);
      update(context, id, required(request.clientMessage, 'client message'));
    },
    // Anyone may freeze a client with evidence, but this is no way round its list of relayers.
    MsgSubmitMisbehaviour: (context, { clientId, misbehaviour, signer }) =>
      update(context, clientId, required(misbehaviour, 'misbehaviour'), () =>
        requireRelayer(context, clientId, signer),
      ),
    MsgUpgradeClient(context, request) {
      clients.upgrade(context, request.clientId, {
        clientState: required(request.clientState, 'client state'),
        consensusState: required(request.consensusState, 'consensus state'),
        clientStateProof: request.proofUpgradeClient,
        consensusStateProof: request.proofUpgradeConsensusState,
      });
      emitHeight(context, 'upgrade_client', request.clientId);
    },
    MsgPruneClient(context, { clientId, limit }) {
      const client = clients.get(context, clientId);
      const pruned = client.light.pruneExpired?.(client, limit || Infinity) ?? 0;
      emitClientEvent(context, 'prune_client', { ...identify(context, clientId), pruned: `${pruned}` });
      return { pruned };
    },
  });
}

function authorityMessages(clients: Clients): MessageRoute[] {
  return messageRoutes(schema, 'signer', {
    MsgRecoverClient(context, request) {
      clients.recover(context, request.subjectClientId, request.substituteClientId);
      emitClientEvent(context, 'recover_client', {
        subject_client_id: request.subjectClientId,
        client_type: clients.get(context, request.subjectClientId).light.type,
      });
    },
    MsgIBCSoftwareUpgrade: (context, request) =>
      scheduleUpgrade(
        clients,
        context,
        request.plan,
        required(request.upgradedClientState, 'upgraded client state'),
      ),
    MsgUpdateParams: (context, { params }) => setParams(context, params),
  });
}

export function clientRoutes(services: ClientServices): Routes {
  const { clients, authorityOf } = services;
  const control = controlRoutes(services);
  const restricted = restrictTo(authorityOf, authorityMessages(clients));
  return {
    messages: [...openMessages(services), ...control.messages, ...restricted],
    queries: [...clientQueries(clients), ...control.queries],
  };
}
