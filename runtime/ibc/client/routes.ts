import { toHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { Any } from '../../codec/schemas/base.ts';
import * as schema from '../../codec/schemas/ibc-client.ts';
import type { Context } from '../../store/context.ts';
import { messageRoute, type MessageRoute, type Routes } from '../../store/routes.ts';
import { formatHeight } from '../height.ts';
import { CREATOR_KEY } from './client-store.ts';
import type { Clients } from './clients.ts';
import { controlRoutes, requireRelayer, type AuthorityOf, type ClientServices } from './control.ts';
import { emitClientEvent } from './events.ts';
import { setParams } from './params.ts';
import { clientQueries } from './queries.ts';
import { scheduleUpgrade } from './upgrade-plan.ts';

const signerOf = ({ signer }: { signer: string }): string => signer;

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
  function update(context: Context, id: string, message: Any, checkHeader?: () => void): object {
    const outcome = clients.update(context, id, message);
    if (outcome === 'misbehaviour') {
      emitClientEvent(context, 'client_misbehaviour', identify(context, id));
      return {};
    }
    checkHeader?.();
    const heights = outcome.map(formatHeight);
    emitClientEvent(context, 'update_client', {
      ...identify(context, id),
      consensus_height: heights[0] ?? '',
      consensus_heights: heights.join(','),
      // Hermes compares this header with the chain's own, to find misbehaviour.
      header: toHex(Any.encode(message)),
    });
    return {};
  }

  return [
    messageRoute(schema.MsgCreateClient, schema.MsgCreateClientResponse, signerOf, (context, request) => {
      const clientState = required(request.clientState, 'client state');
      const { id, store } = clients.create(
        context,
        clientState,
        required(request.consensusState, 'consensus state'),
      );
      store.set(CREATOR_KEY, addresses.decode(request.signer));
      emitHeight(context, 'create_client', id);
      return { clientId: id };
    }),
    messageRoute(schema.MsgUpdateClient, schema.MsgUpdateClientResponse, signerOf, (context, request) => {
      const { id } = clients.get(context, request.clientId);
      requireRelayer(context, id, request.signer);
      return update(context, id, required(request.clientMessage, 'client message'));
    }),
    messageRoute(
      schema.MsgSubmitMisbehaviour,
      schema.MsgSubmitMisbehaviourResponse,
      signerOf,
      // Anyone may freeze a client with evidence, but this is no way round its list of relayers.
      (context, { clientId, misbehaviour, signer }) =>
        update(context, clientId, required(misbehaviour, 'misbehaviour'), () =>
          requireRelayer(context, clientId, signer),
        ),
    ),
    messageRoute(schema.MsgUpgradeClient, schema.MsgUpgradeClientResponse, signerOf, (context, request) => {
      clients.upgrade(context, request.clientId, {
        clientState: required(request.clientState, 'client state'),
        consensusState: required(request.consensusState, 'consensus state'),
        clientStateProof: request.proofUpgradeClient,
        consensusStateProof: request.proofUpgradeConsensusState,
      });
      emitHeight(context, 'upgrade_client', request.clientId);
      return {};
    }),
    messageRoute(
      schema.MsgPruneClient,
      schema.MsgPruneClientResponse,
      signerOf,
      (context, { clientId, limit }) => {
        const client = clients.get(context, clientId);
        const pruned = client.light.pruneExpired?.(client, limit || Infinity) ?? 0;
        emitClientEvent(context, 'prune_client', { ...identify(context, clientId), pruned: `${pruned}` });
        return { pruned };
      },
    ),
  ];
}

function authorityMessages(clients: Clients): MessageRoute[] {
  return [
    messageRoute(schema.MsgRecoverClient, schema.MsgRecoverClientResponse, signerOf, (context, request) => {
      clients.recover(context, request.subjectClientId, request.substituteClientId);
      emitClientEvent(context, 'recover_client', {
        subject_client_id: request.subjectClientId,
        client_type: clients.get(context, request.subjectClientId).light.type,
      });
      return {};
    }),
    messageRoute(
      schema.MsgIBCSoftwareUpgrade,
      schema.MsgIBCSoftwareUpgradeResponse,
      signerOf,
      (context, request) => {
        scheduleUpgrade(
          clients,
          context,
          request.plan,
          required(request.upgradedClientState, 'upgraded client state'),
        );
        return {};
      },
    ),
    messageRoute(schema.MsgUpdateParams, schema.MsgUpdateParamsResponse, signerOf, (context, { params }) => {
      setParams(context, params);
      return {};
    }),
  ];
}

/** Makes a route refuse every signer but one. */
export function restrictTo(authorityOf: AuthorityOf, route: MessageRoute): MessageRoute {
  return {
    ...route,
    handle(context, request) {
      const authority = authorityOf(context);
      if (route.signer(request) !== authority) {
        fail('UNAUTHORIZED', `only the authority ${authority} may send ${route.request.typeUrl}`);
      }
      return route.handle(context, request);
    },
  };
}

export function clientRoutes(services: ClientServices): Routes {
  const { clients, authorityOf } = services;
  const control = controlRoutes(services);
  const restricted = authorityMessages(clients).map((route) => restrictTo(authorityOf, route));
  return {
    messages: [...openMessages(services), ...control.messages, ...restricted],
    queries: [...clientQueries(clients), ...control.queries],
  };
}
